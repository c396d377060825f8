import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydro_bem_kernels.sections.exponential_integral import scaled_exp1, wave_function


def exact(u):
    with mpmath.workdps(30):
        return complex(mpmath.exp(u) * mpmath.e1(u))


@pytest.mark.parametrize(
    "direction", [1j, -1j, -1, -1 + 1e-9j, -1 - 0.05j, -0.8 + 0.6j]
)
def test_matches_mpmath_along_rays_and_axes(direction):
    points = [complex(size * direction) for size in np.geomspace(1e-8, 1e4, 145)]
    assert max(abs(scaled_exp1(u) / exact(u) - 1) for u in points) < 1e-12


def test_matches_mpmath_where_the_methods_meet():
    random = np.random.default_rng(1)
    points = random.uniform(1, 50, 600) * np.exp(
        1j * np.pi * random.uniform(0.5, 1.5, 600)
    )
    assert max(abs(scaled_exp1(u) / exact(u) - 1) for u in points) < 1e-12


@given(st.floats(1e-3, 200))
def test_wave_function_has_no_cut_on_the_real_axis(depth):
    above, below = (wave_function(complex(-depth, zero)) for zero in (0.0, -0.0))
    assert above == pytest.approx(below, abs=1e-14)
    assert abs(above.imag) < 1e-14


@given(st.floats(-60, -0.1), st.floats(-60, 60))
def test_wave_function_obeys_its_differential_equation(real, imag):
    u, step = complex(real, imag), 1e-5
    slope = (wave_function(u + step) - wave_function(u - step)) / (2 * step)
    assert slope == pytest.approx(wave_function(u) - 1 / u, abs=1e-6)
