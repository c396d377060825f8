import numpy as np
import pytest

import hydro_bem as hb
from tests.references.measures import impedance_of, omega_of, relative_error
from tests.references.plain_panels import subdivided
from tests.sections.shapes import ALL


def semicircle(panels):
    points = np.exp(1j * np.linspace(-np.pi / 2, 0, panels + 1))
    return hb.Section(points.real, points.imag)


def test_converges_to_the_default_method_on_the_given_points():
    omega = omega_of([0.3, 1.0])
    expected = hb.solve_section(hb.Section.circle(1), omega)
    errors = []
    for panels in (8, 32):
        frank = hb.solve_section(semicircle(panels), omega, method="frank")
        assert frank.panels == 2 * panels
        errors.append(relative_error(impedance_of(frank), impedance_of(expected)))
    assert errors[1] < min(errors[0] / 3, 0.02)
    assert frank.error.max() == pytest.approx(errors[1], rel=0.2)
    np.testing.assert_allclose(frank.wave_amplitude, expected.wave_amplitude, atol=0.02)
    np.testing.assert_allclose(frank.surface_integral, expected.surface_integral, 0.03)


def test_keeps_its_irregular_frequency_and_says_so():
    frank = hb.solve_section(semicircle(12), omega_of([1.2, 1.82]), method="frank")
    assert frank.error[1] > 0.1 > 2 * frank.error[0]


def test_asymmetric_section_and_infinite_frequency():
    points = subdivided(ALL["heeled"].parts[0], 40)
    section, omega = hb.Section.whole(points.real, points.imag), [2.0, np.inf]
    frank = hb.solve_section(section, omega, rho=1, method="frank")
    default = hb.solve_section(section, omega, rho=1)
    assert relative_error(frank.added_mass, default.added_mass) < 0.02


def test_a_plate_falls_back_on_the_default_method():
    frank = hb.solve_section(hb.Section.plate(1), np.inf, rho=1, method="frank")
    assert frank.added_mass[0, 0, 0] == pytest.approx(2 / np.pi, rel=2e-3)
