"""The x part of the hull's normal, which drives the sections in surge."""

from itertools import pairwise

import numpy as np

from hydro_bem.geometry.hull import Hull
from hydro_bem.geometry.section import Section
from hydro_bem_kernels.contours.offsets import fill_normals

# The steepest dA/dx, over the root of the largest area. A strip that took the whole
# flux of a flat end would have an added mass that grows without bound as stations get
# closer. The flow really spreads over about two radii, and so the flux is spread too.
_STEEPEST = 0.6


def longitudinal_normals(hull: Hull) -> list[np.ndarray | None]:
    """For each station None, or n_x on each segment of `section.parts`, in order.

    n_x is per unit girth and unit length, outward, so that its integral round both
    sides is −dA/dx. Flat ends and steps are spread over the stations beside them.
    """
    # One kernel for the whole hull, so that a batch's threads seldom wait for Python.
    parts, ranges = _packed(hull)
    wet, flux = _fluxes(hull)
    sides = [1 + section.symmetric for section in hull.sections if section]
    fluxes = np.zeros(hull.x.size)
    fluxes[wet] = flux / sides
    start = np.concatenate([part[:-1] for part in parts])
    end = np.concatenate([part[1:] for part in parts])
    edges = np.append(0, np.cumsum(ranges[:, 2] - ranges[:, 1]))
    normals = np.zeros(edges[-1])
    fill_normals(start, end, ranges, hull.x, fluxes, normals)
    return [normals[a:b] if a < b else None for a, b in pairwise(edges.tolist())]


def _packed(hull: Hull) -> tuple[list[np.ndarray], np.ndarray]:
    """The parts of the distinct sections, and the `ranges` of `fill_normals`."""
    parts: list[np.ndarray] = []
    ranges: dict[Section | None, tuple[int, int, int, int]] = {None: (0, 0, 0, 0)}
    stop, lopsided = 0, not hull.symmetric
    for section in filter(None, dict.fromkeys(hull.sections)):
        count = sum(part.size - 1 for part in section.parts)
        # Only a lopsided neighbour looks at the starboard side.
        mirrored = section.symmetric and lopsided
        parts += section.whole_parts if mirrored else section.parts
        first, stop = stop, stop + count * (1 + mirrored)
        ranges[section] = first, stop - count, stop, section.symmetric
    return parts, np.array([ranges[section] for section in hull.sections], np.int64)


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
