"""The deep-water source at full precision, spread over straight panels.

With w = y + iz, a source at q, K = ω²/g and u = −iK(w − q̄):

    2πG = ln|w − q| − ln|w − q̄| − 2 Re H(u) + 2πi Re exp(u)

Complex results are amplitudes in time, with the factor exp(iωt).
"""

import cmath
import math

import numpy as np

from hydro_bem_kernels.compiler import inlined, kernel
from hydro_bem_kernels.sections.exponential_integral import wave_function


@inlined
def _logarithm(value: complex) -> complex:
    """The principal logarithm, and zero at zero, where singular terms cancel."""
    square = value.real * value.real + value.imag * value.imag
    if square == 0:
        return 0j
    return complex(math.log(square) / 2, math.atan2(value.imag, value.real))


@inlined
def _line_source(
    field: complex, start: complex, end: complex
) -> tuple[complex, complex]:
    """The integral of ln(w − q) along a panel, and its derivative in w."""
    length = abs(end - start)
    back = (end - start).conjugate() / length
    near, far = (field - start) * back, (field - end) * back
    if abs(near.imag) < 1e-11 * length:
        # On the panel's own line: take the side of the water, to its right.
        near, far = complex(near.real, -0.0), complex(far.real, -0.0)
    log_near, log_far = _logarithm(near), _logarithm(far)
    return near * log_near - far * log_far - length, (log_near - log_far) * back


@inlined
def _wave_terms(
    field: complex, source: complex, wavenumber: float
) -> tuple[complex, complex, complex]:
    """H, its integral in u, and exp(u)."""
    u = -1j * wavenumber * (field - source.conjugate())
    if u == 0:
        return 0j, -np.euler_gamma + 0j, 1 + 0j
    h = wave_function(u)
    return h, h + cmath.log(-u), cmath.exp(u)


@kernel
def panel_influence(
    fields: np.ndarray, start: np.ndarray, end: np.ndarray, wavenumber: float
) -> np.ndarray:
    """Integrals of G, ∂G/∂y and ∂G/∂z over each panel: (3, field, panel).

    The wavenumber may be zero or infinite. Gradients at a panel's ends mean nothing.
    """
    result = np.empty((3, fields.size, start.size), np.complex128)
    sign, scale = 1.0 if wavenumber == 0 else -1.0, 0.5 / math.pi
    for row in range(fields.size):
        field, after = fields[row], (0j, 0j, 0j)
        for panel in range(start.size):
            first, last = start[panel], end[panel]
            steady, slope = _line_source(field, first, last)
            image = _line_source(field, first.conjugate(), last.conjugate())
            steady, slope = steady + sign * image[0], slope + sign * image[1]
            wave = wave_slope = 0j
            if 0 < wavenumber < math.inf:
                joined = panel > 0 and first == end[panel - 1]
                before = after if joined else _wave_terms(field, first, wavenumber)
                after = _wave_terms(field, last, wavenumber)
                tangent = (last - first) / abs(last - first)
                steady -= 2 * tangent * (after[1] - before[1]) / (1j * wavenumber)
                slope += 2 * tangent * (after[0] - before[0])
                wave_slope = -tangent * (after[2] - before[2])
                wave = wave_slope / (-1j * wavenumber)
            result[0, row, panel] = complex(scale * steady.real, wave.real)
            result[1, row, panel] = complex(scale * slope.real, wave_slope.real)
            result[2, row, panel] = -complex(scale * slope.imag, wave_slope.imag)
    return result
