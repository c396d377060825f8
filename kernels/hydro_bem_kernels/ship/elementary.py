"""Elementary functions to about 1e-10, with no calls or branches.

Loops over them are turned into vector instructions, which the C library's prevent.
"""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from hydro_bem_kernels.compiler import inlined

_ROOT_HALF = int(np.float64(0.5**0.5).view(np.int64))
_AREA_TANGENT = tuple(2 / (2 * power + 1) for power in range(6))
_COSINE = tuple((-1) ** power / math.factorial(2 * power) for power in range(7))
_SINE = tuple((-1) ** power / math.factorial(2 * power + 1) for power in range(7))
_ARC = Chebyshev.interpolate(lambda c: np.arccos(c) / np.sqrt(1 - c), 10, [0, 1])
_ARC_COSINE: tuple[float, ...] = tuple(_ARC.convert(kind=Polynomial).coef.real.tolist())


@inlined
def _series(terms: tuple[float, ...], x: float) -> float:
    total = terms[-1]
    for power in range(len(terms) - 2, -1, -1):
        total = total * x + terms[power]
    return total


@inlined
def logarithm(x: float) -> float:
    """ln x, for x from 1e-300 to 1e300."""
    bits = np.float64(x).view(np.int64)
    twos = (bits - _ROOT_HALF) >> 52
    near_one = np.int64(bits - (twos << 52)).view(np.float64)
    ratio = (near_one - 1) / (near_one + 1)
    return np.int32(twos) * math.log(2) + ratio * _series(_AREA_TANGENT, ratio * ratio)


@inlined
def arc_cosine(c: float) -> float:
    """arccos c, for c from 0 to 1."""
    return math.sqrt(abs(1 - c)) * _series(_ARC_COSINE, c)


@inlined
def half_turned(angle: float) -> complex:
    """exp(i angle), for an angle from −π to π."""
    x = angle / 4
    quarter = complex(_series(_COSINE, x * x), x * _series(_SINE, x * x))
    half = quarter * quarter
    return half * half
