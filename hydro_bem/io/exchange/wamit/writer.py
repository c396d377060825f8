"""WAMIT's numeric files .1, .3, .4 and .hst, for a hull at rest.

WAMIT's axes, time factor and headings are ours. We write with a unit length of 1 m,
since readers disagree on its powers.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.io.exchange import reframe
from hydro_bem.io.text.listing import format_numbers, write_lines
from hydro_bem.radiation.result import Coefficients
from hydro_bem.seakeeping.mass import moved
from hydro_bem.seakeeping.result import Response

ZERO_FREQUENCY, INFINITE_FREQUENCY = -1.0, 0.0  # What stands in the column of periods.

# Values of K·L, for the zero-frequency rows. The sections' added mass grows as −ln K in
# the modes that displace water; in three dimensions a slender hull's has ln L in its
# place, which is the same near K·L = 1. The other modes have a true limit.
_DISPLACING, _VANISHING = 1.0, 1e-6


def write(result: Response | Coefficients, paths: dict[str, Path]) -> None:
    """Write the file of each suffix in `paths`, in order of rising period."""
    still: Any = reframe.ascending(reframe.at_rest(result), "omega")
    if isinstance(still, Response):
        still = reframe.ascending(still, "heading")
    waves = np.flatnonzero((still.omega > 0) & np.isfinite(still.omega))
    if not waves.size:
        raise HydroBemError(
            "a WAMIT file needs a frequency between the two limits; add one to omega"
        )
    still = reframe.pick(still, "omega", waves[::-1])
    for suffix, path in paths.items():
        write_lines(path, _lines(still, suffix))


def _lines(still: Any, suffix: str) -> Iterator[str]:
    weight = still.rho * still.g
    if suffix == ".1":
        return _radiation_lines(still)
    if suffix == ".hst":
        return _matrix_lines("", still.stiffness / weight)
    values = still.excitation / weight if suffix == ".3" else still.rao
    return _wave_lines(still, values[0])


def _radiation_lines(still: Response | Coefficients) -> Iterator[str]:
    zero, infinite = _limits(still)
    yield from _matrix_lines(format_numbers(ZERO_FREQUENCY), zero / still.rho)
    yield from _matrix_lines(format_numbers(INFINITE_FREQUENCY), infinite / still.rho)
    # At rest a Response repeats its matrices for each heading.
    mass, damping = (
        matrices.reshape(-1, still.omega.size, 6, 6)[0] / still.rho
        for matrices in (still.added_mass, still.damping)
    )
    for omega, a, b in zip(still.omega, mass, damping, strict=True):
        yield from _matrix_lines(format_numbers(2 * np.pi / omega), a, b / omega)


def _limits(still: Response | Coefficients) -> tuple[np.ndarray, np.ndarray]:
    """Added mass at zero frequency, made finite, and at infinite frequency."""
    hull = still.hull
    omega = np.sqrt(np.array([_DISPLACING, _VANISHING, np.inf]) * still.g / hull.length)
    # About the centreline, where the two kinds of mode do not couple.
    center = still.origin * (1, 0, 1)
    solved = reframe.coefficients_of(replace(still, origin=center), omega)
    displacing, vanishing, infinite = solved.added_mass[0]
    lateral = (reframe.MIRROR < 0) & hull.symmetric
    zero = np.where(np.outer(lateral, lateral), vanishing, displacing)
    return moved(zero, center, still.origin), moved(infinite, center, still.origin)


def _matrix_lines(start: str, *matrices: np.ndarray) -> Iterator[str]:
    for i, j in np.ndindex(6, 6):
        entries = format_numbers(*(matrix.item(i, j) for matrix in matrices))
        yield f"{start}{i + 1:6d}{j + 1:6d}{entries}"


def _wave_lines(still: Response, values: np.ndarray) -> Iterator[str]:
    parts = (np.abs(values), np.angle(values, deg=True), values.real, values.imag)
    table = np.stack(parts, axis=-1)
    for index, omega in enumerate(still.omega):
        for heading, rows in zip(still.heading, table[:, index], strict=True):
            start = format_numbers(2 * np.pi / omega, heading)
            for mode, row in enumerate(rows.tolist(), 1):
                yield f"{start}{mode:6d}{format_numbers(*row)}"
