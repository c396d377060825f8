"""The section solver against independent solutions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydro_bem as hb
from hydro_bem.geometry.lewis import area_coefficient_range
from tests.references.measures import (
    impedance_of,
    omega_of,
    reference_table,
    relative_error,
)
from tests.references.multipoles import lewis_impedance
from tests.references.plain_panels import plain_impedance, subdivided
from tests.sections.shapes import ALL

LEWIS = reference_table("lewis_sections.csv").reshape(4, -1)
BOUNDS = [("default", 2e-3), ("tight", 2e-4)]


def matrices(rows):
    table = np.zeros((rows.size, 3, 3), complex)
    for name, one, other in (("22", 0, 0), ("33", 1, 1), ("44", 2, 2), ("24", 0, 2)):
        value = rows[f"c{name}_re"] + 1j * rows[f"c{name}_im"]
        table[:, one, other] = table[:, other, one] = value
    return table


@pytest.mark.parametrize(("accuracy", "bound"), BOUNDS)
@pytest.mark.parametrize("rows", LEWIS, ids=lambda rows: str(rows["half_beam"][0]))
def test_lewis_table_as_a_sweep_and_row_by_row(rows, accuracy, bound):
    section = hb.Section.lewis(2 * rows["half_beam"][0], 1, rows["sigma"][0])
    for chosen in (rows, *rows[:, None]):
        solution = hb.solve_section(section, omega_of(chosen["k"]), accuracy=accuracy)
        expected = matrices(chosen)
        assert relative_error(impedance_of(solution), expected) < bound
        surface = chosen["surface_re"] + 1j * chosen["surface_im"]
        miss = 2 * chosen["k"] * abs(solution.surface_integral - surface)
        assert (miss < 2.5 * bound * abs(expected[:, 1, 1])).all()


@pytest.mark.parametrize("rows", LEWIS, ids=lambda rows: str(rows["half_beam"][0]))
def test_the_multipole_reference_meets_the_table(rows):
    row = rows[8:9]
    found = lewis_impedance(row["half_beam"][0], row["sigma"][0], row["k"][0])
    assert relative_error(found, matrices(row)[0]) < 3e-5


@given(st.floats(-2, 2), st.floats(0.02, 0.9), st.floats(-2, 0.78))
def test_any_lewis_form(log_beam, fullness, log_wavenumber):
    half_beam, wavenumber = 2**log_beam, 10**log_wavenumber
    least, greatest = area_coefficient_range(2 * half_beam, 1)
    area = least + fullness * (greatest - least)
    expected = lewis_impedance(half_beam, area, wavenumber)
    section = hb.Section.lewis(2 * half_beam, 1, area)
    for accuracy, bound in BOUNDS:
        solution = hb.solve_section(section, omega_of(wavenumber), accuracy=accuracy)
        assert relative_error(impedance_of(solution)[0], expected) < bound


@pytest.mark.parametrize(
    "name", ["box", "chine", "bulb", "stem and bulb", "pontoons", "heeled"]
)
def test_polygons_against_plain_panels(name):
    section, wavenumber = ALL[name], 0.8
    coarse, fine = (
        plain_impedance(
            [subdivided(part, count) for part in section.parts],
            wavenumber,
            symmetric=section.symmetric,
        )
        for count in (24, 48)
    )
    solution = hb.solve_section(section, omega_of(wavenumber))
    assert relative_error(impedance_of(solution)[0], (4 * fine - coarse) / 3) < 2e-3


def test_twin_hull_against_plain_panels():
    section = hb.Section([1, 1, 2, 2], [0, -0.6, -0.6, 0])
    coarse, fine = (
        plain_impedance([subdivided(section.parts[0], count)], 1.0, symmetric=True)
        for count in (24, 48)
    )
    solution = hb.solve_section(section, omega_of(1.0))
    assert relative_error(impedance_of(solution)[0], (4 * fine - coarse) / 3) < 2e-3


def test_plate_radiates_as_ursell_found():
    from scipy.special import i1, k1, modstruve

    wavenumber = np.array([0.2, 0.7, 1.5, 4.0])
    solution = hb.solve_section(hb.Section.plate(1), omega_of(wavenumber))
    amplitude = np.pi * (i1(wavenumber) + modstruve(1, wavenumber))
    amplitude /= np.hypot(np.pi * i1(wavenumber), k1(wavenumber))
    np.testing.assert_allclose(abs(solution.wave_amplitude[:, 0, 0]), amplitude, 2e-3)
    assert abs(impedance_of(solution)[:, 1]).max() < 1e-8


@pytest.mark.parametrize(
    ("section", "omega", "mode", "expected"),
    [
        (hb.Section.circle(1), np.inf, 1, np.pi / 2),
        (hb.Section.circle(1), np.inf, 0, 2 / np.pi),
        (hb.Section.plate(1), np.inf, 0, 2 / np.pi),
        (hb.Section.plate(1), 0, 0, np.pi / 2),
        (hb.Section.rectangle(2, 1), np.inf, 1, 4.75376 / 2),
        (hb.Section.circle(1, 300), 0, 1, np.pi),
        (hb.Section([0, 1, 0], [-300] * 3), np.inf, 1, np.pi),
        (hb.Section.whole([-1, 1, -1], [-300] * 3), np.inf, 2, np.pi / 8),
    ],
)
def test_limits_of_frequency(section, omega, mode, expected):
    solution = hb.solve_section(section, omega, rho=1, accuracy="tight")
    assert solution.added_mass[0, mode, mode] == pytest.approx(expected, rel=2e-4)
    assert not solution.damping.any()


def test_zero_frequency_is_infinite_only_in_heave():
    with pytest.warns(hb.HydroBemWarning, match="heave added mass") as caught:
        solution = hb.solve_section(hb.Section.circle(1), [0, 1e-4], rho=1)
    assert len(caught) == 1
    assert solution.added_mass[0, 1, 1] == np.inf
    assert np.isfinite(solution.added_mass).sum() == 17
    np.testing.assert_allclose(solution.added_mass[:, 0, 0], np.pi / 2, 1e-3)
    np.testing.assert_allclose(solution.excitation[:, :, 1], 2 * 9.81, 1e-4)


@pytest.mark.parametrize("name", ALL)
def test_error_estimate_is_near_the_error(name):
    omega = omega_of([0.05, 0.25, 1.0, 2.5, 5.0])
    default = hb.solve_section(ALL[name], omega)
    tight = hb.solve_section(ALL[name], omega, accuracy=5e-5)
    coarse = hb.solve_section(ALL[name], omega, accuracy="coarse")
    error = relative_error(impedance_of(default), impedance_of(tight))
    assert error < min(2e-3, 2 * default.error.max())
    assert relative_error(impedance_of(coarse), impedance_of(tight)) < 2e-2
    assert coarse.panels < default.panels < tight.panels
