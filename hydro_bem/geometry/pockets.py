"""Whether a space that a slice encloses is open to the sea somewhere else.

A recess beside a moonpool and a boat's hold look alike in a slice.
"""

import numpy as np

from hydro_bem.geometry.triangles import crossings


def holds_sea(
    corners: np.ndarray, x: float, pocket: np.ndarray, shell: np.ndarray, crack: float
) -> bool:
    """Decide from points y + iz in the pocket, and in the body that surrounds it.

    Openings under `crack` wide do not count. Nor does one that also opens the body,
    as a missing transom does; but a clear view from end to end always counts.
    """
    level = _spanning(corners, 2, pocket[0].imag)
    if not np.isfinite(_free_run(level, x, pocket[0])).any():
        return True
    return any(
        _leads_out(corners, level, x, point, crack) for point in pocket
    ) and not (
        _leads_out(corners, _spanning(corners, 2, shell[0].imag), x, shell[0], crack)
    )


def _spanning(corners: np.ndarray, axis: int, value: float) -> np.ndarray:
    first, second, third = value < corners[:, :, axis].T
    return corners[(first != second) | (first != third)]


def _cut(corners: np.ndarray, axis: int, value: float) -> np.ndarray:
    """(segment, 2, xyz) in which a plane cuts the triangles."""
    faces = _spanning(corners, axis, value)
    return crossings(faces, faces[:, :, axis] - value).reshape(-1, 2, 3)


def _free_run(level: np.ndarray, x: float, point: complex) -> np.ndarray:
    """The x aft and forward at which the line through the point first meets a face."""
    start, end = _cut(level, 1, point.real).transpose(1, 2, 0)
    met = (start[2] > point.imag) != (end[2] > point.imag)
    share = (point.imag - start[2, met]) / (end - start)[2, met]
    places = start[0, met] + share * (end - start)[0, met]
    aft = places.max(where=places <= x, initial=-np.inf)
    return np.array([aft, places.min(where=places > x, initial=np.inf)])


def _leads_out(
    corners: np.ndarray, level: np.ndarray, x: float, point: complex, crack: float
) -> bool:
    """Whether one can go along the hull from the point, then down or sideways, and out.

    `level` holds the triangles that span the point's height.
    """
    aft, forward = _free_run(level, x, point)
    if not np.isfinite(forward - aft):
        return True
    upright, flat = _cut(corners, 1, point.real), _cut(level, 2, point.imag)
    walls = (
        upright[upright[:, :, 2].min(axis=1) < point.imag],
        flat[flat[:, :, 1].min(axis=1) < point.real],
        flat[flat[:, :, 1].max(axis=1) > point.real],
    )
    for wall in walls:
        spans = np.sort(wall[:, :, 0].clip(aft, forward), axis=1)
        spans = spans[spans[:, 0].argsort()]
        covered = np.maximum.accumulate(np.append(aft, spans[:, 1]))
        if (np.append(spans[:, 0], forward) - covered).max() > crack:
            return True
    return False
