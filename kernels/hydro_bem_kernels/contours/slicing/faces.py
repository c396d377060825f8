"""Passes over all the triangles (face, corner, xyz) of a mesh."""

import numpy as np

from hydro_bem_kernels.arrays import empty, zeros
from hydro_bem_kernels.compiler import inlined, kernel

_MOST_BINS = 4096


@kernel
def transform(corners: np.ndarray, matrix: np.ndarray) -> None:
    """Multiply every point by a matrix, in place."""
    for face in range(corners.shape[0]):
        for corner in range(3):
            x, y = corners[face, corner, 0], corners[face, corner, 1]
            z = corners[face, corner, 2]
            for axis in range(3):
                moved = matrix[axis, 0] * x + matrix[axis, 1] * y + matrix[axis, 2] * z
                corners[face, corner, axis] = moved


@inlined
def _bin(x: float, stern: float, bow: float, bins: int) -> int:
    return int(
        min(max((x - stern) * (bins / max(bow - stern, 1e-290)), 0.0), bins - 1.0)
    )


@inlined
def _reach(corners: np.ndarray, face: int, axis: int) -> tuple[float, float]:
    a, b, c = corners[face, 0, axis], corners[face, 1, axis], corners[face, 2, axis]
    return min(a, b, c), max(a, b, c)


@kernel
def indexed(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The least and greatest x, y and z, and the faces that reach each bin along x.

    Returns bounds, faces and starts; bin i holds `faces[starts[i] : starts[i + 1]]`.
    """
    count, spread = corners.shape[0], 0.0
    bounds, reach = empty((2, 3)), empty((count, 2))
    # Extremes kept in `bounds` would make each face wait for the last one's store.
    low, high = (np.inf, np.inf, np.inf), (-np.inf, -np.inf, -np.inf)
    for face in range(count):
        x, y, z = (
            _reach(corners, face, 0),
            _reach(corners, face, 1),
            _reach(corners, face, 2),
        )
        low = min(low[0], x[0]), min(low[1], y[0]), min(low[2], z[0])
        high = max(high[0], x[1]), max(high[1], y[1]), max(high[2], z[1])
        reach[face, 0], reach[face, 1] = x
        spread += x[1] - x[0]
    for axis in range(3):
        bounds[0, axis], bounds[1, axis] = low[axis], high[axis]
    stern, bow = bounds[0, 0], bounds[1, 0]
    # Bins as wide as the mean face list each face about twice, however long some are.
    bins = int(min(count * (bow - stern) / spread, _MOST_BINS)) + 1 if spread else 1
    starts = zeros(bins + 2, np.int64)
    faces = empty(4 * count + 1, np.int32)
    for filling in range(2 if spread else 0):
        for face in range(count):
            first = _bin(reach[face, 0], stern, bow, bins)
            for index in range(first, _bin(reach[face, 1], stern, bow, bins) + 1):
                if filling:
                    faces[starts[index + 1]] = face
                starts[index + 2 - filling] += 1
        for index in range(0 if filling else bins):
            starts[index + 2] += starts[index + 1]
    return bounds, faces, starts[: bins + 1]


@kernel
def wetted_faces(
    corners: np.ndarray, height: float, trim: float, heel: float
) -> tuple[np.ndarray, float, float]:
    """The faces that reach under the plane z = height + trim x − heel y.

    Returns the mean x of each, twice its area as seen from ahead and the spread of its
    x, as (3, face); then the least and greatest x under the plane.
    """
    found, level = empty((3, corners.shape[0])), empty(3)
    count, stern, bow = 0, np.inf, -np.inf
    for face in range(corners.shape[0]):
        for corner in range(3):
            x, y = corners[face, corner, 0], corners[face, corner, 1]
            level[corner] = corners[face, corner, 2] - (height + trim * x - heel * y)
        if min(level[0], level[1], level[2]) > 0:
            continue
        for low in range(3):
            if level[low] > 0:
                continue
            x = corners[face, low, 0]
            stern, bow = min(stern, x), max(bow, x)
            for high in range(3):
                if level[high] > 0:
                    share = level[low] / (level[low] - level[high])
                    reached = x + share * (corners[face, high, 0] - x)
                    stern, bow = min(stern, reached), max(bow, reached)
        x, y, z = corners[face, 0, 0], corners[face, 0, 1], corners[face, 0, 2]
        one, other = corners[face, 1, 0], corners[face, 2, 0]
        found[0, count] = (x + one + other) / 3
        found[1, count] = abs(
            (corners[face, 1, 1] - y) * (corners[face, 2, 2] - z)
            - (corners[face, 2, 1] - y) * (corners[face, 1, 2] - z)
        )
        found[2, count] = abs(x - one) + abs(x - other)
        count += 1
    return found[:, :count], stern, bow


@kernel
def cut_faces(
    corners: np.ndarray,
    bounds: np.ndarray,
    faces: np.ndarray,
    starts: np.ndarray,
    x: float,
) -> np.ndarray:
    """The ends y + iz, pair by pair, of the segments in which a plane cuts the faces.

    Each edge is followed from its aft end, so that the two faces which share it give
    the very same point.
    """
    index = _bin(x, bounds[0, 0], bounds[1, 0], starts.size - 1)
    # Sifting without a branch lets the processor fetch many faces at once.
    hits, count = empty(starts[index + 1] - starts[index] + 1, np.int64), 0
    for rank in range(starts[index], starts[index + 1]):
        face = faces[rank]
        first, second = corners[face, 0, 0] > x, corners[face, 1, 0] > x
        third = corners[face, 2, 0] > x
        # With the face goes the corner that is alone on its side.
        hits[count] = 4 * face + (first == third) + 2 * (first == second)
        count += (first != second) | (first != third)
    ends = empty(2 * count, np.complex128)
    for end in range(ends.size):
        face, lone = hits[end >> 1] >> 2, hits[end >> 1] & 3
        other = (lone + 1 + (end & 1)) % 3
        aft = other if corners[face, lone, 0] > x else lone
        fore = lone + other - aft
        behind, before = corners[face, aft, 0] - x, corners[face, fore, 0] - x
        share = behind / (behind - before)
        y, z = corners[face, aft, 1], corners[face, aft, 2]
        y += share * (corners[face, fore, 1] - y)
        z += share * (corners[face, fore, 2] - z)
        # Adding zero turns −0.0 into 0.0.
        ends[end] = complex(y + 0.0, z + 0.0)
    return ends
