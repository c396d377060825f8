"""Sway and yaw damping against slow references, limits and a 3-D panel code."""

import warnings
from importlib.resources import files

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import jv

import hydro_bem as hb
from hydro_bem.submerged import body_damping, lamb_coefficients, spheroid_damping
from tests.submerged import reference
from tests.submerged.reference import G

pytestmark = pytest.mark.filterwarnings("ignore::hydro_bem.HydroBemWarning")

LENGTH, DIAMETER, DEPTH = 1.0, 0.125, 0.2
PAPER = (LENGTH, DIAMETER, DEPTH)
HALF, AREA = LENGTH / 2, np.pi * DIAMETER**2 / 4
ROOT_G = np.sqrt(G)


def transform(alpha, order=1.5):
    """(A28) and, with order 2.5, (A29) over the half length."""
    z = abs(alpha) * HALF
    return 4 * AREA * HALF * np.sqrt(np.pi / 2) * jv(order, z) / z**1.5


def teardrop(x):
    return AREA * (1 - (x / HALF) ** 2) * (1 + 0.6 * x / HALF)


@pytest.mark.parametrize("froude", [0.05, 0.1, 0.2, 0.35, 0.5, 0.8])
@pytest.mark.parametrize("frequency", [0.3, 1.0, 1.24, 1.25, 1.26, 2.5, 4.0, 6.0])
def test_sway_matches_slow_quadrature(froude, frequency):
    omega, speed = frequency * ROOT_G, froude * ROOT_G
    inertia = lamb_coefficients(LENGTH, DIAMETER)
    expected = reference.sway_damping(transform, inertia, DEPTH, omega, speed)
    result = spheroid_damping(*PAPER, omega, speed, rho=1.0)
    assert result.sway[0, 0] == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("froude", "frequency"), [(0.08, 2.5), (0.2, 1.2), (0.3, 2.0), (0.5, 3), (0.7, 1)]
)
@pytest.mark.parametrize("skew", [0.0, 0.6])
def test_sway_and_yaw_match_forces_on_discrete_sources(froude, frequency, skew):
    def area(x):
        # Thin, since the reference keeps terms of third order in the area.
        return 1e-3 * AREA * (1 - (x / HALF) ** 2) * (1 + skew * x / HALF)

    omega, speed = frequency * ROOT_G, froude * ROOT_G
    x = np.linspace(-HALF, HALF, 2001)
    inertia = (0.1, 0.8, 0.6)
    result = body_damping(x, area(x), DEPTH, omega, speed, inertia=inertia, rho=1.0)
    assert result.center == pytest.approx(skew * HALF / 5, abs=1e-6)
    nodes, weights = np.polynomial.legendre.leggauss(60)
    nodes, weights = HALF * nodes, HALF * weights
    body = reference.SourceBody(
        nodes - skew * HALF / 5, weights * area(nodes), inertia, DEPTH, omega, speed
    )
    assert (result.sway[0, 0], result.yaw[0, 0]) == pytest.approx(
        body.damping(), rel=1e-5, abs=0
    )


def test_the_discrete_sources_feel_havelocks_wave_resistance():
    """This fixes the sign and size of the steady waves in the reference."""
    speed, k0 = 0.5 * ROOT_G, 4.0
    nodes, weights = np.polynomial.legendre.leggauss(60)
    volumes = HALF * weights * AREA * (1 - nodes**2)
    body = reference.SourceBody(HALF * nodes, volumes, (0, 1, 1), DEPTH, 1.0, speed)

    def integrand(theta):
        sec = 1 / np.cos(theta)
        return sec**5 * np.exp(-2 * k0 * DEPTH * sec**2) * transform(k0 * sec) ** 2

    resistance = k0**4 * speed**2 / np.pi * quad(integrand, 0, np.pi / 2)[0]
    assert body.loads(0 * nodes, 1)[0] == pytest.approx(-resistance, rel=0.02)


@pytest.mark.parametrize("froude", [0.1, 0.2, 0.4])
def test_damping_is_finite_and_continuous_through_the_critical_frequency(froude):
    speed = froude * ROOT_G
    omega = G / (4 * speed) * (1 + np.array([0, -1e-6, -1e-12, 1e-12, 1e-6]))
    result = spheroid_damping(*PAPER, omega, speed)
    for values in (result.sway[0], result.yaw[0]):
        assert values[0] > 0
        np.testing.assert_allclose(values, values[0], rtol=1e-4)


