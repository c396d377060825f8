"""The short-wave limit: each lit piece of the waterline reflects like a wall.

Points are complex, x + iy. An outline is an array (edge, 2) of the ends of straight
edges, in any order, each with the body on its left.
"""

from itertools import pairwise

import numpy as np

from hydro_bem.drift.formula import MOMENT_COUNT, SURGE, SWAY, TWIST, Varying
from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.hull import Hull
from hydro_bem.sections.oblique.mesh import GAUSS

_STEP = 1e-7  # rad


def hull_outline(hull: Hull) -> np.ndarray:
    """Edges that join the stations' waterlines. Some may lie hidden inside the hull."""
    spans = [
        x + 1j * (section.waterline if section else np.empty(0)).reshape(-1, 2)
        for x, section in zip(hull.x, hull.sections, strict=True)
    ]
    edges = [*spans[0][:, ::-1], *spans[-1]]
    for (aft_x, aft), (fore_x, fore) in pairwise(zip(hull.x, spans, strict=True)):
        for back, front in _joined(aft, fore, fore_x - aft_x):
            edges += [(back[0], front[0]), (front[1], back[1])]
    if not edges:
        raise HydroBemError(
            f"{hull.name} lies wholly under water, and geometric optics needs a "
            "waterline; use the strip method"
        )
    return np.array(edges)


def _joined(
    aft: np.ndarray, fore: np.ndarray, step: float
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Pair the spans of two stations. One that meets none tapers to a point."""
    if len(aft) == len(fore):
        return list(zip(aft, fore, strict=True))
    meet = (aft[:, None, 0].imag <= fore[:, 1].imag) & (
        aft[:, None, 1].imag >= fore[:, 0].imag
    )
    return [
        *((aft[one], fore[other]) for one, other in np.argwhere(meet)),
        *((span, np.full(2, span.mean() + step)) for span in aft[~meet.any(axis=1)]),
        *((np.full(2, span.mean() - step), span) for span in fore[~meet.any(axis=0)]),
    ]


def closed_outline(points: np.ndarray) -> np.ndarray:
    """The edges of a polygon that runs either way round."""
    edges = np.stack([points, np.roll(points, -1)], axis=1)
    area = (edges[:, 0].conj() * edges[:, 1]).imag.sum()
    return edges if area >= 0 else edges[:, ::-1]


def optics_moments(outline: np.ndarray, heading: np.ndarray, count: int) -> Varying:
    """The moments over ρg, the same at each of `count` frequencies."""
    before, value, after = (
        np.array(
            [_moments(outline, angle + step) for angle in np.radians(heading % 360)]
        )
        for step in (-_STEP, 0.0, _STEP)
    )
    parts = (value, np.zeros_like(value), (after - before) / (2 * _STEP))
    return Varying(*(part[:, None].repeat(count, axis=1) for part in parts))


def _moments(outline: np.ndarray, angle: float) -> np.ndarray:
    """Each lit length ds feels ½ cos²α ds along its inward normal."""
    travel = np.exp(1j * angle)
    start, end, normal = _lit_pieces(outline / travel)
    force = normal.real**2 * np.abs(end - start) * normal * travel / 2
    places = travel * (start + np.outer(GAUSS, end - start))
    powers = (places.real ** np.arange(3)[:, None, None]).mean(axis=1)
    moments = np.empty(MOMENT_COUNT)
    moments[SURGE], moments[SWAY] = powers @ force.real, powers @ force.imag
    moments[TWIST] = -places.imag.mean(axis=0) @ force.real
    return moments


def _lit_pieces(outline: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Start, end and inward normal of all that rays along +x meet first."""
    top, bottom = outline[outline[:, 0].imag > outline[:, 1].imag].T
    levels = np.unique([top.imag, bottom.imag])
    middle, step = (levels[1:] + levels[:-1]) / 2, top - bottom
    nearest, lit = np.full(middle.size, np.inf), np.full(middle.size, -1)
    bands = np.searchsorted(levels, [bottom.imag, top.imag]).T
    for edge, (low, high) in enumerate(bands):
        share = (middle[low:high] - bottom[edge].imag) / step[edge].imag
        distance = bottom[edge].real + share * step[edge].real
        closer = low + np.flatnonzero(distance < nearest[low:high])
        nearest[closer], lit[closer] = distance[closer - low], edge
    band = np.flatnonzero(lit >= 0)
    foot, step = bottom[lit[band]], step[lit[band]]
    start, end = foot + step * (levels[[band, band + 1]] - foot.imag) / step.imag
    return start, end, -1j * step / np.abs(step)
