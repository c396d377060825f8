"""Added mass and damping of a hull, at any speeds and frequencies."""

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY, MODES
from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.hull import Hull
from hydro_bem.radiation.frequencies import default_frequencies
from hydro_bem.radiation.result import FLAGGED_TAU, PARTS, Coefficients, near_critical
from hydro_bem.sections.flow import with_divergence
from hydro_bem.sections.settings import METHODS, tolerance_of, wavenumber_of
from hydro_bem.theories.strip.integrals import Integrals
from hydro_bem.theories.strip.matrices import (
    check_theory,
    impedance_terms,
    mass_and_damping,
)
from hydro_bem.theories.strip.stations import solve_stations
from hydro_bem.threads import Progress

# Speeds times frequencies in one call; each takes 3 kB.
MAX_CASES = 500_000
MAX_FROUDE = 100


def coefficients(
    hull: Hull,
    omega: ArrayLike | None = None,
    speed: ArrayLike = 0.0,
    theory: str = "ogilvie-tuck",
    origin: ArrayLike | None = None,
    *,
    transom: bool = False,
    rho: float = DENSITY,
    g: float = GRAVITY,
    accuracy: str | float = "default",
    method: str = "galerkin",
    interpolate: bool = True,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Coefficients:
    """The 6×6 added mass and damping by strip theory.

    Args:
        hull: From `load_hull`, or built from sections.
        omega: Frequencies of oscillation, rad/s; by default a range that suits the
            hull. Infinity gives the exact limit, and so does zero at rest.
        speed: Forward speeds, m/s; negative ones go astern.
        theory: "ogilvie-tuck", "stf" or "gerritsma".
        origin: The point, in the hull's axes, to which rotations and moments refer;
            by default amidships in the waterline.
        transom: Whether "stf" includes the end terms of the trailing section.
        rho, g, accuracy, method, interpolate: As for `solve_section`.
        threads: How many to use; by default HYDRO_BEM_THREADS, or all cores.
        progress: Called with the number of sections done and their total.
    """
    if not isinstance(hull, Hull):
        raise HydroBemError(f"{hull!r} is no Hull; get one from load_hull")
    rho, g = checks.positive("rho", rho), checks.positive("g", g)
    omega = default_frequencies(hull, g) if omega is None else omega
    omega, speed = checks.frequencies(omega, limits=True), checks.vector("speed", speed)
    theory, point = check_theory(theory, transom), hull.resolve_origin(origin)
    tolerance, method = tolerance_of(accuracy), checks.choice("method", method, METHODS)
    wavenumber = wavenumber_of(omega, g)
    _check_cases(speed, wavenumber, np.sqrt(g * hull.length))

    stations = solve_stations(
        hull,
        wavenumber,
        tolerance,
        method=method,
        interpolate=interpolate,
        threads=threads,
        progress=progress,
    )
    integrals, sweep = Integrals(stations, point), stations.sweep
    parts = np.zeros((2, len(PARTS), speed.size, omega.size, 6, 6))
    for term in impedance_terms(integrals, theory, transom):
        interpolated = sweep.interpolate if term.power else sweep.interpolate_passive
        matrix = rho * interpolated(term.matrix)
        mass, damping = mass_and_damping(term, matrix, speed[:, None], omega)
        parts[0, PARTS.index(term.part)] += mass
        parts[1, PARTS.index(term.part)] += damping
    diagonal = np.einsum("sgii->gsi", stations.impedance)[..., None, None]
    sectional = rho * sweep.interpolate_passive(diagonal)[..., 0, 0].swapaxes(0, 1)
    sectional_mass = sectional.real.copy()
    if (wavenumber == 0).any():
        _diverge(integrals, wavenumber == 0, parts[0, 0], sectional_mass)
    flagged = near_critical(speed[:, None], omega, g)
    if flagged.any():
        warn(
            f"{flagged.sum()} of {flagged.size} cases have ωU/g below {FLAGGED_TAU}, "
            "near or under 1/4, where strip theory's speed terms do not hold; they are "
            "flagged"
        )
    return Coefficients(
        speed=speed,
        omega=omega,
        added_mass=parts[0].sum(axis=0),
        damping=parts[1].sum(axis=0),
        part=np.array(PARTS),
        added_mass_parts=parts[0],
        damping_parts=parts[1],
        x=hull.x,
        station_mode=np.array(MODES[:4]),
        sectional_added_mass=sectional_mass,
        sectional_damping=-np.where(omega < np.inf, omega, 0)[:, None] * sectional.imag,
        near_critical=flagged,
        error=sweep.error,
        origin=point,
        rho=rho,
        g=g,
        theory=theory,
        transom=bool(transom),
        accuracy=tolerance,
        method=method,
        hull=hull,
    )


def _check_cases(speed: np.ndarray, wavenumber: np.ndarray, unit_speed: float) -> None:
    if (fastest := np.abs(speed).max()) > MAX_FROUDE * unit_speed:
        raise HydroBemError(
            f"a speed of {fastest:g} m/s is past the limit of Froude number "
            f"{MAX_FROUDE} for this hull; check the units of both"
        )
    if speed.size * wavenumber.size > MAX_CASES:
        raise HydroBemError(
            f"{speed.size} speeds at {wavenumber.size} frequencies pass the limit of "
            f"{MAX_CASES} cases; ask for fewer in one call"
        )
    if speed.any() and not wavenumber.all():
        raise HydroBemError(
            "omega holds zero, where the speed terms are infinite; give frequencies "
            "above zero, or zero speed alone"
        )


def _diverge(
    integrals: Integrals, still: np.ndarray, mass: np.ndarray, sectional: np.ndarray
) -> None:
    """Make infinite, at zero frequency, the added masses that grow as −ln K."""
    stations = integrals.stations
    flux = np.array([flow.net_flux if flow else np.zeros(4) for flow in stations.flows])
    flux[:, 0] *= stations.surge_sign
    strength = integrals.at_rest(integrals.moments(flux[:, :, None] * flux[:, None]))
    mass[:, still] = with_divergence(mass[:, still], strength)
    sectional[:, still] = np.where(flux[:, None] != 0, np.inf, sectional[:, still])
    if strength.any():
        warn(
            "at zero frequency strip theory's added mass is inf in the modes that "
            "displace water, such as heave and pitch"
        )
