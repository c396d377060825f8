"""The free-surface part of the Green function between nodes, for eight frequencies.

With D = i(w − q̄) and z = KD, that part of 2πG is the real part of
W = −ln D − 2H(−z), plus the radiating term. Its integrals over panels are differences
of W's first and second integrals in D, and one series gives them all.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro_bem_kernels.compiler import helper, inlined
from hydro_bem_kernels.lanes import (
    WIDTH,
    Lanes,
    add_product,
    conjugate,
    load,
    pair,
    spread,
    store,
    where_below,
)
from hydro_bem_kernels.sections.layout import Layout
from hydro_bem_kernels.sections.rankine import logarithm

# At this |z| the series has cancelled to the accuracy that the asymptotic one reaches.
_SWITCH = 18.0
_INVERSE_FACTORIAL = np.array([1 / math.factorial(n) for n in range(80)])
_HARMONIC = np.cumsum([0.0, *(1 / np.arange(1, 80))]) * _INVERSE_FACTORIAL
_FACTORIAL = 1 / _INVERSE_FACTORIAL[:18]

# Rows of `Waves.batch`.
WAVENUMBER, LOG_WAVENUMBER, FINITE, IMAGE_SIGN, COSINE, SINE = range(6)


class Waves(NamedTuple):
    """Work space. A `rate` axis holds a value and then K times its derivative in K."""

    batch: np.ndarray  # (row, lane)
    logs: np.ndarray  # (mirror, node, node): ln D
    surface: np.ndarray  # for each node, its row in `lower`, or -1 under water
    exponential: np.ndarray  # (node): exp(−iKw)
    second: np.ndarray  # (rate, mirror, node, node): second integral of W
    lower: np.ndarray  # (rate, mirror, surface node, node, 2): W and its integral


@helper
def make_waves(layout: Layout) -> Waves:
    """Prepare the geometry, once for all frequencies."""
    nodes, mirrors = layout.nodes, layout.flux.shape[0]
    logs = np.empty((mirrors, nodes.size, nodes.size), np.complex128)
    surface, count = np.empty(nodes.size, np.int64), 0
    for one in range(nodes.size):
        surface[one] = count if nodes[one].imag == 0 else -1
        count += nodes[one].imag == 0
        for mirror in range(mirrors):
            for other in range(one + 1):
                step = _separation(nodes[one], nodes[other], mirror)
                logs[mirror, one, other] = logarithm(step)
    return Waves(
        np.empty((6, WIDTH)),
        logs,
        surface,
        np.empty((nodes.size, WIDTH), np.complex128),
        np.empty((2, mirrors, nodes.size, nodes.size, WIDTH), np.complex128),
        np.empty((2, mirrors, count, nodes.size, 2, WIDTH), np.complex128),
    )


@inlined
def _separation(field: complex, source: complex, mirror: int) -> complex:
    across = field.real + source.real if mirror else field.real - source.real
    return complex(-field.imag - source.imag, across)


@helper
def set_frequencies(
    waves: Waves, nodes: np.ndarray, wavenumber: np.ndarray, first: int
) -> tuple[float, float]:
    """Load the next wavenumbers into the lanes; return the least and the greatest."""
    batch, least, greatest = waves.batch, math.inf, 0.0
    for index in range(WIDTH):
        value = wavenumber[min(first + index, wavenumber.size - 1)]
        # The limits are a rigid lid and a surface of zero potential: an image alone.
        finite = 0 < value < math.inf
        batch[IMAGE_SIGN, index] = 1.0 if value == 0 else -1.0
        value = value if finite else 1.0
        batch[WAVENUMBER, index], batch[FINITE, index] = value, finite
        batch[LOG_WAVENUMBER, index] = math.log(value) + np.euler_gamma
        least, greatest = min(least, value), max(greatest, value)
    for node in range(nodes.size):
        for index in range(WIDTH):
            size = math.exp(batch[WAVENUMBER, index] * nodes[node].imag)
            phase = -batch[WAVENUMBER, index] * nodes[node].real
            batch[COSINE, index] = size * math.cos(phase)
            batch[SINE, index] = size * math.sin(phase)
        store(waves.exponential, node, pair(load(batch, COSINE), load(batch, SINE)))
    return least, greatest


@inlined
def _power_series(
    wavenumber: Lanes, step: complex, log: Lanes, greatest: float
) -> Lanes:
    """Second integral of H in D: −D² Σ (−z)ⁿ (ln z + γ − 1 − … − 1/(n+2)) / (n+2)!."""
    # Real coefficients allow a real recurrence, at half the cost of Horner's rule.
    twice_real = wavenumber * (-2 * step.real)
    square = wavenumber * wavenumber * -(step.real**2 + step.imag**2)
    plain = plain_before = harmonic = harmonic_before = spread(0.0)
    for n in range(int(8 + 7 * math.sqrt(greatest) + 2 * greatest), 1, -1):
        term = add_product(_INVERSE_FACTORIAL[n], square, plain_before)
        plain, plain_before = add_product(term, twice_real, plain), plain
        term = add_product(_HARMONIC[n], square, harmonic_before)
        harmonic, harmonic_before = add_product(term, twice_real, harmonic), harmonic
    back = wavenumber * step.conjugate()
    total = harmonic + back * harmonic_before - log * (plain + back * plain_before)
    return total * (step * step)


@inlined
def _asymptotic_series(
    wavenumber: Lanes, step: complex, log: Lanes, exponential: Lanes
) -> Lanes:
    """The same for large |z|, from H = −Σ n!/zⁿ⁺¹ ∓ iπ exp(−z)."""
    z = wavenumber * step
    inverse, total = 1.0 / z, spread(0j)
    for n in range(_FACTORIAL.size - 1, -1, -1):
        total = (total + _FACTORIAL[n]) * inverse
    total += exponential * complex(0.0, math.copysign(math.pi, step.imag))
    return (log - total - z * (log - 1.0)) / (wavenumber * wavenumber)


@helper
def tabulate(waves: Waves, nodes: np.ndarray, least: float, greatest: float) -> None:
    """Fill `second` and `lower` for the frequencies in the lanes."""
    batch, logs, surface, exponential, second, lower = waves
    wavenumber, log_wavenumber = load(batch, WAVENUMBER), load(batch, LOG_WAVENUMBER)
    weight, image = load(batch, FINITE) * -2.0, load(batch, IMAGE_SIGN)
    for mirror in range(logs.shape[0]):
        for one in range(nodes.size):
            for other in range(one + 1):
                step = _separation(nodes[one], nodes[other], mirror)
                distance = math.sqrt(step.real**2 + step.imag**2)
                static = logs[mirror, one, other]
                log, twice = log_wavenumber + static, spread(0j)
                if least * distance < _SWITCH:
                    reach = min(greatest * distance, _SWITCH)
                    twice = _power_series(wavenumber, step, log, reach)
                if greatest * distance >= _SWITCH:
                    wave = load(exponential, other)
                    wave = load(exponential, one) * (
                        wave if mirror else conjugate(wave)
                    )
                    far = _asymptotic_series(wavenumber, step, log, wave)
                    twice = where_below(wavenumber * distance, _SWITCH, twice, far)
                once = (1.0 - log) * step - wavenumber * twice
                value = weight * twice + image * (step * step * (0.5 * static - 0.75))
                store(second, (0, mirror, one, other), value)
                rate = weight * (once * step - 2.0 * twice)
                store(second, (1, mirror, one, other), rate)
                if other == one - 1:
                    # The one entry above the diagonal that a panel needs with itself.
                    value = value if mirror else conjugate(value)
                    store(second, (0, mirror, other, one), value)
                    rate = rate if mirror else conjugate(rate)
                    store(second, (1, mirror, other, one), rate)
                if surface[one] < 0 and surface[other] < 0:
                    continue
                h = wavenumber * once * -1.0 - log
                values = (
                    weight * h + image * static,
                    weight * once + image * (step * (static - 1)),
                    weight * (wavenumber * h * -step - 1.0),
                    weight * (h * step - once),
                )
                for index in range(4):
                    value, kind, order = values[index], index // 2, index % 2
                    if surface[other] >= 0:
                        store(lower, (kind, mirror, surface[other], one, order), value)
                    if surface[one] >= 0:
                        value = value if mirror else conjugate(value)
                        store(lower, (kind, mirror, surface[one], other, order), value)


@helper
def radiating_means(waves: Waves, layout: Layout, means: np.ndarray) -> None:
    """Fill (rate, element) with the mean of exp(−iKw) over each element."""
    wavenumber, finite = load(waves.batch, WAVENUMBER), load(waves.batch, FINITE)
    for element in range(layout.ends.shape[0]):
        first, last = layout.ends[element, 0], layout.ends[element, 1]
        step = -1j * (layout.nodes[last] - layout.nodes[first])
        start, end = load(waves.exponential, first), load(waves.exponential, last)
        x, series = wavenumber * step, spread(0j)
        for n in range(9, 0, -1):
            series = series * x + _INVERSE_FACTORIAL[n]
        size = wavenumber * (abs(step.real) + abs(step.imag))
        mean = where_below(size, 0.1, start * series, (end - start) / x)
        rate = mean * wavenumber * (-1j * layout.nodes[first]) + end - mean
        store(means, (0, element), mean * finite)
        store(means, (1, element), rate * finite)
