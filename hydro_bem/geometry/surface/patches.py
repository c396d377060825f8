"""Smooth pieces of the surface, and their division into panels."""

from dataclasses import dataclass
from functools import cache

import numpy as np


@dataclass(frozen=True, eq=False)
class Patch:
    """A fine grid, in which every panel is to span equally many cells.

    Attributes:
        grid: Points (row, column, xyz). The normal is columns × rows.
        demand: The rows and columns of panels are in proportion to these lengths, m.
        least: The fewest rows and columns that still show the shape.
        thin: Whether it is a plate.
        wet: The share of its cells that do not lie dry in the centre plane.
    """

    grid: np.ndarray
    demand: tuple[float, float]
    least: tuple[int, int] = (1, 1)
    thin: bool = False
    wet: float = 1.0


def divisions(patches: list[Patch], count: int) -> np.ndarray:
    """Rows and columns (patch, 2) that come nearest to `count` panels in all."""
    demand = np.array([patch.demand for patch in patches])
    least = np.array([patch.least for patch in patches])
    wet = np.array([patch.wet for patch in patches])
    density = np.sqrt(count / (wet @ demand.prod(axis=1))) * np.geomspace(0.2, 1.5, 200)
    trials = np.maximum(np.rint(density[:, None, None] * demand), least).astype(int)
    return trials[np.abs(trials.prod(axis=2) @ wet - count).argmin()]


def panels(patch: Patch, rows: int, columns: int) -> np.ndarray:
    """Corners (panel, 4, 3) that enclose as much as the fine grid does."""
    grid = patch.grid
    for axis, count in enumerate((rows, columns)):
        on_curve, shifted = _weights(grid.shape[axis], count)
        plain, grid = (np.tensordot(w, grid, (1, axis)) for w in (on_curve, shifted))
        # What lies in the centre plane or the waterline stays, and nothing crosses.
        for coordinate in (1, 2):
            old, new = plain[..., coordinate], grid[..., coordinate]
            if coordinate == 2 or patch.grid[..., 1].min() >= 0:
                new[...] = np.where(new * old > old**2 / 4, new, old / 4)
        grid = grid.swapaxes(0, axis)
    corners = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.stack(corners, axis=2).reshape(-1, 4, 3)


@cache
def _weights(points: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Weights (node, point) for nodes on a curve, and for nodes just outside it.

    Chords cut off what the curve bulges between nodes. The second nodes give that back,
    each moving by the mean bulge beside it, while the ends stay.
    """

    def hats(places: np.ndarray) -> np.ndarray:
        return np.maximum(1 - np.abs(places[..., None] - np.arange(points)), 0)

    step = (points - 1) / count
    nodes = np.arange(count + 1) * (points - 1) / count
    on_curve = hats(nodes)
    means = hats(nodes[:-1, None] + step * (np.arange(16) + 0.5) / 16).mean(axis=1)
    bulge = means - (on_curve[:-1] + on_curve[1:]) / 2
    shifted = on_curve.copy()
    if count > 1:
        bulge[[0, -1]] *= 2
        shifted[1:-1] += (bulge[:-1] + bulge[1:]) / 2
    return on_curve, shifted
