"""Long-crested irregular seas."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.errors import HydroBemError, warn

# Frequencies over the peak's, beyond which a sea has under a millionth of its energy.
_RATIOS = np.geomspace(0.4, 40, 4000)
# A response may have this share of its variance outside the frequencies given, and
# those may be this far apart, over their own value, where the sea has its energy.
_UNSEEN, _COARSE = 0.1, 0.2
# The square of one step of a transfer function may be this share of its variance. A
# resonance passes it once the frequencies are about as far apart as its half-power
# points, and from there on the sum misses its variance by a tenth or more.
_JUMP = 0.6


@dataclass(frozen=True)
class SeaState:
    """A JONSWAP sea, scaled to have exactly its significant height.

    Args:
        height: Significant wave height Hs, m.
        period: Peak period Tp, s.
        gamma: Peak enhancement; 1 gives the Pierson–Moskowitz spectrum.
    """

    height: float
    period: float
    gamma: float = 3.3

    def __post_init__(self) -> None:
        for name in ("height", "period", "gamma"):
            value = checks.positive(f"the sea's {name}", getattr(self, name))
            object.__setattr__(self, name, value)
        if not 1 <= self.gamma <= 20:
            raise HydroBemError(f"gamma is {self.gamma:g}; give a value from 1 to 20")

    @classmethod
    def pierson_moskowitz(cls, height: float, period: float) -> Self:
        """The two-parameter Pierson–Moskowitz, or Bretschneider, sea."""
        return cls(height, period, 1.0)

    @property
    def peak_omega(self) -> float:
        """2π/Tp, rad/s."""
        return 2 * np.pi / self.period

    def spectrum(self, omega: ArrayLike) -> np.ndarray:
        """Variance of the elevation per rad/s, m² s, at wave frequencies in rad/s."""
        ratio = checks.frequencies(omega, limits=True) / self.peak_omega
        return self._shape(ratio.clip(0.1, 1e30)) * self._scale / self.peak_omega

    def _shape(self, ratio: np.ndarray) -> np.ndarray:
        width = np.where(ratio < 1, 0.07, 0.09)
        peak = self.gamma ** np.exp(-0.5 * ((ratio - 1) / width) ** 2)
        return peak * ratio**-5 * np.exp(-1.25 * ratio**-4)

    @cached_property
    def _scale(self) -> float:
        area = np.trapezoid(self._shape(_RATIOS), _RATIOS)
        return float((self.height / 4) ** 2 / area)


def sea_mean(
    sea: SeaState,
    omega: np.ndarray,
    values: np.ndarray,
    flagged: np.ndarray,
    *,
    squared: bool = False,
) -> np.ndarray:
    """∫ values S dω, for values (speed, heading, omega, ...), linear between them.

    `flagged` marks the cases whose encounter frequency is too low to be trusted. With
    `squared` the values are a transfer function, and the result is its variance.
    """
    if not isinstance(sea, SeaState):
        raise HydroBemError(f"{sea!r} is no sea; give SeaState(height, period)")
    grid, first = np.unique(omega, return_index=True)
    if grid.size < 2:
        raise HydroBemError(
            "one frequency cannot describe a sea; compute the response at many, or "
            "leave omega out"
        )
    values = np.moveaxis(values, 2, -1)[..., first]
    trusted = ~flagged[..., first].reshape(
        *values.shape[:2], *[1] * (values.ndim - 3), -1
    )
    weights, outside = _weights(sea, grid)
    transfer, values = values, np.abs(values) ** 2 if squared else values
    size = np.abs(values) * trusted
    doubts = _gaps(sea, grid, size.sum(axis=(0, 1)), weights, outside)
    if squared and not doubts:
        doubts = _sharp_peaks(grid, transfer, trusted, weights)
    whole = np.abs(values) @ weights
    swayed = (size @ weights < whole / 2).reshape(*values.shape[:2], -1).any(axis=2)
    if swayed.any():
        doubts.append(
            f"for {swayed.sum()} of {swayed.size} speeds and headings, some values "
            "come mostly from waves met near or below zero frequency; distrust those"
        )
    if doubts:
        warn(". Also, ".join(doubts))
    return values @ weights


def _gaps(
    sea: SeaState,
    grid: np.ndarray,
    size: np.ndarray,
    weights: np.ndarray,
    outside: np.ndarray,
) -> list[str]:
    """What is wrong with these frequencies for a response of this size, if anything."""
    seen = (size @ weights).reshape(-1, 1)
    unseen = size[..., [0, -1]].reshape(-1, 2) * outside
    missed = (unseen > _UNSEEN * seen + 1e-12 * seen.max()).any(axis=0)
    missed |= outside > weights.sum()
    coarse = weights @ (np.gradient(grid) / grid) > _COARSE * weights.sum()
    if not (coarse or missed.any()):
        return []
    ends = sea.peak_omega * np.array([0.6, 3.0])
    wider = min(ends[0], grid[0] / 1.5), max(ends[1], 1.5 * grid[-1])
    low, high = np.where(missed, wider, grid[[0, -1]])
    return [
        f"{grid.size} frequencies from {grid[0]:.3g} to {grid[-1]:.3g} rad/s do not "
        f"cover the response to a sea of Tp = {sea.period:g} s; give 50 or more from "
        f"{low:.2g} to {high:.2g} rad/s"
    ]


def _sharp_peaks(
    grid: np.ndarray, transfer: np.ndarray, trusted: np.ndarray, weights: np.ndarray
) -> list[str]:
    """A doubt, if a resonance that matters lies between two frequencies."""
    jumps = np.abs(np.diff(transfer)) ** 2 * (weights[1:] + weights[:-1]) / 2
    jumps *= trusted[..., 1:] & trusted[..., :-1]
    variance = (np.abs(transfer) ** 2 @ weights)[..., None]
    sharp = (jumps > _JUMP * variance) & (variance > 1e-12 * variance.max())
    places = np.nonzero(sharp)[-1]
    if not places.size:
        return []
    return [
        f"from {grid[places.min()]:.3g} to {grid[places.max() + 1]:.3g} rad/s the "
        "frequencies are too far apart for a resonance, so some significant values may "
        "be far off; give more frequencies there, or some roll damping if there is none"
    ]


def _weights(sea: SeaState, grid: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sea's variance that falls to each frequency, and that below and above all."""
    edges = np.union1d(_RATIOS * sea.peak_omega, grid)
    middle = (edges[1:] + edges[:-1]) / 2
    pieces = np.array_split(middle, 1 + middle.size // checks.MAX_VALUES)
    energy = np.concatenate([sea.spectrum(piece) for piece in pieces]) * np.diff(edges)
    below, above = middle < grid[0], middle > grid[-1]
    place = np.interp(middle, grid, np.arange(grid.size))
    left, inside = place.astype(int).clip(max=grid.size - 2), energy * ~(below | above)
    weights = np.bincount(left, inside * (left + 1 - place), grid.size)
    weights += np.bincount(left + 1, inside * (place - left), grid.size)
    return weights, np.array([energy @ below, energy @ above])
