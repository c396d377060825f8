"""Soups of triangles, as arrays (face, corner, xyz)."""

import numpy as np

_EDGES = np.array([[0, 1], [1, 2], [2, 0]])


def mirrored(corners: np.ndarray, axes: str) -> np.ndarray:
    """Triangles with their images in the planes where the named coordinates are 0."""
    for axis in axes:
        image = corners * np.where(np.arange(3) == "xyz".index(axis), -1, 1) + 0.0
        corners = np.concatenate([corners, image])
    return corners


def crossings(corners: np.ndarray, level: np.ndarray) -> np.ndarray:
    """Points where edges of the triangles (n, 3, 3) pass zero in `level` (n, 3).

    Each edge is followed from its low end, so that the two faces which share it give
    the very same point.
    """
    above = level > 0
    face, edge = np.nonzero(above[:, _EDGES[:, 0]] != above[:, _EDGES[:, 1]])
    first, second = _EDGES[edge].T
    swap = above[face, first]
    low, high = np.where(swap, second, first), np.where(swap, first, second)
    share = level[face, low] / (level[face, low] - level[face, high])
    start = corners[face, low]
    return start + share[:, None] * (corners[face, high] - start)
