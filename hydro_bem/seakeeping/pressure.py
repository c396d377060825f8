"""The pressure on a hull in regular waves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.errors import HydroBemError, collected_warnings
from hydro_bem.geometry.hull import Hull
from hydro_bem.geometry.section import Section
from hydro_bem.geometry.surface import wetted_surface
from hydro_bem.results import quantity
from hydro_bem.seakeeping.result import Response
from hydro_bem.theories.cases import Cases, directions
from hydro_bem.theories.computed import Computed
from hydro_bem.threads import Progress

MAX_POINTS, MAX_PRESSURES = 100_000, 5_000_000
_PANELS = 600
# How far a point may lie from the hull, over its draft, or a quarter of its beam.
_NEAR = 0.15


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Pressure(Computed):
    """For each metre of wave amplitude, with the phases of `Response`.

    Attributes:
        points: In the hull's axes.
        pressure: What a gauge in the hull reads beyond the still water's pressure: the
            incident, diffracted and radiated waves, and the point's change of depth.
        corners: Of the panels whose middles the points are, if none were given.
    """

    speed: np.ndarray = quantity("speed", units="m/s")
    heading: np.ndarray = quantity("heading", units="deg")
    omega: np.ndarray = quantity("omega", units="rad/s")
    points: np.ndarray = quantity("point", "xyz", units="m")
    pressure: np.ndarray = quantity("speed", "heading", "omega", "point", units="Pa/m")
    corners: np.ndarray | None = quantity(
        "point", "corner", "xyz", units="m", default=None
    )


def pressure(
    response: Response,
    points: ArrayLike | None = None,
    *,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Pressure:
    """The pressures that go with a `Response`, by its own theory.

    Args:
        points: (point, 3) on the wetted hull, m, with z from the waterline; by default
            the middles of panels that cover it.
    """
    if not isinstance(response, Response):
        raise HydroBemError(f"{response!r} is no Response; get one from hb.response")
    corners = None
    if points is None:
        corners, places = _panels(response.hull)
    else:
        places = _on_hull(points, response.hull)
    if response.error.size * len(places) > MAX_PRESSURES:
        raise HydroBemError(
            f"{response.error.size} cases at {len(places)} points pass the limit of "
            f"{MAX_PRESSURES} pressures; give fewer speeds, headings or frequencies"
        )
    theory = response.revived(threads, progress)
    cases = Cases(response.speed, response.heading, response.omega, theory.water)
    with collected_warnings():
        total = theory.pressure(cases, response.rao, places)
    x, y, _ = (places - response.origin).T
    sine, cosine = directions(response.heading)
    travel = (np.outer(cosine, x) + np.outer(sine, y))[:, None] * cases.wavenumber[
        :, None
    ]
    wave = cases.profile(places[:, 2].clip(max=0.0))[0] * np.exp(-1j * travel)
    rise = response.rao[..., 2:5] @ np.array([np.ones(x.size), y, -x])
    return Pressure(
        speed=response.speed,
        heading=response.heading,
        omega=response.omega,
        points=places,
        pressure=total + response.rho * response.g * (wave - rise),
        corners=corners,
        **Pressure.fields_from(theory),
    )


def _panels(hull: Hull) -> tuple[np.ndarray, np.ndarray]:
    """The corners and middles of panels on both sides, and on both faces of a plate."""
    surface = wetted_surface(hull, _PANELS)
    corners, thin = surface.corners, surface.thin
    if surface.symmetric:
        corners = np.concatenate([corners, corners[:, ::-1] * [1, -1, 1]])
        thin = np.tile(thin & surface.corners[:, :, 1].any(axis=1), 2)
    corners = np.concatenate([corners, corners[thin, ::-1]])
    one, two, three, four = corners.swapaxes(0, 1)
    areas = np.cross(two - one, three - one), np.cross(three - one, four - one)
    sizes = np.linalg.norm(areas, axis=-1, keepdims=True)
    middle = (sizes[0] * two + sizes[1] * four) / (3 * sizes.sum(axis=0)) + (
        one + three
    ) / 3
    # A hair into the water tells the faces of a plate apart.
    return corners, middle + 1e-5 * hull.draft * sum(areas) / sizes.sum(axis=0)


def _on_hull(points: ArrayLike, hull: Hull) -> np.ndarray:
    shape = np.asarray(points, dtype=object).shape
    if len(shape) not in (1, 2) or shape[-1] != 3:
        raise HydroBemError(f"points has shape {shape}; give rows of x, y and z")
    places = checks.vector("points", np.ravel(points), limit=3 * MAX_POINTS).reshape(
        -1, 3
    )
    distance = _distance(places, hull)
    if (far := distance > _NEAR * max(hull.draft, hull.beam / 4)).any():
        x, y, z = places[far.argmax()]
        raise HydroBemError(
            f"the point ({x:g}, {y:g}, {z:g}) is {distance[far][0]:.3g} m from the "
            f"wetted hull; give a point on it, with x from {hull.x[0]:.4g} to "
            f"{hull.x[-1]:.4g} and z from the waterline, so negative"
        )
    return places


def _distance(places: np.ndarray, hull: Hull) -> np.ndarray:
    """A lower bound: zero between the contours of the stations either side."""
    beyond = np.maximum(hull.x[0] - places[:, 0], places[:, 0] - hull.x[-1]).clip(min=0)
    aft = np.searchsorted(hull.x[1:-1], places[:, 0])
    across = np.zeros(len(places))
    for interval in np.unique(aft):
        rows = np.flatnonzero(aft == interval)
        place = places[rows, 1] + 1j * places[rows, 2]
        pair = hull.sections[interval : interval + 2]
        away, inside = np.array([_beside(one, place) for one in pair]).swapaxes(0, 1)
        # A flat end is wetted all over.
        end = (
            np.abs(places[rows, :1] - hull.x[[0, -1]]).min(axis=1) < _NEAR * hull.draft
        )
        between = (inside[0] != inside[1]) | (end & inside.any(axis=0))
        across[rows] = np.where(between, 0.0, away.min(axis=0))
    return np.hypot(beyond, across)


def _beside(section: Section | None, place: np.ndarray) -> np.ndarray:
    """(2, point): the distance from the contour, and whether the point is inside."""
    if section is None:
        return np.array([np.full(place.size, np.inf), np.zeros(place.size)])
    start, end = section.segments
    offset = (place[:, None] - start) / (end - start)
    away = np.abs((offset - offset.real.clip(0, 1)) * (end - start)).min(axis=1)
    # The body lies to the left of each segment, so above one that runs to port.
    way = (start.real <= place.real[:, None]) * 1 - (end.real <= place.real[:, None])
    below = (way * (way * offset.imag > 0)).sum(axis=1)
    return np.array([away, (below > 0) & (place.imag <= 0)])
