"""Retardation functions and the limits at infinite frequency, for Cummins' equation."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY
from hydro_bem.errors import one_warning, warn
from hydro_bem.geometry.hull import Hull
from hydro_bem.seakeeping.result import Retardation
from hydro_bem.seakeeping.time_domain.fit import Memory
from hydro_bem.seakeeping.time_domain.impedance import (
    Impedance,
    causal_theory,
    even_frequencies,
    impedances,
    resolved,
    time_unit,
)
from hydro_bem.seakeeping.time_domain.rational import partial_fractions
from hydro_bem.settings import Solver, Water
from hydro_bem.threads import Progress

MAX_SPEEDS = 100
# Durations to try, in units of √(L/g), until the error is below the goal.
_DURATIONS, _GOAL, _TOLERATED = (30, 60, 120), 0.005, 0.02
# Wall-sided damping falls as ω⁻³, and is continued so to this many times the range.
_TAIL = 6
_STATES = 144
_BY_SPEED = (
    "speed",
    "kernel",
    "added_mass_infinite",
    "damping_infinite",
    "speed_stiffness",
    "added_mass",
    "damping",
    "error",
)


@one_warning()
def retardation(
    hull: Hull,
    speed: ArrayLike = 0.0,
    theory: str | None = None,
    origin: ArrayLike | None = None,
    *,
    duration: float | None = None,
    transom: bool = False,
    rho: float = DENSITY,
    g: float = GRAVITY,
    water_depth: float = np.inf,
    accuracy: str | float = "default",
    method: str = "galerkin",
    threads: int | None = None,
    progress: Progress | None = None,
) -> Retardation:
    """The memory of the water, on frequencies and times that suit the hull.

    Args:
        duration: Length of the kernel, s; by default as long as it needs to be.
        theory: By default the hull's, or "stf" where that is not causal. Take the
            wave forces from the same one.
        hull, speed, origin, transom, rho, g, water_depth, accuracy, method, threads,
            progress: As for `coefficients`.
    """
    water = Water.checked(rho, g, water_depth)
    solver = Solver.checked(accuracy, method, True, threads, progress)
    speed = checks.vector("speed", speed, limit=MAX_SPEEDS)
    model = causal_theory(hull, theory, speed, water, solver, origin, transom)
    given = None if duration is None else [checks.positive("duration", duration)]
    error = np.inf
    for span in given or time_unit(hull, water.g) * np.array(_DURATIONS):
        found = impedances(model, speed, even_frequencies(model, span))
        each = [
            _at_speed(one, span, value) for one, value in zip(found, speed, strict=True)
        ]
        last, error = error, max(one.error[0] for one in each)
        if error <= _GOAL or error > 0.9 * last:
            break
    if error > _TOLERATED:
        warn(
            f"the retardation functions have not decayed in {span:.3g} s: they give "
            f"the coefficients back only to {error:.0%}. Try a longer duration, but "
            "waves between twin hulls leave slowly, and never leave a strip"
        )
    joined: dict[str, Any] = {
        name: np.concatenate([getattr(one, name) for one in each]) for name in _BY_SPEED
    }
    return replace(each[0], **joined)


def _at_speed(impedance: Impedance, span: float, speed: float) -> Retardation:
    omega, limits, band = impedance.omega, impedance.limits, impedance.band(1.0)
    time = np.linspace(0, span, _TAIL * omega.size // 2 + 1)
    if resolved(impedance.theory) < np.inf:
        kernel, stiffness = _by_fit(Memory(impedance), time)
    else:
        kernel, stiffness = _by_transform(impedance)
    # Kernels may die away only slowly; fading them out disturbs less than a cut would.
    fade = np.sin(np.pi * np.minimum(1 - time / span, 0.5)) ** 2
    result = Retardation(
        speed=np.array([speed]),
        time=time,
        kernel=(fade[:, None, None] * kernel)[None],
        added_mass_infinite=limits[:1],
        damping_infinite=limits[1:2],
        speed_stiffness=stiffness[None],
        omega=omega[band],
        added_mass=impedance.added_mass[None, band],
        damping=impedance.damping[None, band],
        error=np.zeros(1),
        **Retardation.fields_from(impedance.theory),
    )
    back = np.concatenate(result.coefficients(result.omega))
    return replace(result, error=np.array([impedance.misfit(band, back).max()]))


def _by_transform(impedance: Impedance) -> tuple[np.ndarray, np.ndarray]:
    """The kernel and the speed stiffness, from each M's imaginary part alone.

    The kernel of (M − M∞)/(iω) tends to a constant, which is a stiffness, not a memory.
    """
    omega, loss = impedance.omega, impedance.terms.imag
    step, count = 2 * omega[0], _TAIL * omega.size
    every = step * (np.arange(count) + 0.5)[:, None, None]
    tail = loss[:, -1:] * (omega[-1] / every[omega.size :]) ** 4
    density = -2 / np.pi * step * np.concatenate([loss, tail], axis=1)
    density *= [every, every**0, 1 / every]
    steps = np.arange(count // 2 + 1)[:, None, None]
    sums = np.fft.rfft(density, 2 * count, axis=1)[:, : steps.size]
    sums *= np.exp(-0.5j * np.pi * steps / count)
    rising = sums[2, 0].real - sums[2].real
    lasting = rising[steps.size // 2 :].mean(axis=0)
    kernel = sums[0].real - sums[1].imag + rising - lasting
    return kernel, impedance.limits[2] + lasting


def _by_fit(memory: Memory, time: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The same from a state-space model, which needs no damping at high frequencies."""
    a, b, c = memory.matrices(_GOAL / 2, _STATES)
    poles, residues = partial_fractions(a, b, c)
    kernel = np.tensordot(np.exp(np.outer(time, poles)), residues, 1)
    return kernel.real, memory.stiffness
