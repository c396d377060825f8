"""VERES's result files: .re1 motions, .re8 wave forces and .re7 matrices.

VERES points x aft and y to starboard, calls head seas 0°, takes its origin in the
waterline at the centre of gravity, and counts encounter frequencies as positive.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from hydro_bem import __version__
from hydro_bem.errors import HydroBemError
from hydro_bem.io.exchange import reframe
from hydro_bem.io.text.listing import format_numbers, write_lines
from hydro_bem.seakeeping.result import Response

SIGNS = np.array([-1, -1, 1, -1, -1, 1])
MATRIX_SIGNS = np.outer(SIGNS, SIGNS)
VERSION_2 = (-1, 2)
TEXT_LINES = 6

_TITLES = {
    ".re1": "MOTION TRANSFER FUNCTIONS",
    ".re7": "HYDRODYNAMIC COEFFICIENTS (Version 2)",
    ".re8": "WAVE EXCITATION FORCE TRANSFER FUNCTIONS",
}

Case = tuple[int, int, int]


def turn_heading(heading: np.ndarray) -> np.ndarray:
    """VERES's headings from ours, or ours from VERES's, in degrees."""
    return (heading + 180) % 360


def turn_amplitudes(values: np.ndarray, encounter: np.ndarray) -> np.ndarray:
    """VERES's (..., mode) amplitudes from ours, or ours from VERES's."""
    return SIGNS * np.where(encounter[..., None] < 0, values.conj(), values)


def prepare(result: Response, files: Collection[str]) -> Response:
    """The result about VERES's origin, at its headings."""
    if np.isfinite(result.water_depth):
        raise HydroBemError(
            f"VERES's files cannot hold a water depth of {result.water_depth:g} m, and "
            "their readers take it to be deep; choose .nc, .mat or WAMIT's files"
        )
    result = reframe.about(result, (result.mass.center[0], 0, 0))
    # VERES's readers expect 0° to 180°, which for us is the other side of the ship.
    if reframe.is_symmetric(result) and (result.heading % 360 <= 180).all():
        result = reframe.mirrored(result)
    result = replace(result, heading=turn_heading(result.heading))
    return reframe.ascending(result, "speed", "heading", "omega")


def write(result: Response, paths: dict[str, Path]) -> None:
    """Write the file of each suffix in `paths`."""
    for suffix, path in paths.items():
        write_lines(path, _lines(result, suffix))


def _lines(result: Response, suffix: str) -> Iterator[str]:
    hull, (x, _, z) = result.hull, result.mass.center
    yield f" {_TITLES[suffix]} - hydro-bem {__version__}"
    yield f" Run name: {result.theory}"
    yield f" Ship name: {' '.join(hull.name.split())}"
    yield " Loading condition description:"
    yield " "
    yield " In the layout and conventions of VERES"
    yield format_numbers(result.rho, result.g)
    yield format_numbers(hull.length, hull.beam, hull.draft)
    yield format_numbers(hull.midship - x, hull.draft + z)
    if suffix == ".re7":
        yield _integers(*VERSION_2)
    yield _integers(*result.rao.shape)
    if suffix == ".re7":
        yield from _matrix_lines(result.mass_matrix)
    block = _matrices(result) if suffix == ".re7" else _amplitudes(result, suffix)
    for i, speed in enumerate(result.speed):
        yield format_numbers(speed, 0, 0, hull.midship - x, hull.draft)
        for j, heading in enumerate(result.heading):
            yield format_numbers(heading)
            for k, omega in enumerate(result.omega):
                yield format_numbers(omega)
                yield from block((i, j, k))


def _amplitudes(result: Response, suffix: str) -> Callable[[Case], list[str]]:
    ours = result.rao if suffix == ".re1" else result.excitation
    values = turn_amplitudes(ours, result.solved_omega)
    return lambda case: [
        f"{mode:3d}{format_numbers(value.real, value.imag)}"
        for mode, value in enumerate(values[case].tolist(), 1)
    ]


def _matrices(result: Response) -> Callable[[Case], list[str]]:
    # Linear roll damping has a place of its own, and MSS looks for it only there.
    extra = result.extra_damping.copy()
    roll, extra[3, 3] = extra[3, 3], 0
    no_extra_mass = _matrix_lines(np.zeros((6, 6)))
    constant = _matrix_lines(extra, result.stiffness, result.extra_stiffness)
    return lambda case: [
        *_matrix_lines(result.added_mass[case]),
        *no_extra_mass,
        *_matrix_lines(result.damping[case]),
        *constant,
        format_numbers(roll, 0, 0),
    ]


def _matrix_lines(*matrices: np.ndarray) -> list[str]:
    rows = (MATRIX_SIGNS * np.array(matrices)).reshape(-1, 6)
    return [format_numbers(*row) for row in rows.tolist()]


def _integers(*values: int) -> str:
    return "".join(f" {value:5d}" for value in values)
