"""WAMIT's numeric files .1, .3, .4 and .hst, for a hull at rest.

WAMIT's axes, time factor and headings are ours. We write with a unit length of 1 m,
since readers disagree on its powers.
"""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.io.exchange import completion, needs, reframe
from hydro_bem.io.text.listing import format_numbers, write_lines
from hydro_bem.radiation.result import Coefficients
from hydro_bem.seakeeping.result import Response

LIMIT_PERIODS = (-1.0, 0.0)  # What stands for zero and for infinite frequency.

frequencies = needs.memory_frequencies


class Tables(NamedTuple):
    """A result at rest by rising period, and its added mass at the two limits."""

    still: Any
    limits: tuple[np.ndarray, ...]


def prepare(result: Response | Coefficients, files: Collection[str]) -> Tables:
    """Order a result at rest, and add the headings and limits that the files need."""
    still: Any = reframe.ascending(result, "omega")
    if {".3", ".4"} & {*files}:
        still = completion.whole_circle(still, "a reader of WAMIT's files")
    waves = np.flatnonzero((still.omega > 0) & np.isfinite(still.omega))
    if not waves.size:
        raise HydroBemError(
            "a WAMIT file needs a frequency between the two limits; add one to omega"
        )
    still = reframe.pick(still, "omega", waves[::-1])
    return Tables(still, completion.limits(still) if ".1" in files else ())


def write(tables: Tables, paths: dict[str, Path]) -> None:
    """Write the file of each suffix in `paths`."""
    for suffix, path in paths.items():
        write_lines(path, _lines(tables, suffix))


def _lines(tables: Tables, suffix: str) -> Iterator[str]:
    still = tables.still
    weight = still.rho * still.g
    if suffix == ".1":
        return _radiation_lines(tables)
    if suffix == ".hst":
        return _matrix_lines("", still.stiffness / weight)
    values = still.excitation / weight if suffix == ".3" else still.rao
    return _wave_lines(still, values[0])


def _radiation_lines(tables: Tables) -> Iterator[str]:
    still = tables.still
    for period, limit in zip(LIMIT_PERIODS, tables.limits, strict=True):
        yield from _matrix_lines(format_numbers(period), limit / still.rho)
    # At rest a Response repeats its matrices for each heading.
    mass, damping = (
        matrices.reshape(-1, still.omega.size, 6, 6)[0] / still.rho
        for matrices in (still.added_mass, still.damping)
    )
    for omega, a, b in zip(still.omega, mass, damping, strict=True):
        yield from _matrix_lines(format_numbers(2 * np.pi / omega), a, b / omega)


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
