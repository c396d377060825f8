"""From the curves of a slice to the area that keeps water out, and its Section."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import Geometry, affinity

from hydro_bem.geometry.linework import noded
from hydro_bem.geometry.section import DrySectionError, Section

# Over the size of the hull's sections: the half thickness that a sheet is given, the
# half width of a slit that is filled, and the extent of a speck that is dropped.
_SHEET, _SLIT, _SPECK = 1e-4, 5e-4, 3e-3

SeaTest = Callable[[np.ndarray, np.ndarray], bool]


@dataclass(frozen=True)
class Region:
    """The body under water at one station, with z = 0 in the waterline.

    Attributes:
        body: Polygons, possibly none; holes in them are ducts of sea water.
        stray: The length of curves that bound nothing and are no fin or plate.
    """

    body: Geometry
    stray: float = 0.0

    @property
    def measures(self) -> tuple[float, float, float]:
        """Area, breadth in the waterline, and depth."""
        if self.body.is_empty:
            return 0.0, 0.0, 0.0
        points, ring = shapely.get_coordinates(_shells(self.body), return_index=True)
        level = (points[1:, 1] == 0) & (points[:-1, 1] == 0) & (np.diff(ring) == 0)
        breadth = np.abs(np.diff(points[:, 0]))[level].sum()
        return self.body.area, breadth, -points[:, 1].min()

    def lopsidedness(self) -> tuple[float, float]:
        """The area that has no mirror image, and port's area less starboard's."""
        mirrored = affinity.scale(self.body, -1, 1, origin=(0, 0))
        unmatched = shapely.difference(self.body, mirrored).area
        return unmatched, 2 * _port_half(self.body).area - self.body.area


def wetted_region(curves: np.ndarray, size: float, is_sea: SeaTest) -> Region:
    """Fill all that the curves and the waterline enclose, whatever is inside it.

    `is_sea` decides about a pocket, such as a recess or the pool between the columns of
    a platform, from points y + iz in it and in the body around it.
    """
    left, bottom, right, _ = shapely.total_bounds(curves) if curves.size else [0] * 4
    if bottom >= 0:
        return Region(shapely.Polygon())
    surface = shapely.linestrings([[left - size, 0], [right + size, 0]])
    edges = noded(np.append(curves, surface), 2.0 ** math.floor(math.log2(1e-7 * size)))
    edges = edges[shapely.bounds(edges)[:, 3] <= 0]
    faces, cuts, dangles, _ = map(shapely.get_parts, shapely.polygonize_full(edges))
    body = _without_sea(faces, is_sea)
    sheets = np.append(cuts, dangles)
    sheets = sheets[shapely.bounds(sheets)[:, 1] < 0]
    return _with_sheets(body, sheets, size) if sheets.size else Region(body)


def to_section(region: Region, size: float, symmetric: bool) -> Section | None:
    """The outer outlines, without specks, needless points or the mesh's zigzag."""
    # Folds in a mesh leave slits of water, on which the solver would waste its panels.
    slit = _SLIT * size
    body = region.body.buffer(slit, join_style="mitre").buffer(
        -slit, join_style="mitre"
    )
    body = _port_half(body) if symmetric else body
    parts = []
    for polygon in shapely.polygons(_shells(body)):
        extent = np.ptp(np.reshape(polygon.bounds, (2, 2)), axis=0)
        if extent.max() < _SPECK * size or extent[1] < 2 * _SHEET * size:
            continue
        tolerance = 6e-4 * math.sqrt(polygon.area) + 5e-5 * extent.max()
        points = shapely.get_coordinates(polygon.normalize())
        y, z = points.T
        # A crack along the waterline must not turn a stem into a submerged plate.
        top = z.max() if z.max() > -slit else 0.0
        z[z > top - 0.1 * slit] = 0.0
        if symmetric:
            y[y < 1.05 * _SHEET * size] = 0.0
        pinned = (z == 0) | (y == 0) & symmetric
        parts.append(tuple(_simplified(points, pinned, tolerance).T))
    try:
        return Section.from_parts(parts, symmetric=symmetric)
    except DrySectionError:
        return None


def _simplified(points: np.ndarray, pinned: np.ndarray, tolerance: float) -> np.ndarray:
    """A ring with fewer points. Without a waterline's end, its lid would be wet."""
    edges = np.unique([0, *np.flatnonzero(pinned), len(points) - 1])
    runs = [points[first : last + 1] for first, last in pairwise(edges)]
    return shapely.get_coordinates(shapely.MultiLineString(runs).simplify(tolerance))


def _shells(body: Geometry) -> np.ndarray:
    parts = shapely.get_parts(body)
    return shapely.get_exterior_ring(parts[shapely.area(parts) > 0])


def _port_half(body: Geometry) -> Geometry:
    if body.is_empty:
        return body
    _, bottom, right, _ = body.bounds
    return body.intersection(shapely.box(0, 2 * bottom, 2 * abs(right), -bottom))


def _without_sea(faces: np.ndarray, is_sea: SeaTest) -> Geometry:
    if faces.size < 2:
        return faces[0] if faces.size else shapely.Polygon()
    body = shapely.union_all(faces)
    shore = shapely.clip_by_rect(body.boundary, -1e300, -1e300, 1e300, -1e-12)
    outer, areas = shapely.intersects(faces, shore), shapely.area(faces)
    shell = _points_in(faces[(areas * outer).argmax()])[:1]
    sea = [
        index
        for index in np.flatnonzero(~outer & (areas > 1e-3 * body.area))
        if is_sea(_points_in(faces[index]), shell)
    ]
    return shapely.union_all(np.delete(faces, sea)) if sea else body


def _points_in(face: Geometry) -> np.ndarray:
    """A point y + iz well inside, and others to either side of it."""
    ((y, z),) = face.representative_point().coords
    left, _, right, _ = face.bounds
    across = np.append(y, left + (right - left) * np.array([0.11, 0.32, 0.68, 0.89]))
    return across[shapely.contains_xy(face, across, z) | (across == y)] + 1j * z


def _with_sheets(body: Geometry, sheets: np.ndarray, size: float) -> Region:
    """Add the fins and plates that are modelled as single faces."""
    half = _SHEET * size
    outside = shapely.difference(sheets, body.buffer(10 * half))
    sheets = sheets[shapely.length(outside) > 5 * _SPECK * size]
    central = np.abs(shapely.bounds(sheets)[:, [0, 2]]).max(axis=1) <= half
    straight = shapely.length(sheets) < 1.2 * 2 * shapely.minimum_bounding_radius(
        sheets
    )
    kept = central | (shapely.dwithin(sheets, body, 10 * half) & straight)
    stray = float(shapely.length(sheets[~kept]).sum())
    if kept.any():
        plates = shapely.buffer(
            sheets[kept], half, cap_style="square", join_style="mitre"
        )
        water = shapely.box(-1e3 * size, -1e3 * size, 1e3 * size, 0)
        body = shapely.union_all([body, *shapely.intersection(plates, water)])
    return Region(body, stray)
