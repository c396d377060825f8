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
from hydro_bem.errors import one_warning, warn
from hydro_bem.geometry.hull import Hull
from hydro_bem.seakeeping.result import Retardation
from hydro_bem.seakeeping.time_domain.impedance import (
    Impedance,
    causal_theory,
    even_frequencies,
    impedances,
    time_unit,
)
from hydro_bem.settings import Solver, Water
from hydro_bem.threads import Progress

MAX_SPEEDS = 100
# Durations to try, in units of √(L/g), until the error is below the goal.
_DURATIONS, _GOAL, _TOLERATED = (30, 60, 120), 0.005, 0.02
# Wall-sided damping falls as ω⁻³, and is continued so to this many times the range.
_TAIL = 6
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
        theory: By default the hull's, or a causal one where that is not causal.
        hull, speed, origin, transom, rho, g, water_depth, accuracy, method, threads,
            progress: As for `coefficients`.
    """
    water = Water.checked(rho, g, water_depth)
    solver = Solver.checked(accuracy, method, True, threads, progress)
    speed = checks.vector("speed", speed, limit=MAX_SPEEDS)
    model = causal_theory(hull, theory, speed, water, solver, origin, transom)
    given = None if duration is None else [checks.positive("duration", duration)]
    for span in given or time_unit(hull, water.g) * np.array(_DURATIONS):
        found = impedances(model, speed, even_frequencies(model, span))
        each = [
            _at_speed(one, span, value) for one, value in zip(found, speed, strict=True)
        ]
        if (error := max(one.error[0] for one in each)) <= _GOAL:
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
    kernels, lasting = zip(
        *(
            _memory(term.imag, omega, power)
            for power, term in enumerate(impedance.terms)
        ),
        strict=True,
    )
    result = Retardation(
        speed=np.array([speed]),
        time=np.linspace(0, span, len(kernels[0])),
        kernel=np.sum(kernels, axis=0)[None],
        added_mass_infinite=limits[:1],
        damping_infinite=limits[1:2],
        speed_stiffness=limits[2:] + lasting[2],
        omega=omega[band],
        added_mass=impedance.added_mass[None, band],
        damping=impedance.damping[None, band],
        error=np.zeros(1),
        **Retardation.fields_from(impedance.theory),
    )
    back = np.concatenate(result.coefficients(result.omega))
    return replace(result, error=np.array([impedance.misfit(band, back).max()]))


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
