"""Plates square to the length: no station meets them, so the sections lack them."""

import numpy as np
import shapely

from hydro_bem.geometry.placement import INSET
from hydro_bem.geometry.regions import Region
from hydro_bem.geometry.waterline import Waterline

# Over the largest section: the least plate that matters.
_LEAST = 0.02


def cross_plate(
    corners: np.ndarray,
    wet: np.ndarray,
    waterline: Waterline,
    stations: dict[float, Region],
) -> float | None:
    """The x of wetted faces that lie outside the stations on both sides.

    `wet` is from `wetted_faces`, and spares most hulls a pass over all their `corners`.
    """
    x = np.array(sorted(stations))
    inset, largest = (
        INSET * np.ptp(x),
        max(one.measures[0] for one in stations.values()),
    )
    if wet[1].sum(where=wet[2] < 2 * inset) / 2 <= _LEAST * largest:
        return None
    flat = corners[np.abs(corners[:, 0, 0] - corners[:, 1, 0]) < inset]
    flat = flat[np.abs(flat[:, 0, 0] - flat[:, 2, 0]) < inset]
    along, across = flat[:, 0, 0], flat[..., 1] + 1j * flat[..., 2]
    sides = across[:, 1:] - across[:, :1]
    area = np.abs((sides[:, 0].conj() * sides[:, 1]).imag) / 2
    aft = np.searchsorted(x[1:-1], along)
    area *= (along > x[0]) & (along < x[-1])
    for index in np.flatnonzero(np.bincount(aft, area) > _LEAST * largest):
        some = aft == index
        middle = waterline.immerse(across[some].mean(axis=1), x[index])
        points, outside = shapely.points(middle.real, middle.imag), middle.imag < 0
        for place in x[index : index + 2]:
            outside &= ~shapely.dwithin(stations[place].body, points, 10 * inset)
        if area[some] @ outside > _LEAST * largest:
            return float(along[some][outside.argmax()])
    return None
