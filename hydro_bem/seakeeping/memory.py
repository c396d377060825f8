"""Retardation functions and the limits at infinite frequency, for Cummins' equation.

Each part M(ω)/(iω)**power of the impedance is causal by itself, so its kernel
follows from the imaginary part of M alone, which decays fast and stays finite at ω = 0.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY
from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.hull import Hull
from hydro_bem.seakeeping.result import Retardation
from hydro_bem.settings import Solver, Water
from hydro_bem.theories.choice import theory_for
from hydro_bem.theories.interface import CausalPart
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
    water = Water.checked(rho, g)
    solver = Solver.checked(accuracy, method, True, threads, progress)
    model, g = theory_for(hull, theory, water, solver, origin, transom), water.g
    speed = checks.vector("speed", speed, limit=MAX_SPEEDS)
    if speed.any() and not model.causal:
        raise HydroBemError(
            f"the theory {model.name} is not causal under way, so it has no "
            "retardation functions; choose stf or ogilvie-tuck"
        )
    unit = np.sqrt(max(hull.length, hull.draft) / g)
    given = None if duration is None else [checks.positive("duration", duration)]
    for span in given or unit * np.array(_DURATIONS):
        omega = _frequencies(hull, span, unit, g)
        parts = model.causal_parts(speed, np.append(omega, np.inf))
        shown = (omega * unit >= 1) & (omega**2 * hull.draft <= _CHECKED * g)
        result = Retardation(
            speed=speed,
            time=np.linspace(0, span, _TAIL * omega.size // 2 + 1),
            omega=omega[shown],
            **_arrays(parts, speed, omega, shown),
            error=np.zeros(speed.size),
            **Retardation.fields_from(model),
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
    parts: list[CausalPart], speed: np.ndarray, omega: np.ndarray, shown: np.ndarray
) -> dict[str, Any]:
    """The matrices of a `Retardation`."""
    limits = np.zeros((3, speed.size, 6, 6))
    kernel = np.zeros((speed.size, _TAIL * omega.size // 2 + 1, 6, 6))
    direct = np.zeros((speed.size, shown.sum(), 6, 6), complex)
    checked = omega[shown, None, None]
    for power, factor, matrix in parts:
        memory, lasting = _memory(matrix[:-1].imag, omega, power)
        kernel += np.multiply.outer(factor, memory)
        limits[power] += np.multiply.outer(factor, matrix[-1].real + lasting)
        direct += np.multiply.outer(
            factor, matrix[:-1][shown] / (1j * checked) ** power
        )
    return {
        "kernel": kernel,
        "added_mass_infinite": limits[0],
        "damping_infinite": limits[1],
        "speed_stiffness": limits[2],
        "added_mass": direct.real.copy(),
        "damping": -checked * direct.imag,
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
