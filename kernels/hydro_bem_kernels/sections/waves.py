"""The free-surface part of the Green function between nodes, for eight frequencies.

With D = i(w − q̄) and z = KD, that part of 2πG is the real part of
W = −ln D − 2H(−z), plus the radiating term. Its integrals over panels are differences
of W's first and second integrals in D, and one series gives them all.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro_bem_kernels.arrays import empty, zeros
from hydro_bem_kernels.compiler import helper, in_place, inlined
from hydro_bem_kernels.lanes import (
    WIDTH,
    Lanes,
    conjugate,
    load,
    spread,
    store,
    where_below,
)
from hydro_bem_kernels.sections.layout import Layout, entry
from hydro_bem_kernels.sections.logarithms import logarithm_at, pair_logarithms
from hydro_bem_kernels.sections.series import (
    HARMONIC,
    SWITCH,
    asymptotic_series,
    harmonic_series,
    power_series,
    separation,
)
from hydro_bem_kernels.sections.terms import INVERSE_FACTORIAL

# The series in K reaches about as far, in this many groups of eight powers.
POWER_GROUPS = 8
POWERS = np.arange(POWER_GROUPS * WIDTH, dtype=float).reshape(-1, WIDTH)
_BITS = (np.arange(WIDTH) >> np.arange(3)[:, None] & 1).astype(float)
# (2, order of the integral, group, lane): the factors of ln D and of 1 in its terms.
_COEFFICIENTS = np.array([INVERSE_FACTORIAL, HARMONIC]).take(
    POWERS.astype(int) + np.arange(3)[:, None, None], axis=1
)

# Rows of `Waves.batch`.
WAVENUMBER, LOG_WAVENUMBER, FINITE, IMAGE_SIGN = range(4)


class Waves(NamedTuple):
    """Work space. A `rate` axis holds a value and then K times its derivative in K."""

    batch: np.ndarray  # (row, lane)
    logs: np.ndarray  # ln D, for `logarithm_at`
    surface: np.ndarray  # for each node, its row in `lower`, or -1 under water
    exponential: np.ndarray  # (node): exp(−iKw)
    second: np.ndarray  # (rate, mirror, node, node): second integral of W
    lower: np.ndarray  # (rate, mirror, surface node, node, 2): W and its integral
    inverse: np.ndarray  # (panel,): 1 over its step in D
    means: np.ndarray  # (problem, element, element), with a spare element of zeros
    induced: np.ndarray  # (column, element), likewise
    powers: np.ndarray  # (pair of nodes): the latest group's powers of −D/diameter
    eighths: np.ndarray  # (pair of nodes,): what takes them to the next group
    harmonic: np.ndarray  # (node): from `harmonic_series`, and a spare one
    diameter: float  # the greatest |D|


@helper
def make_waves(layout: Layout) -> Waves:
    """Prepare the geometry, once for all frequencies."""
    nodes, ends, count = layout.nodes, layout.ends, layout.nodes.size
    (mirrors, columns, panels), elements = layout.flux.shape, ends.shape[0]
    logs, greatest = pair_logarithms(nodes, mirrors, True), -math.inf
    surface, inverse = empty(count, np.int64), empty(panels, np.complex128)
    for one in range(count):
        surface[one] = -1
        for other in range(one + 1):
            # The mirror image is the farther.
            log = logarithm_at(logs, mirrors, mirrors - 1, one, other)
            greatest = max(greatest, log.real)
    for element in range(elements):
        if element < panels:
            inverse[element] = -1j / (nodes[ends[element, 1]] - nodes[ends[element, 0]])
        else:
            surface[ends[element, 0]] = element - panels
    means = empty((mirrors, elements + 1, elements + 1, WIDTH), np.complex128)
    for mirror in range(mirrors):
        for element in range(elements + 1):
            store(means, (mirror, elements, element), spread(0j))
            store(means, (mirror, element, elements), spread(0j))
    return Waves(
        empty((4, WIDTH)),
        logs,
        surface,
        empty((count, WIDTH), np.complex128),
        empty((2, mirrors, count, count, WIDTH), np.complex128),
        empty((2, mirrors, elements - panels, count, 2, WIDTH), np.complex128),
        inverse,
        means,
        zeros((columns, elements + 1, WIDTH), np.complex128),
        empty((mirrors * entry(count, 0), WIDTH), np.complex128),
        empty(mirrors * entry(count, 0), np.complex128),
        empty((count + 1, WIDTH), np.complex128),
        math.exp(greatest),
    )


@in_place
def set_frequencies(
    batch: np.ndarray, wavenumber: np.ndarray, first: int
) -> tuple[float, float]:
    """Load the next wavenumbers into the lanes; return the least and the greatest."""
    least, greatest = math.inf, 0.0
    for index in range(WIDTH):
        value = wavenumber[max(first + index, 0)]
        # The limits are a rigid lid and a surface of zero potential: an image alone.
        finite = 0 < value < math.inf
        batch[IMAGE_SIGN, index] = 1.0 if value == 0 else -1.0
        value = value if finite else 1.0
        batch[WAVENUMBER, index], batch[FINITE, index] = value, finite
        batch[LOG_WAVENUMBER, index] = math.log(value) + np.euler_gamma
        least, greatest = min(least, value), max(greatest, value)
    return least, greatest


@in_place
def _keep_second(
    second: np.ndarray, rate: int, mirror: int, one: int, other: int, value: Lanes
) -> None:
    store(second, (rate, mirror, one, other), value)
    if other == one - 1:
        # The one entry above the diagonal that a panel needs with itself.
        store(second, (rate, mirror, other, one), value if mirror else conjugate(value))


@in_place
def _keep_lower(
    waves: Waves, place: tuple[int, int, int, int], order: int, value: Lanes
) -> None:
    """`place` is the rate, the mirror and the two nodes."""
    (rate, mirror, one, other), surface = place, waves.surface
    if surface[other] >= 0:
        store(waves.lower, (rate, mirror, surface[other], one, order), value)
    if surface[one] >= 0:
        value = value if mirror else conjugate(value)
        store(waves.lower, (rate, mirror, surface[one], other, order), value)


@in_place
def tabulate(
    waves: Waves, nodes: np.ndarray, least: float, greatest: float, rates: int
) -> None:
    """Fill `second` and `lower` for the lanes; with one of `rates`, values alone."""
    batch, logs, surface, exponential, second = waves[:5]
    wavenumber, log_wavenumber = load(batch, WAVENUMBER), load(batch, LOG_WAVENUMBER)
    weight, image = load(batch, FINITE) * -2.0, load(batch, IMAGE_SIGN)
    mirrors, span = waves.second.shape[1], (least, greatest)
    for mirror in range(mirrors):
        for one in range(nodes.size):
            harmonic_series(wavenumber, span, nodes, one, mirror, waves.harmonic)
            for other in range(one + 1):
                step = separation(nodes[one], nodes[other], mirror)
                distance = math.sqrt(step.real**2 + step.imag**2)
                static = logarithm_at(logs, mirrors, mirror, one, other)
                log, twice = log_wavenumber + static, spread(0j)
                wave, low = load(exponential, other), least * distance
                wave = load(exponential, one) * (wave if mirror else conjugate(wave))
                if low < SWITCH:
                    harmonic = load(waves.harmonic, other)
                    twice = power_series(wavenumber, step, log, harmonic, wave, low)
                if greatest * distance >= SWITCH:
                    far = asymptotic_series(wavenumber, step, log, wave, low)
                    twice = where_below(wavenumber * distance, SWITCH, twice, far)
                once = (1.0 - log) * step - wavenumber * twice
                value = weight * twice + image * (step * step * (0.5 * static - 0.75))
                _keep_second(second, 0, mirror, one, other, value)
                if rates > 1:
                    rate = weight * (once * step - 2.0 * twice)
                    _keep_second(second, 1, mirror, one, other, rate)
                if surface[one] < 0 and surface[other] < 0:
                    continue
                h = wavenumber * once * -1.0 - log
                values = (
                    weight * h + image * static,
                    weight * once + image * (step * (static - 1)),
                    weight * (wavenumber * h * -step - 1.0),
                    weight * (h * step - once),
                )
                for index in range(2 * rates):
                    place = (index >> 1, mirror, one, other)
                    _keep_lower(waves, place, index & 1, values[index])


@in_place
def tabulate_powers(waves: Waves, nodes: np.ndarray, group: int) -> None:
    """Fill the values of `second` and `lower` with eight terms of W's series in K.

    Lane n is (−D/diameter)ⁿ (ln D − 1 − … − 1/n) / n!, counting on through the groups,
    which must come in order.
    """
    logs, surface, powers = waves.logs, waves.surface, waves.powers
    mirrors, scale, index = waves.second.shape[1], -1 / waves.diameter, 0
    for mirror in range(mirrors):
        for one in range(nodes.size):
            for other in range(one + 1):
                step = separation(nodes[one], nodes[other], mirror)
                if group:
                    power = load(powers, index) * waves.eighths[index]
                else:
                    power, waves.eighths[index] = _first_powers(step * scale)
                store(powers, index, power)
                log, index = logarithm_at(logs, mirrors, mirror, one, other), index + 1
                if surface[one] >= 0 or surface[other] >= 0:
                    for order in range(2):
                        value = _term(group, order, log) * power
                        value = value * step if order else value
                        _keep_lower(waves, (0, mirror, one, other), order, value)
                value = _term(group, 2, log) * (step * step) * power
                _keep_second(waves.second, 0, mirror, one, other, value)


@inlined
def _first_powers(base: complex) -> tuple[Lanes, complex]:
    """baseⁿ in lane n, and the next power."""
    square = base * base
    fourth = square * square
    low = where_below(load(_BITS, 0), 0.5, 1 + 0j, base)
    high = where_below(load(_BITS, 0), 0.5, square, square * base)
    power = where_below(load(_BITS, 1), 0.5, low, high)
    return where_below(load(_BITS, 2), 0.5, power, power * fourth), fourth * fourth


@inlined
def _term(group: int, order: int, log: complex) -> Lanes:
    plain = load(_COEFFICIENTS, (0, order, group))
    return plain * log - load(_COEFFICIENTS, (1, order, group))