@pytest.mark.parametrize("frequency", [0.5, 1.5, 2.5, 5.0])
def test_damping_tends_to_the_zero_speed_forms(frequency):
    omega, k = frequency * ROOT_G, frequency**2
    _, k2, rotational = lamb_coefficients(LENGTH, DIAMETER)

    def energy(order):
        def integrand(theta):
            return (transform(k * np.cos(theta), order) * np.sin(theta)) ** 2

        scale = k**3 * omega * np.exp(-2 * k * DEPTH) / (4 * np.pi)
        return scale * 4 * quad(integrand, 0, np.pi / 2, epsabs=0)[0]

    sway = (1 + k2) ** 2 * energy(1.5)  # (A24)
    yaw = (1 + rotational) ** 2 * HALF**2 * energy(2.5)  # (A25)
    result = spheroid_damping(*PAPER, omega, [1e-4, 1e-12, 1e-200, 0], rho=1.0)
    np.testing.assert_allclose(result.sway, sway, rtol=1e-5)
    np.testing.assert_allclose(result.yaw, yaw, rtol=1e-5)
    np.testing.assert_allclose(result.sway_zero_speed, sway, rtol=1e-9)
    np.testing.assert_allclose(result.yaw_zero_speed, yaw, rtol=1e-9)


@pytest.mark.parametrize("speed", [0.0, 0.5])
def test_a_very_slender_body_tends_to_the_strip_forms(speed):
    omega, depth, errors = 2.5, 2.0, []
    k = omega**2 / G
    for length in (20, 100, 1000):
        result = spheroid_damping(length, 1.0, depth, omega, speed, rho=1.0)
        strip = omega * k**2 * np.exp(-2 * k * depth) * (np.pi / 4) ** 2
        sway = 64 / 15 * strip * length / 2  # (A34)
        yaw = 64 / 105 * strip * (length / 2) ** 3  # (A35)
        assert result.sway_strip[0] == pytest.approx(sway, rel=1e-9)
        assert result.yaw_strip[0] == pytest.approx(yaw, rel=1e-9)
        errors.append([result.sway[0, 0] / sway - 1, result.yaw[0, 0] / yaw - 1])
    assert (np.diff(np.abs(errors), axis=0) < 0).all()
    assert np.abs(errors[-1]).max() < 2e-4


@pytest.mark.parametrize(("ratio", "depth"), [(8, 0.2), (7, 1.5 / 7)])
def test_damping_at_rest_is_near_that_of_a_3d_panel_code(ratio, depth):
    name = f"validation/data/spheroid_{ratio}_3d_zero_speed.csv"
    with files("hydro_bem").joinpath(name).open() as stream:
        table = np.genfromtxt(stream, delimiter=",", names=True)
    result = spheroid_damping(1.0, 1 / ratio, depth, table["omega"], rho=1000.0)
    # Two different theories: the doublets on the axis are a first approximation.
    np.testing.assert_allclose(result.sway[0], table["b22"], rtol=0.11)
    np.testing.assert_allclose(result.yaw[0], table["b66"], rtol=0.06)


def test_an_area_curve_gives_the_spheroids_damping():
    omega, speed = np.array([1, 2, 3, 5]) * ROOT_G, np.array([0, 0.2, 0.7]) * ROOT_G
    exact = spheroid_damping(*PAPER, omega, speed)
    for count, tolerance in ((21, 3e-3), (401, 1e-5)):
        x = np.linspace(HALF, -HALF, count)
        result = body_damping(x + 7, AREA * (1 - (x / HALF) ** 2), DEPTH, omega, speed)
        assert result.center == pytest.approx(7)
        for name in ("sway", "yaw", "sway_strip", "yaw_strip"):
            expected = getattr(exact, name)
            error = np.abs(getattr(result, name) - expected).max()
            assert error < tolerance * expected.max()


@given(st.floats(0.2, 5), st.floats(0, 0.9), st.floats(0.01, 300), st.floats(3, 12))
def test_froude_scaling_and_reversal(frequency, froude, scale, g):
    """Mirroring the body or reversing the speed changes nothing (Timman, Newman)."""
    x = np.linspace(-HALF, HALF, 31)
    model = body_damping(x, teardrop(x), DEPTH, frequency * ROOT_G, froude * ROOT_G)
    ship = body_damping(
        -scale * x,
        scale**2 * teardrop(x),
        scale * DEPTH,
        frequency * np.sqrt(g / scale),
        np.array([1, -1]) * froude * np.sqrt(g * scale),
        rho=998.0,
        g=g,
    )
    assert model.sway[0, 0] > 0
    for name in ("sway", "yaw"):
        np.testing.assert_allclose(
            getattr(ship, name) / ship.scales[name],
            getattr(model, name)[0, 0] / model.scales[name],
            rtol=1e-6,
        )


