"""Exact integrals of polynomials times a wave, so that short waves do not alias."""

import math

from hydro_bem_kernels.compiler import inlined


@inlined
def turned(angle: float) -> complex:
    """exp(i angle)."""
    return complex(math.cos(angle), math.sin(angle))


@inlined
def line_moments(
    first: complex, last: complex, growth: complex
) -> tuple[complex, complex]:
    """∫E dt and ∫tE dt from 0 to 1, where E = first exp(growth t) ends at `last`."""
    square = growth.real * growth.real + growth.imag * growth.imag
    if square > 4e-4:
        inverse = growth.conjugate() * (1 / square)
        mean = (last - first) * inverse
        return mean, (last - mean) * inverse
    series = 1 / 30 + growth * (1 / 144 + growth * (1 / 840 + growth * (1 / 5760)))
    moment = first * (1 / 2 + growth * (1 / 3 + growth * (1 / 8 + growth * series)))
    return last - growth * moment, moment


@inlined
def _cubic_moments(
    first: complex, last: complex, angle: float
) -> tuple[complex, complex, complex, complex]:
    """∫tᵖE dt for p up to 3, where E = first exp(i angle t) ends at `last`."""
    growth = complex(0.0, angle)
    if abs(angle) > 0.25:
        inverse = complex(0.0, -1 / angle)
        mean = (last - first) * inverse
        linear = (last - mean) * inverse
        square = (last - 2 * linear) * inverse
        return mean, linear, square, (last - 3 * square) * inverse
    # The recurrence is stable downwards, from a power so high that its start is lost.
    cubic = last * (1 / 13)
    for power in range(12, 3, -1):
        cubic = (last - growth * cubic) * (1 / power)
    square = (last - growth * cubic) * (1 / 3)
    linear = (last - growth * square) * (1 / 2)
    return last - growth * linear, linear, square, cubic


@inlined
def interval_moments(
    first: complex, last: complex, angle: float, part: float
) -> tuple[complex, complex, complex, complex]:
    """∫tᵖE dt to t = `part`, where E = first exp(i angle t) has reached `last`."""
    mean, linear, square, cubic = _cubic_moments(first, last, angle * part)
    return part * mean, part**2 * linear, part**3 * square, part**4 * cubic
