"""The kinds of hull that strips cannot stand for."""

import numpy as np

from hydro_bem.geometry.hull import Hull

LEAST_SLENDERNESS = 3.0
# A notch in the waterline within this share of the length from an end traps no waves.
_END = 0.03


def has_gap(hull: Hull) -> bool:
    """Whether water lies open between two parts: twin hulls, or a moonpool."""
    inner = np.abs(hull.x - hull.x[[0, -1]].mean()) < (0.5 - _END) * np.ptp(hull.x)
    split = _crossings(hull) > 2
    return bool((split & inner).any() or hull.weights[0] @ split > 0.5 * np.ptp(hull.x))


def is_submerged(hull: Hull) -> bool:
    """Whether less than half of the length cuts the surface."""
    return bool(hull.weights[0] @ (_crossings(hull) > 0) < 0.499 * np.ptp(hull.x))


def is_stubby(hull: Hull) -> bool:
    """Whether the hull is too short for its beam or its depth."""
    return bool(np.ptp(hull.x) < LEAST_SLENDERNESS * max(hull.beam, hull.draft))


def _crossings(hull: Hull) -> np.ndarray:
    return np.array([one.waterline.size if one else 0 for one in hull.sections])
