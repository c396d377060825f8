"""How a hull's six modes move its sections, and the change of origin."""

import numpy as np


def origin_shift(old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """The 6×6 matrix T for which motions about `old` are T times those about `new`.

    Forces about `new` are then Tᵀ F, and matrices Tᵀ M T.
    """
    x, y, z = np.subtract(old, new)
    shift = np.eye(6)
    shift[:3, 3:] = [[0, z, -y], [-z, 0, x], [y, -x, 0]]
    return shift


def section_motion(midship: float, origin: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two 4×6 matrices, level and slope, for hull motions about `origin`.

    The surge, sway, heave and roll of the section at x are
    (level + (x − midship) slope) times the six motions.
    """
    level = origin_shift(np.array([midship, 0.0, 0.0]), origin)[:4]
    slope = np.zeros((4, 6))
    slope[1, 5], slope[2, 4] = 1.0, -1.0
    return level, slope
