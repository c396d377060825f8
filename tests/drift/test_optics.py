import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

import hydro_bem as hb
from hydro_bem.drift import waterline_damping

RHO, G, OMEGA = 1025.0, 9.81, 10.0
XI = np.linspace(-1, 1, 1601)


def quartic(length, heading):
    """The paper's dimensionless matrix, for the waterline 2r/B = 1 − ξ⁴."""
    result = waterline_damping(XI * length / 2, (1 - XI**4) / 2, OMEGA, heading)
    return (result.damping / result.scales["damping"])[:, 0]


def equation_7c(length, heading):
    sine, cosine = np.sin(np.radians(heading)), np.cos(np.radians(heading))

    def slope(xi):
        return -4 * xi**3 / length

    def integral(power, sloped, low, high):
        return quad(
            lambda xi: xi**power * slope(xi) ** sloped / (1 + slope(xi) ** 2), low, high
        )[0]

    def lit(xi):
        return abs(sine) - abs(slope(xi) * cosine)

    edge = 1.0 if lit(1) >= 0 else brentq(lit, 0, 1)
    first = integral(1, 1, 0, 1)
    sway, yaw = (
        integral(power, 0, 0, edge) * sine + integral(power, 1, edge, 1) * cosine
        for power in (0, 2)
    )
    return [
        length**2 * first * sine,
        length**2 * first * cosine,
        length**3 * yaw / 2,
        2 * length * sway,
    ]


@pytest.mark.parametrize("length", [3.0, 5.6, 10.0])
@pytest.mark.parametrize("heading", [90, 110, 135, 160, 175, 180])
def test_operator_on_the_moments_gives_7c(length, heading):
    found = quartic(length, heading)[0][[0, 1, 2, 1], [2, 2, 2, 1]]
    assert found == pytest.approx(equation_7c(length, heading), rel=2e-5, abs=1e-5)


def test_ratios_of_table_1():
    # Columns B16, B26 and B66. The paper does not give its hull, so each group takes
    # its scale from the first row; the rest must then agree to the digit printed.
    printed = np.array([[-3.4, 0.0, 24.6], [-2.4, 2.4, 17.4], [0.0, 3.4, 7.9]])
    found = quartic(5.6, [90, 135, 180])[:, :, 2]
    assert found[:, :2] * -3.4 / found[0, 0] == pytest.approx(printed[:, :2], abs=0.05)
    assert found[:2, 2] * 24.6 / found[0, 2] == pytest.approx(printed[:2, 2], abs=0.05)


def test_circle():
    rim = 3 * np.exp(-2j * np.pi * np.arange(720) / 720)
    result = waterline_damping(rim.real, rim.imag, OMEGA, 0, symmetric=False)
    assert result.drift[0, 0] == pytest.approx([2 * RHO * G, 0, 0], rel=1e-4, abs=1e-6)
    expected = np.diag([8, 4]) * RHO * OMEGA
    assert result.damping[0, 0, :2, :2] == pytest.approx(expected, rel=1e-4, abs=0.1)


@given(heading=st.floats(0, 360), turn=st.floats(0, 360), seed=st.integers(0, 999))
def test_turning_waterline_and_waves_together_turns_the_force(heading, turn, seed):
    radius = np.random.default_rng(seed).uniform(1, 3, 12)
    star = radius * np.exp(2j * np.pi * np.arange(12) / 12)
    spin = np.exp(1j * np.radians(turn))
    first, second = (
        waterline_damping(
            points.real, points.imag, OMEGA, angle, symmetric=False, origin=(0, 0, 0)
        ).drift[0, 0]
        for points, angle in ((star, heading), (star * spin, heading + turn))
    )
    assert complex(*second[:2]) == pytest.approx(complex(*first[:2]) * spin, abs=1e-3)
    assert second[2] == pytest.approx(first[2], abs=1e-3)


def test_one_hull_shades_the_other():
    twin = hb.Section([2, 2, 3, 3], [0, -1, -1, 0])
    hull = hb.Hull([-5, 5], [twin, twin])
    drift = hb.drift.drift_damping(hull, OMEGA, [90, 180, 135], method="optics").drift
    # At 45° the far hull's side is lit for 4 m, which is the width of the gap.
    expected = [[0, 10], [-2, 0], [-2 / 2, (10 + 4) / 2]]
    assert drift[:, 0, :2] / (RHO * G / 2) == pytest.approx(
        np.array(expected), abs=1e-9
    )


def test_hull_whose_waterline_splits_and_ends():
    twin, box = hb.Section([1, 1, 2, 2], [0, -1, -1, 0]), hb.Section.rectangle(4, 1)
    hull = hb.Hull([0, 4, 8, 10], [twin, box, box, hb.Section.circle(0.3, depth=0.7)])
    found = hb.drift.drift_damping(hull, OMEGA, [90, 150], method="optics")
    outer = waterline_damping([0, 8, 10], [2, 2, 0], OMEGA, [90, 150])
    assert found.damping[1] == pytest.approx(outer.damping[1], rel=1e-6)
    assert found.drift == pytest.approx(outer.drift)


def test_long_waves_warn():
    with pytest.warns(hb.HydroBemWarning, match="short beside the hull"):
        hb.drift.drift_damping(hb.load_hull("wigley3"), 3.0, 180, method="optics")


def test_bad_waterlines():
    sunk = hb.Hull([0, 1], [hb.Section.circle(1, depth=2)] * 2)
    with pytest.raises(hb.HydroBemError, match="wholly under water"):
        hb.drift.drift_damping(sunk, OMEGA, 90, method="optics")
    with pytest.raises(hb.HydroBemError, match="symmetric=False"):
        waterline_damping([0, 1, 2], [0, -1, 0], OMEGA, 90)
    with pytest.raises(hb.HydroBemError, match="x has 3 values and y has 2"):
        waterline_damping([0, 1, 2], [0, 1], OMEGA, 90)
