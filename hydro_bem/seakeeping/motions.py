"""Forces and motions of a hull in regular waves."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY
from hydro_bem.errors import HydroBemError, one_warning, warn
from hydro_bem.geometry.hull import Hull
from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.radiation.doubts import depth_doubts
from hydro_bem.radiation.result import near_critical
from hydro_bem.seakeeping.equations import check_speed, solve_cases
from hydro_bem.seakeeping.mass import (
    MassProperties,
    checked_mass,
    loading_doubts,
    moved,
    restoring_matrix,
)
from hydro_bem.seakeeping.result import Response
from hydro_bem.seakeeping.review import check_finite, motion_doubts
from hydro_bem.seakeeping.roll import critical_roll_damping
from hydro_bem.seakeeping.spectra import Sea
from hydro_bem.seakeeping.waves import LOW_ENCOUNTER, resolving_frequencies
from hydro_bem.settings import Solver, Water
from hydro_bem.theories.cases import Cases
from hydro_bem.theories.choice import theory_for
from hydro_bem.threads import Progress


@one_warning()
def response(
    hull: Hull,
    omega: ArrayLike | None = None,
    heading: ArrayLike = 180.0,
    speed: ArrayLike = 0.0,
    mass: MassProperties | None = None,
    theory: str | None = None,
    origin: ArrayLike | None = None,
    *,
    sea: Sea | Sequence[Sea] | None = None,
    roll_damping: float = 0.0,
    extra_damping: ArrayLike | None = None,
    extra_stiffness: ArrayLike | None = None,
    transom: bool = False,
    rho: float = DENSITY,
    g: float = GRAVITY,
    water_depth: float = np.inf,
    accuracy: str | float = "default",
    method: str = "galerkin",
    interpolate: bool = True,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Response:
    """Wave forces, motions and added resistance in regular waves.

    Args:
        hull: From `load_hull`, or built from sections.
        omega: Frequencies of the waves, rad/s; by default a range that suits the hull,
            with more on and round each resonance.
        heading: Where the waves travel to, degrees: 180 is head seas, 90 towards port.
        speed: Forward speeds, m/s.
        mass: By default `MassProperties.for_hull(hull)`.
        theory: As for `coefficients`.
        origin: The point to which motions, moments and the wave's phase refer; by
            default amidships in the waterline.
        sea: One sea or several, which the default frequencies then cover too.
        roll_damping: Added to the wave damping, as a fraction of critical: 0.05 is 5 %.
        extra_damping, extra_stiffness: 6×6 about `origin`, or the diagonal; SI units.
        transom, rho, g, water_depth, accuracy, method, interpolate, threads, progress:
            As for `coefficients`.
    """
    water = Water.checked(rho, g, water_depth)
    solver = Solver.checked(accuracy, method, interpolate, threads, progress)
    model = theory_for(hull, theory, water, solver, origin, transom)
    still, point, rho, g = hydrostatics(hull), model.origin, water.rho, water.g
    heading, speed = checks.vector("heading", heading), checks.vector("speed", speed)
    check_speed(speed, hull.length, g)
    fraction = _fraction(roll_damping)
    more_damping = _matrix("extra_damping", extra_damping)
    more_stiffness = _matrix("extra_stiffness", extra_stiffness)
    mass = checked_mass(mass, still, rho)
    stiffness = restoring_matrix(still, mass.center, point, rho, g)
    if fraction:
        central = moved(stiffness + more_stiffness, point, mass.center)
        more_damping[3, 3] += fraction * critical_roll_damping(model, mass, central)

    constant = np.array([mass.matrix(point), more_damping, stiffness + more_stiffness])
    if omega is None:
        omega = resolving_frequencies(model, constant, speed, heading, sea)
    omega = checks.frequencies(omega)
    fields = solve_cases(model, Cases(speed, heading, omega, water), constant)
    encounter = fields["encounter_omega"]
    result = Response(
        speed=speed,
        heading=heading,
        omega=omega,
        **fields,
        mass_matrix=constant[0],
        stiffness=stiffness,
        extra_damping=more_damping,
        extra_stiffness=more_stiffness,
        near_critical=near_critical(speed[:, None, None], encounter, g),
        low_encounter=encounter < LOW_ENCOUNTER * omega,
        roll_damping=fraction,
        mass=mass,
        **Response.fields_from(model),
    )
    check_finite(result)
    for doubt in (
        *loading_doubts(still, mass, rho),
        *depth_doubts(model, speed),
        *motion_doubts(result),
    ):
        warn(doubt)
    return result


def _fraction(roll_damping: float) -> float:
    fraction = checks.number("roll_damping", roll_damping)
    if not 0 <= fraction <= 1:
        raise HydroBemError(
            f"roll_damping is {fraction:g}; give a fraction of critical from 0 to 1, "
            "such as 0.05 for 5 %"
        )
    return fraction


def _matrix(name: str, values: ArrayLike | None) -> np.ndarray:
    """A new 6×6 matrix from one, from its diagonal, or from None."""
    if values is None:
        return np.zeros((6, 6))
    shape = np.asarray(values, dtype=object).shape
    if shape not in ((6,), (6, 6)):
        raise HydroBemError(
            f"{name} has shape {shape}; give a 6×6 matrix, or its six diagonal values"
        )
    if shape == (6,):
        return np.diag(checks.vector(name, values))
    return checks.vector(name, np.ravel(values)).reshape(6, 6)
