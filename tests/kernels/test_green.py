import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from hydro_bem_kernels.sections.exponential_integral import wave_function
from hydro_bem_kernels.sections.green import panel_influence

points = st.builds(complex, st.floats(-3, 3), st.floats(-2, -0.1))
wavenumbers = st.floats(0.05, 5)


def green(field, source, wavenumber):
    """G, ∂G/∂y and ∂G/∂z of a point source."""
    direct, image = field - source, field - source.conjugate()
    u = -1j * wavenumber * image
    h, wave = wave_function(u), np.exp(u)
    slope = 1 / direct + 1 / image + 2j * wavenumber * h
    steady = np.array([np.log(direct / image) - 2 * h, slope, 1j * slope])
    waves = wave * np.array([1, -1j * wavenumber, wavenumber])
    return steady.real / (2 * np.pi) + 1j * waves.real


def test_green_function_is_its_defining_integral():
    field, source, wavenumber = 0.7 - 0.3j, -0.4 - 0.5j, 1.3
    image = field - source.conjugate()

    def wave(k):
        return np.exp(k * image.imag) * np.cos(k * image.real)

    principal = quad(wave, 0, 60, weight="cauchy", wvar=wavenumber, limit=200)[0]
    steady = np.log(abs((field - source) / image)) - 2 * principal
    expected = steady / (2 * np.pi) + 1j * wave(wavenumber)
    assert green(field, source, wavenumber)[0] == pytest.approx(expected, abs=1e-10)


@given(st.floats(-20, 20), points, wavenumbers)
def test_free_surface_condition(y, source, wavenumber):
    value, _, rise = green(complex(y, 0), source, wavenumber)
    assert rise == pytest.approx(wavenumber * value, abs=1e-11)


@pytest.mark.parametrize("y", [-2000.0, 2000.0])
def test_waves_travel_outwards(y):
    expected = 1j * np.exp(-0.8 * 0.5) * np.exp(-0.8j * abs(y))
    assert green(complex(y, 0), -0.5j, 0.8)[0] == pytest.approx(expected, abs=1e-6)


@given(points, wavenumbers)
def test_gradient_and_reciprocity(field, wavenumber):
    source, step = 0.3 - 2.5j, 1e-5
    value, *gradient = green(field, source, wavenumber)
    for direction, slope in zip((step, 1j * step), gradient, strict=True):
        ahead, behind = (
            green(field + s * direction, source, wavenumber) for s in (1, -1)
        )
        assert (ahead[0] - behind[0]) / (2 * step) == pytest.approx(slope, abs=1e-8)
    assert green(source, field, wavenumber)[0] == pytest.approx(value, abs=1e-13)


@given(points, wavenumbers)
def test_panel_integrals_equal_quadrature(field, wavenumber):
    start, end = np.array([3.5 - 1j, 4 - 0.4j]), np.array([4 - 0.4j, 4.2 + 0j])
    nodes, weights = np.polynomial.legendre.leggauss(40)
    closed = panel_influence(np.array([field]), start, end, wavenumber)[:, 0]
    for panel, (first, last) in enumerate(zip(start, end, strict=True)):
        sources = first + (last - first) * (nodes + 1) / 2
        values = np.array([green(field, source, wavenumber) for source in sources])
        expected = weights @ values * abs(last - first) / 2
        np.testing.assert_allclose(closed[:, panel], expected, atol=1e-11)
