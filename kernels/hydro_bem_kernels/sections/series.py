"""The second integral of H in D, for a pair of nodes and eight frequencies.

`waves` defines the symbols. `exponential` is exp(−z), and `least` the least |z|.
"""

import math

import numpy as np

from hydro_bem_kernels.compiler import in_place, inlined
from hydro_bem_kernels.lanes import (
    Lanes,
    add_product,
    conjugate,
    real,
    spread,
    store,
    where_below,
)
from hydro_bem_kernels.sections.terms import INVERSE_FACTORIAL, power_sum

# At this |z| the series has cancelled to the accuracy that the asymptotic one reaches.
SWITCH = 18.0
# Below this one, exp(−z) − 1 + z would cancel.
_SMALL = 0.5
HARMONIC = np.cumsum([0.0, *(1 / np.arange(1, 80))]) * INVERSE_FACTORIAL
_FACTORIAL = 1 / INVERSE_FACTORIAL[:18]


@inlined
def separation(field: complex, source: complex, mirror: int) -> complex:
    """D, for the source itself or for its mirror image in the centreline."""
    across = field.real + source.real if mirror else field.real - source.real
    return complex(-field.imag - source.imag, across)


@in_place
def harmonic_series(
    wavenumber: Lanes,
    span: tuple[float, float],
    nodes: np.ndarray,
    one: int,
    mirror: int,
    sums: np.ndarray,
) -> None:
    """Fill `sums` with Σ (−z)ⁿ (1 + … + 1/(n+2)) / (n+2)!, for the nodes up to `one`.

    The lanes lie within `span`. Pairs that `asymptotic_series` serves may be left out.
    """
    twice, square = wavenumber * -2.0, wavenumber * wavenumber * -1.0
    # The recurrence of `power_sum`, for two pairs that do not wait for each other.
    # Splitting one into its even and odd powers would cost two digits.
    for other in range(0, one + 1, 2):
        first = separation(nodes[one], nodes[other], mirror)
        second = separation(nodes[one], nodes[min(other + 1, one)], mirror)
        squares = first.real**2 + first.imag**2, second.real**2 + second.imag**2
        if span[0] * math.sqrt(min(squares[0], squares[1])) >= SWITCH:
            continue
        reach = min(span[1] * math.sqrt(max(squares[0], squares[1])), SWITCH)
        a_twice, a_square = twice * first.real, square * squares[0]
        b_twice, b_square = twice * second.real, square * squares[1]
        a = a_before = b = b_before = spread(0.0)
        for n in range(int(7 + 7.5 * math.sqrt(reach) + 1.5 * reach), 1, -1):
            term = add_product(HARMONIC[n], a_square, a_before)
            a, a_before = add_product(term, a_twice, a), a
            term = add_product(HARMONIC[n], b_square, b_before)
            b, b_before = add_product(term, b_twice, b), b
        store(sums, other, a + wavenumber * first.conjugate() * a_before)
        store(sums, other + 1, b + wavenumber * second.conjugate() * b_before)


@inlined
def power_series(
    wavenumber: Lanes,
    step: complex,
    log: Lanes,
    harmonic: Lanes,
    exponential: Lanes,
    least: float,
) -> Lanes:
    """Second integral of H in D: −D² Σ (−z)ⁿ (ln z + γ − 1 − … − 1/(n+2)) / (n+2)!."""
    x = wavenumber * -step
    # The logarithm multiplies the series of exp(−z), less its first two terms.
    plain = (exponential - 1.0 - x) / (wavenumber * wavenumber)
    if least < _SMALL:
        near = power_sum(INVERSE_FACTORIAL, 2, 12, x) * (step * step)
        plain = where_below(real(x * conjugate(x)), _SMALL**2, near, plain)
    return harmonic * (step * step) - log * plain


@inlined
def asymptotic_series(
    wavenumber: Lanes, step: complex, log: Lanes, exponential: Lanes, least: float
) -> Lanes:
    """The same for large |z|, from H = −Σ n!/zⁿ⁺¹ ∓ iπ exp(−z)."""
    z = wavenumber * step
    inverse = 1.0 / z
    count = int(4.5 + 250 / max(least, SWITCH))
    total = power_sum(_FACTORIAL, 0, count, inverse) * inverse
    total += exponential * complex(0.0, math.copysign(math.pi, step.imag))
    return (log - total - z * (log - 1.0)) / (wavenumber * wavenumber)
