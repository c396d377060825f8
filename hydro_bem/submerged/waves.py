"""Quadrature over the free waves of a body that advances and oscillates.

The variable is the wavenumber α along the body. A wave meets the water at the
frequency σ = ω − Uα, so its wavenumber is K = σ²/g, and β = √(K² − α²) across the
body. Unlike the angle of the waves, α leaves no singularity at ωU/g = 1/4 and no
separate case at rest.
"""

import math
from typing import NamedTuple

import numpy as np

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_PHASE_PER_PANEL = 20.0  # radians of the transforms that one Gauss panel resolves
_TAIL = 22.0  # waves with K·depth this far above the least add below 1e-13
_UNDERFLOW = 350.0  # K·depth at which exp(−2K·depth) leaves floating point

Interval = tuple[float, float]


class Waves(NamedTuple):
    """Nodes α and β, and weights that hold sgn σ · Kβ exp(−2K·depth) dα / 2π."""

    along: np.ndarray
    across: np.ndarray
    weight: np.ndarray


def intervals(omega: float, speed: float, depth: float, g: float) -> list[Interval]:
    """The ranges of α with K > |α|, less those too short to reach the body."""
    if math.isinf(omega):
        return []
    tau = omega * speed / g
    astern = (1 + math.sqrt(1 + 4 * tau)) ** 2 / 4
    longest = omega**2 / g / astern
    if longest * depth > _UNDERFLOW:
        return []
    if speed**2 == 0:
        return [(-longest, longest)] if longest > 0 else []
    if tau < 0.25:
        ahead = (1 + math.sqrt(1 - 4 * tau)) ** 2 / 4
        inner, outer = -(omega**2) / g / ahead, -g * ahead / speed**2
    else:
        # The two ranges have joined, and the seam is where β bends sharply.
        inner = outer = -omega / speed
    fastest = math.sqrt(g * (longest + _TAIL / depth))
    low, high = (omega - fastest) / speed, (omega + fastest) / speed
    ranges = [(low, outer), (max(low, inner), longest), (g * astern / speed**2, high)]
    return [(start, end) for start, end in ranges if start < end]


def steady_intervals(speed: float, depth: float, g: float) -> list[Interval]:
    """The positive half of the ranges of α in the steady wave pattern."""
    if g * depth > _UNDERFLOW * speed**2:
        return []
    longest = g / speed**2
    return [(longest, math.sqrt(g * (longest + _TAIL / depth)) / speed)]


def sample(
    ranges: list[Interval],
    omega: float,
    speed: float,
    depth: float,
    length: float,
    g: float,
) -> Waves:
    """Nodes on `ranges`, close enough for the transforms of a body of this length."""
    along, step = np.concatenate([_rule(*each, length) for each in ranges], axis=1)
    sigma = omega - speed * along
    wavenumber = sigma**2 / g
    across = np.sqrt(np.maximum((wavenumber - along) * (wavenumber + along), 0))
    height = wavenumber * across * np.exp(-2 * wavenumber * depth)
    return Waves(along, across, np.sign(sigma) * height * step / (2 * np.pi))


def _rule(start: float, end: float, length: float) -> np.ndarray:
    """Nodes and weights. A cosine map smooths the square roots at both ends."""
    half = (end - start) / 2
    panels = 4 + math.ceil(np.pi * half * length / _PHASE_PER_PANEL)
    width = np.pi / panels
    angle = width * (np.arange(panels)[:, None] + (_NODES + 1) / 2)
    weights = half * np.sin(angle) * _WEIGHTS * width / 2
    return np.array([start + half * (1 - np.cos(angle)), weights]).reshape(2, -1)
