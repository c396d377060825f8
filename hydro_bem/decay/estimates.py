"""Weinblum, Brooks and Golovato's estimates of the damping in heave."""

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY
from hydro_bem.submerged.body import spheroid
from hydro_bem.submerged.lagally import strip_damping


def lift_damping(
    lift_slope: float, area: float, speed: float, *, rho: float = DENSITY
) -> float:
    """2N = C_L′ ρAV/2, kg/s, from which equations (10) to (13) follow.

    Args:
        lift_slope: ∂C_L/∂α, per radian.
        area: To which C_L refers, m²; πld/4 for a spheroid.
        speed: m/s.
    """
    slope, area = checks.number("lift_slope", lift_slope), checks.positive("area", area)
    speed = abs(checks.number("speed", speed))
    return slope * checks.positive("rho", rho) / 2 * area * speed


def spheroid_wave_damping(
    length: float,
    diameter: float,
    depth: float,
    omega: ArrayLike,
    *,
    g: float = GRAVITY,
) -> np.ndarray:
    """2N′ of a submerged spheroid at rest, equation (17), at each ω in rad/s."""
    body, g = spheroid(length, diameter), checks.positive("g", g)
    omega = checks.frequencies(omega, limits=True)
    # A circle makes waves as high in heave as in sway.
    damping = strip_damping(body, body.check_depth(depth), omega, g)[0]
    return damping / (body.volume * np.sqrt(g / body.length))
