"""The waves that a body sends out in each direction: Kochin's function."""

import math

import numpy as np

from hydro_bem_kernels.compiler import inlined, kernel
from hydro_bem_kernels.lanes import (
    WIDTH,
    Lanes,
    add_product,
    lane,
    load,
    pair,
    spread,
)

# Adding this and taking it away again rounds to a whole number.
_ROUNDER = 1.5 * 2.0**52
# Of the sine over its angle and of the cosine, for a quarter of the angle in turns.
_SINE = tuple(
    (-1) ** n * (math.pi / 2) ** (2 * n + 1) / math.factorial(2 * n + 1)
    for n in (3, 2, 1, 0)
)
_COSINE = tuple(
    (-1) ** n * (math.pi / 2) ** (2 * n) / math.factorial(2 * n)
    for n in (4, 3, 2, 1, 0)
)


@kernel
def kochin(
    wavenumber: np.ndarray,
    plan: np.ndarray,
    sources: np.ndarray,
    dipoles: np.ndarray,
    directions: np.ndarray,
) -> np.ndarray:
    """(case, direction d): Σ (source + dipole n·d) exp(ik x·d) over the panels.

    `plan` is (panel, 4): x and y of the centre and of the normal. `sources` and
    `dipoles` are (case, panel). `directions` is (2, group, WIDTH): cosines and sines.
    """
    groups = directions.shape[1]
    found = np.empty((wavenumber.size, groups * WIDTH), np.complex128)
    for case in range(wavenumber.size):
        turns = wavenumber[case] / (2 * math.pi)
        for group in range(groups):
            cosine, sine = load(directions, (0, group)), load(directions, (1, group))
            total = spread(0j)
            for j in range(plan.shape[0]):
                phase = cosine * (turns * plan[j, 0]) + sine * (turns * plan[j, 1])
                facing = add_product(cosine * plan[j, 2], sine, plan[j, 3])
                source = spread(np.complex128(sources[case, j]))
                strength = add_product(source, facing, np.complex128(dipoles[case, j]))
                total = add_product(total, strength, _turned(phase))
            for index in range(WIDTH):
                found[case, group * WIDTH + index] = lane(total, index)
    return found


@inlined
def _turned(turns: Lanes) -> Lanes:
    """exp(2πi turns), to 2e-6."""
    rest = turns - ((turns + _ROUNDER) - _ROUNDER)
    square, sine, cosine = rest * rest, spread(0.0), spread(0.0)
    for term in _SINE:
        sine = add_product(spread(term), sine, square)
    for term in _COSINE:
        cosine = add_product(spread(term), cosine, square)
    quarter = pair(cosine, sine * rest)
    half = quarter * quarter
    return half * half
