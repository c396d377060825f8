"""Exact integrals of polynomials times a wave, so that short waves do not alias."""

import math

import numpy as np

from hydro_bem_kernels.compiler import inlined, kernel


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


@kernel
def wave_weights(
    x: np.ndarray, bulge: np.ndarray, along: np.ndarray, end: float
) -> np.ndarray:
    """(station, wave, 3): weights for ∫f E dx and ∫x f E dx to `end`, and E.

    E = exp(−i along x), and f is interpolated between the stations as `bulge` says.
    """
    weights = np.zeros((x.size, along.size, 3), np.complex128)
    for station in range(x.size):
        for wave in range(along.size):
            weights[station, wave, 2] = turned(-along[wave] * x[station])
    for aft in range(x.size - 1):
        start, step = x[aft], x[aft + 1] - x[aft]
        part = min((end - start) / step, 1.0)
        for wave in range(along.size if part > 0 else 0):
            first, last = weights[aft, wave, 2], weights[aft + 1, wave, 2]
            if part < 1:
                last = turned(-along[wave] * end)
            mean, linear, square, cubic = _cubic_moments(
                first, last, -along[wave] * step * part
            )
            mean, linear = part * mean, part**2 * linear
            square, cubic = part**3 * square, part**4 * cubic
            for station in range(max(aft - 1, 0), min(aft + 3, x.size)):
                # The station's share of f is a + b t + c t² in this interval.
                a = step * (station == aft)
                c = step**3 * bulge[aft, station]
                b = step * (station == aft + 1) - a - c
                plain = a * mean + b * linear + c * square
                weights[station, wave, 0] += plain
                moment = a * linear + b * square + c * cubic
                weights[station, wave, 1] += start * plain + step * moment
    return weights
