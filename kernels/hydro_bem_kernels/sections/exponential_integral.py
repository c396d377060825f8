"""The complex exponential integral in the left half plane, scaled not to overflow."""

import cmath
import math

import numpy as np

from hydro_bem_kernels.compiler import kernel


@kernel
def scaled_exp1(u: complex) -> complex:
    """exp(u) E1(u) for Re u ≤ 0. On the real axis, the sign of zero picks the side."""
    size = abs(u)
    if size > 45:
        total = 0j
        for n in range(int(6 + 1500 / size), 0, -1):
            total = (1 - n * total) / u
        # The jump across the real axis, which no power of 1/u holds.
        jump = math.copysign(math.pi, u.imag) if abs(u.imag) < 1 else 0.0
        return total - 1j * jump * cmath.exp(u)
    # The power series loses this many nepers to cancellation, and the continued
    # fraction converges the faster the more they are.
    loss = size + u.real
    if loss < 4:
        term, total = 1 + 0j, 0j
        for n in range(1, int(12 + 8 * math.sqrt(size) + 1.6 * size)):
            term *= -u / n
            total += term / n
        return -cmath.exp(u) * (np.euler_gamma + cmath.log(u) + total)
    tail = 0j
    for n in range(int(16 + 260 / loss), 0, -1):
        tail = n * n / (u + (2 * n + 1) - tail)
    return 1 / (u + 1 - tail)


@kernel
def wave_function(u: complex) -> complex:
    """H(u) = exp(u) (E1(u) + iπ sgn Im u), which is analytic for Re u < 0."""
    return scaled_exp1(u) + 1j * math.copysign(math.pi, u.imag) * cmath.exp(u)


@kernel
def wave_functions(u: np.ndarray) -> np.ndarray:
    """`wave_function` of each value in a flat array."""
    values = np.empty_like(u)
    for index in range(u.size):
        values[index] = wave_function(u[index])
    return values
