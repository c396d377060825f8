"""Retardation functions and the limits at infinite frequency, for Cummins' equation.

Each term (U/iω)**power × M(ω) of the impedance is causal by itself, so its kernel
follows from the imaginary part of M alone, which decays fast and stays finite at ω = 0.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY
from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.hull import Hull
from hydro_bem.seakeeping.result import Retardation
from hydro_bem.sections.settings import METHODS, tolerance_of
from hydro_bem.theories.strip.integrals import Integrals
from hydro_bem.theories.strip.matrices import (
    check_theory,
    impedance_terms,
    mass_and_damping,
)
from hydro_bem.theories.strip.stations import solve_stations
from hydro_bem.threads import Progress

MAX_SPEEDS, MAX_FREQUENCIES = 100, 20_000
# Durations to try, in units of √(L/g), until the error is below the goal.
_DURATIONS, _GOAL, _TOLERATED = (30, 60, 120), 0.005, 0.02
# Wavenumber times draft: solved up to the first, and checked up to the second.
_SOLVED, _CHECKED = 30.0, 6.0
# Wall-sided damping falls as ω⁻³, and is continued so to this many times the range.
_TAIL = 6


def retardation(
    hull: Hull,
    speed: ArrayLike = 0.0,
    theory: str = "stf",
    origin: ArrayLike | None = None,
    *,
    duration: float | None = None,
    transom: bool = False,
    rho: float = DENSITY,
    g: float = GRAVITY,
    accuracy: str | float = "default",
    method: str = "galerkin",
    threads: int | None = None,
    progress: Progress | None = None,
) -> Retardation:
    """The memory of the water, on frequencies and times that suit the hull.

    Args:
        duration: Length of the kernel, s; by default as long as it needs to be.
        hull, speed, theory, origin, transom, rho, g, accuracy, method, threads,
            progress: As for `coefficients`. The theory "gerritsma" is not causal.
    """
    if not isinstance(hull, Hull):
        raise HydroBemError(f"{hull!r} is no Hull; get one from load_hull")
    rho, g = checks.positive("rho", rho), checks.positive("g", g)
    speed = checks.vector("speed", speed, limit=MAX_SPEEDS)
    theory, point = check_theory(theory, transom), hull.resolve_origin(origin)
    tolerance, method = tolerance_of(accuracy), checks.choice("method", method, METHODS)
    if theory == "gerritsma" and speed.any():
        raise HydroBemError(
            "the theory gerritsma is not causal under way, so it has no retardation "
            "functions; choose stf or ogilvie-tuck"
        )
    unit = np.sqrt(max(hull.length, hull.draft) / g)
    given = None if duration is None else [checks.positive("duration", duration)]
    for span in given or unit * np.array(_DURATIONS):
        omega = _frequencies(hull, span, unit, g)
        stations = solve_stations(
            hull,
            np.append(omega**2 / g, np.inf),
            tolerance,
            method=method,
            threads=threads,
            progress=progress,
        )
        shown = (omega * unit >= 1) & (omega**2 * hull.draft <= _CHECKED * g)
        arrays = _arrays(
            Integrals(stations, point), theory, transom, speed, omega, shown
        )
        result = Retardation(
            speed=speed,
            time=np.linspace(0, span, _TAIL * omega.size // 2 + 1),
            omega=omega[shown],
            **{name: rho * values for name, values in arrays.items()},
            error=np.zeros(speed.size),
            origin=point,
            rho=rho,
            g=g,
            theory=theory,
            transom=bool(transom),
            accuracy=tolerance,
            method=method,
            hull=hull,
        )
        result = replace(result, error=_error(result))
        if result.error.max() <= _GOAL:
            break
    if result.error.max() > _TOLERATED:
        warn(
            f"the retardation functions have not decayed in {span:.3g} s: they give "
            f"the coefficients back only to {result.error.max():.0%}. Try a longer "
            "duration, but waves between twin hulls never leave a strip"
        )
    return result


def _frequencies(hull: Hull, span: float, unit: float, g: float) -> np.ndarray:
    """The middles of even steps, so fine that the kernel repeats only after 4 spans."""
    step, highest = np.pi / (2 * span), np.sqrt(_SOLVED * g / hull.draft)
    least, most = 2 * unit, np.pi * MAX_FREQUENCIES / (2 * highest)
    if not least <= span <= most:
        raise HydroBemError(
            f"duration is {span:g} s; for this hull give {least:.3g} to {most:.3g} s"
        )
    return step * (np.arange(np.ceil(highest / step)) + 0.5)


def _arrays(
    integrals: Integrals,
    theory: str,
    transom: bool,
    speed: np.ndarray,
    omega: np.ndarray,
    shown: np.ndarray,
) -> dict[str, np.ndarray]:
    """The matrices of a `Retardation`, for unit density."""
    limits = np.zeros((3, speed.size, 6, 6))
    kernel = np.zeros((speed.size, _TAIL * omega.size // 2 + 1, 6, 6))
    direct = np.zeros((2, speed.size, shown.sum(), 6, 6))
    for term in impedance_terms(integrals, theory, transom):
        matrix = integrals.stations.sweep.interpolate(term.matrix)
        factor = (speed**term.power * (speed * term.direction >= 0))[:, None, None]
        memory, lasting = _memory(matrix[:-1].imag, omega, term.power)
        kernel += factor[:, None] * memory
        limits[term.power] += factor * (matrix[-1].real + lasting)
        both = mass_and_damping(term, matrix[:-1][shown], speed[:, None], omega[shown])
        direct[0] += both[0]
        direct[1] += both[1]
    return {
        "kernel": kernel,
        "added_mass_infinite": limits[0],
        "damping_infinite": limits[1],
        "speed_stiffness": limits[2],
        "added_mass": direct[0],
        "damping": direct[1],
    }


def _memory(
    imaginary: np.ndarray, omega: np.ndarray, power: int
) -> tuple[np.ndarray, np.ndarray]:
    """The kernel of (iω)**(1 − power) (M − M∞), and the constant that it tends to.

    A constant is a stiffness, not a memory, so it is taken out. In heave and pitch the
    kernels die away only algebraically; fading them out disturbs less than a cut would.
    """
    step, count = 2 * omega[0], _TAIL * omega.size
    every = step * (np.arange(count) + 0.5)[:, None, None]
    tail = imaginary[-1] * (omega[-1] / every[omega.size :]) ** 4
    density = (
        -2 / np.pi * step * np.concatenate([imaginary, tail]) * every ** (1 - power)
    )
    steps = np.arange(count // 2 + 1)[:, None, None]
    sums = np.fft.rfft(density, 2 * count, axis=0)[: steps.size]
    sums *= np.exp(-0.5j * np.pi * steps / count)
    kernel = (sums.real, -sums.imag, sums[0].real - sums.real)[power]
    lasting = kernel[steps.size // 2 :].mean(axis=0) * (power == 2)
    fade = np.sin(np.pi * np.minimum(1 - steps / steps[-1], 0.5)) ** 2
    return (kernel - lasting) * fade, lasting


def _error(result: Retardation) -> np.ndarray:
    """The worst difference from the direct coefficients, at each speed."""
    hull, worst = result.hull, np.zeros(result.speed.size)
    # Modes that move no water, such as the roll of a circle, must not count by noise.
    arms = np.array([1, 1, 1, hull.draft, hull.length / 4, hull.length / 4])
    floor = 1e-3 * result.rho * hull.draft**2 * hull.length * arms**2
    direct = result.added_mass, result.damping
    for wanted, found in zip(direct, result.coefficients(result.omega), strict=True):
        size = np.abs(np.diagonal(wanted, axis1=2, axis2=3)).max(axis=1)
        size = np.sqrt(np.maximum(size, floor))
        change = np.abs(found - wanted).max(axis=1) / size[:, None] / size[:, :, None]
        worst = np.maximum(worst, change.max(axis=(1, 2)))
        floor = floor * result.omega[0]
    return worst
