"""What other programs need beyond a result, computed by the layers below."""

from dataclasses import fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem.errors import collected_warnings, warn
from hydro_bem.io.exchange import reframe
from hydro_bem.radiation.coefficients import coefficients
from hydro_bem.radiation.result import Coefficients
from hydro_bem.seakeeping import Response, response
from hydro_bem.seakeeping.mass import moved

# Values of K·L, for the zero-frequency rows. The sections' added mass grows as −ln K in
# the modes that displace water; in three dimensions a slender hull's has ln L in its
# place, which is the same near K·L = 1. The other modes have a true limit.
_DISPLACING, _VANISHING = 1.0, 1e-6


def coefficients_of(
    result: Response | Coefficients, omega: ArrayLike, speed: ArrayLike = 0.0
) -> Coefficients:
    """Added mass and damping at other frequencies, with all else the same."""
    names = (
        "theory",
        "origin",
        "transom",
        "rho",
        "g",
        "water_depth",
        "accuracy",
        "method",
    )
    # The user has been warned about this hull already, and did not ask for these cases.
    with collected_warnings():
        options = {name: getattr(result, name) for name in names}
        return coefficients(result.hull, omega, speed, **options)


def limits(still: Response | Coefficients) -> tuple[np.ndarray, np.ndarray]:
    """Added mass at zero frequency, made finite, and at infinite frequency."""
    hull = still.hull
    omega = np.sqrt(np.array([_DISPLACING, _VANISHING, np.inf]) * still.g / hull.length)
    # About the centreline, where the two kinds of mode do not couple.
    center = still.origin * (1, 0, 1)
    solved = coefficients_of(replace(still, origin=center), omega)
    displacing, vanishing, infinite = solved.added_mass[0]
    lateral = (reframe.MIRROR < 0) & hull.symmetric
    zero = np.where(np.outer(lateral, lateral), vanishing, displacing)
    return moved(zero, center, still.origin), moved(infinite, center, still.origin)


def at_cases(result: Response, speed: np.ndarray, heading: np.ndarray) -> Response:
    """The response at these speeds and headings: held, else mirrored, else computed."""
    arrays: dict[str, Any] = {
        item.name: np.zeros((speed.size, heading.size, *old.shape[2:]), old.dtype)
        for item in fields(result)
        if item.metadata.get("axes", ())[:2] == ("speed", "heading")
        and (old := getattr(result, item.name)) is not None
    }
    held = np.zeros((speed.size, heading.size), dtype=bool)

    def fill(source: Response) -> None:
        same_speed = speed[:, None] == source.speed
        apart = (heading[:, None] - source.heading + 180) % 360 - 180
        same_heading = np.abs(apart) < 1e-9
        new = np.outer(same_speed.any(axis=1), same_heading.any(axis=1)) & ~held
        cases = np.ix_(same_speed.argmax(axis=1), same_heading.argmax(axis=1))
        for name, values in arrays.items():
            values[new] = getattr(source, name)[cases][new]
        held[new] = True

    fill(result)
    if reframe.is_symmetric(result):
        fill(reframe.mirrored(result))
    if not held.all():
        fill(_computed(result, speed[~held.all(axis=1)], heading[~held.all(axis=0)]))
    return replace(result, speed=speed, heading=heading, **arrays)


def _computed(result: Response, speed: np.ndarray, heading: np.ndarray) -> Response:
    with collected_warnings():
        more = response(result.hull, result.omega, heading, speed, **result.options)
    if more.low_encounter.any():
        warn(
            f"MSS needs every tenth degree of heading, and {more.low_encounter.sum()} "
            "of the cases added for it meet the waves at a frequency near or below "
            "zero, where strip theory does not hold"
        )
    return more