def test_shapes_and_the_frequency_limits():
    result = spheroid_damping(*PAPER, [0, 5, 1e9, np.inf], [0, 1.5])
    assert result.sway.shape == result.yaw.shape == result.tau.shape == (2, 4)
    assert np.isfinite([result.sway, result.yaw]).all()
    assert result.sway[0, [0, 2, 3]].tolist() == [0, 0, 0]
    assert result.sway_strip[[0, 2, 3]].tolist() == [0, 0, 0]
    # The steady waves alone remain at high frequency; at zero they count twice.
    assert result.sway[1, 0] == pytest.approx(2 * result.sway[1, 3])


@pytest.mark.parametrize(
    ("ratio", "expected"),
    [(1, (0.5, 0.5, 0)), (2, (0.210, 0.704, 0.239)), (7, (0.0358, 0.9331, 0.807))],
)
def test_lambs_coefficients_have_their_known_values(ratio, expected):
    assert lamb_coefficients(ratio, 1) == pytest.approx(expected, abs=5e-4)


@given(st.floats(-8, 5))
def test_lambs_coefficients_match_his_formulas_in_many_digits(exponent):
    ratio = 1 + 10**exponent
    with mpmath.workdps(60):
        e = mpmath.sqrt(1 - 1 / mpmath.mpf(ratio) ** 2)
        alpha = 2 * (1 - e**2) / e**3 * (mpmath.atanh(e) - e)
        beta = 1 / e**2 - (1 - e**2) / e**3 * mpmath.atanh(e)
        spread = beta - alpha
        turning = e**4 * spread / ((2 - e**2) * (2 * e**2 - (2 - e**2) * spread))
        expected = [float(k) for k in (alpha / (2 - alpha), beta / (2 - beta), turning)]
    assert lamb_coefficients(ratio, 1) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: spheroid_damping(1, 0.2, 0.1, 5), "not submerged"),
        (lambda: spheroid_damping(1, 0.1, -0.2, 5), "not submerged"),
        (lambda: spheroid_damping(0.1, 1, 2, 5), "exceeds the length"),
        (lambda: spheroid_damping(*PAPER, -5), "negative frequency"),
        (lambda: spheroid_damping(*PAPER, 5, np.nan), "speed"),
        (lambda: spheroid_damping(*PAPER, np.ones(1000), np.ones(1000)), "limit"),
        (lambda: spheroid_damping(1e7, 0.1, 0.2, 5), "same unit"),
        (lambda: body_damping([0, 1, 2], [0, -1, 0], 2, 5), "x = 1 is -1"),
        (lambda: body_damping([0, 1, 1, 2], [0, 1, 1, 0], 2, 5), "two stations"),
        (lambda: body_damping([0, 1, 2], [0, 1], 2, 5), "give both"),
        (lambda: body_damping([0, 1, 2], [0, 900, 0], 50, 5), "slender"),
        (lambda: body_damping([0, 5, 9], [0, 1, 0], 2, 5, inertia=[0, 1]), "three"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(hb.HydroBemError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "messages"),
    [
        (lambda: spheroid_damping(*PAPER, [5, 8], [0, 1]), []),
        (lambda: spheroid_damping(*PAPER, [0, 5, np.inf], panel=True), []),
        (lambda: spheroid_damping(*PAPER, 10, [0, 1.6]), ["negative"]),
        (lambda: body_damping([0, 7, 9], [0, 1, 0], 2, 2), []),
        (lambda: body_damping([0, 7, 9], [0, 1, 0], 2, 2, 1), ["fore and aft"]),
        (lambda: body_damping([0, 5, 9], [1, 1, 1], 2, 2, 1), ["blunt"]),
        (lambda: spheroid_damping(1, 0.3, 0.2, 1, 2), ["slender", "deep", "ωL/2U"]),
    ],
)
def test_one_warning_names_all_that_is_out_of_range(call, messages):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    assert len(caught) == bool(messages)
    assert all(message in str(caught[0].message) for message in messages)
