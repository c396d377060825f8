"""The x part of the hull's normal, which drives the sections in surge."""

import numpy as np

from hydro_bem.geometry.hull import Hull
from hydro_bem.geometry.section import Section
from hydro_bem_kernels.contours.offsets import normal_offsets

# The steepest dA/dx, over the root of the largest area. A strip that took the whole
# flux of a flat end would have an added mass that grows without bound as stations get
# closer. The flow really spreads over about two radii, and so the flux is spread too.
_STEEPEST = 0.6


def longitudinal_normals(hull: Hull) -> list[np.ndarray | None]:
    """For each station None, or n_x on each segment of `section.parts`, in order.

    n_x is per unit girth and unit length, outward, so that its integral round both
    sides is −dA/dx. Flat ends and steps are spread over the stations beside them.
    """
    segments = [section and _segments(section) for section in hull.sections]
    normals: list[np.ndarray | None] = [None] * hull.x.size
    for station, flux in zip(*_fluxes(hull), strict=True):
        start, end = segments[station]
        length = (2 if hull.sections[station].symmetric else 1) * np.abs(end - start)
        normal = _slope(hull, segments, station)
        normals[station] = normal + (flux - length @ normal) / length.sum()
    return normals


def _segments(section: Section) -> tuple[np.ndarray, np.ndarray]:
    """The segments of `parts`, which come last among those of both sides."""
    start, end = section.segments
    first = start.size // 2 if section.symmetric else 0
    return start[first:], end[first:]


def _slope(hull: Hull, segments: list, station: int) -> np.ndarray:
    """n_x from the distances to the neighbouring contours, up to 45°."""
    own, x = hull.sections[station], hull.x
    growth, span = np.zeros(segments[station][0].size), 0.0
    for other in (station - 1, station + 1):
        section = hull.sections[other] if 0 <= other < x.size else None
        if own is None or section is None:
            continue
        span += abs(x[other] - x[station])
        if section is not own:
            contour = segments[other] if own.symmetric else section.segments
            growth += (other - station) * normal_offsets(*segments[station], *contour)
    return -np.clip(growth / span, -1.0, 1.0) if span else growth


def _fluxes(hull: Hull) -> tuple[np.ndarray, np.ndarray]:
    """The wet stations, and −dA/dx as a mean over the length that each stands for.

    Their integral along the hull is exactly zero, as a closed body's is.
    """
    x, areas, widths = hull.x, hull.areas, hull.weights[0]
    wet = np.flatnonzero([section is not None for section in hull.sections])
    upper = x[0] + np.cumsum(widths)
    inner = (upper[wet[:-1]] + (upper - widths)[wet[1:]]) / 2
    edges = np.concatenate([x[:1], inner, x[-1:]])
    interval = np.clip(np.searchsorted(x, edges) - 1, 0, x.size - 2)
    bulge = (hull.bulge @ areas)[interval] * (edges - x[interval])
    area = np.interp(edges, x, areas) + bulge * (edges - x[interval + 1])
    area[[0, -1]] = 0.0
    ramp = _STEEPEST * np.sqrt(areas.max()) * (edges - x[0])
    from_aft = np.minimum.accumulate(area - ramp) + ramp
    from_fore = np.minimum.accumulate((area + ramp)[::-1])[::-1] - ramp
    return wet, -np.diff(np.minimum(from_aft, from_fore)) / widths[wet]
