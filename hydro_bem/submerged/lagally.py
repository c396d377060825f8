"""Sway and yaw damping from the Lagally theorem; docs/submerged.md derives both."""

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.submerged import waves
from hydro_bem.submerged.body import Body, Transforms
from hydro_bem.submerged.lamb import LambCoefficients

MAX_WAVES = 50_000  # along the body


def wave_damping(
    body: Body,
    inertia: LambCoefficients,
    depth: float,
    omega: np.ndarray,
    speed: np.ndarray,
    g: float,
) -> np.ndarray:
    """Sway and yaw damping over the density, (2, speed, omega), at speeds ≥ 0."""
    speeds, frequencies = speed.tolist(), omega.tolist()
    steady = [waves.steady_intervals(u, depth, g) for u in speeds]
    unsteady = [[waves.intervals(w, u, depth, g) for w in frequencies] for u in speeds]
    transforms = body.transforms(_reach([steady, *unsteady], body.length))
    damping = np.zeros((2, speed.size, omega.size))
    for row, u in enumerate(speeds):
        if steady[row]:
            pattern = waves.sample(steady[row], 0.0, u, depth, body.length, g)
            damping[:, row] = u * _steady(pattern, transforms, inertia)[:, None]
        for column, (w, ranges) in enumerate(
            zip(frequencies, unsteady[row], strict=True)
        ):
            if ranges:
                pattern = waves.sample(ranges, w, u, depth, body.length, g)
                damping[:, row, column] += _radiated(pattern, transforms, inertia, w, u)
    return damping


def strip_damping(body: Body, depth: float, omega: np.ndarray, g: float) -> np.ndarray:
    """Sway and yaw damping over the density, (2, omega), with a doublet per strip."""
    x, area = body.samples()
    squares = body.length * np.array([np.mean(area**2), np.mean((x * area) ** 2)])
    return np.outer(squares, doublet_damping(omega, depth, g))


def doublet_damping(omega: np.ndarray, depth: float, g: float) -> np.ndarray:
    """Sway or heave damping of a deep circle over density × area², per unit length."""
    omega = np.where(np.isinf(omega), 0.0, omega)  # no waves at either limit
    wavenumber = omega**2 / g
    return 4 * omega * wavenumber**2 * np.exp(-2 * wavenumber * depth)


def _reach(rows: list[list[list[waves.Interval]]], length: float) -> float:
    """The greatest |α| in any range."""
    ends = [
        abs(end) for row in rows for ranges in row for pair in ranges for end in pair
    ]
    reach = max(ends, default=0.0)
    if reach * length > 2 * np.pi * MAX_WAVES:
        raise HydroBemError(
            f"the body is {reach * length / (2 * np.pi):.3g} waves long, past the "
            f"limit of {MAX_WAVES}; give its length and depth in the same unit, metres"
        )
    return reach


def _radiated(
    pattern: waves.Waves,
    transforms: Transforms,
    inertia: LambCoefficients,
    omega: float,
    speed: float,
) -> np.ndarray:
    """The waves of the oscillation, acting on the body as it advances."""
    axial, lateral, rotational = inertia
    area, first, _ = transforms(pattern.along)
    convection = (1 + axial) * speed * pattern.along
    sway = ((1 + lateral) * omega - convection) * np.abs(area) ** 2
    yaw = ((1 + rotational) * omega - convection) * np.abs(first) ** 2
    munk = (lateral - axial) * speed * (first * area.conj()).imag
    terms = np.array([(1 + lateral) * sway, (1 + rotational) * (yaw + munk)])
    return terms @ pattern.weight


def _steady(
    pattern: waves.Waves, transforms: Transforms, inertia: LambCoefficients
) -> np.ndarray:
    """The steady waves, acting on the body as it oscillates; per unit speed."""
    axial, lateral, rotational = inertia
    along, across, weight = pattern
    area, first, second = transforms(along)
    sway = -(1 + lateral) * along * np.abs(area) ** 2
    yaw = -(1 + rotational) * along * (area * second.conj()).real
    slope = np.divide(along, across, out=np.zeros_like(along), where=across > 0)
    munk = (rotational - axial) * slope**2 * (area * first.conj()).imag
    # The pattern holds α > 0 only, and each term is even in α.
    return 2 * (1 + axial) * np.array([sway, yaw + munk]) @ weight
