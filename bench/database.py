"""A whole seakeeping database, against the same hull's coefficients."""

import warnings
from functools import partial
from pathlib import Path

import numpy as np

import hydro_bem as hb
from bench.report import Figure, best_times
from hydro_bem.constants import KNOT

# The wave periods, in seconds, of ShipX's database for the S175.
_PERIODS = np.r_[2:16.1:0.5, 17, 18, 19, 20, 25, 30, 60]
_CATAMARAN = Path(__file__).parents[1] / "meshes/catamaran.obj"


def container_ship(s175: str | None = None) -> hb.Hull:
    """The S175 given the path of its .mgf file, else a ship of its size."""
    if s175:
        return hb.load_hull(s175, draft=9.5)
    return hb.load_hull("lewis", length=175, beam=25.4, design_draft=9.5)


def database_cases() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Frequencies, headings and speeds."""
    return 2 * np.pi / _PERIODS, np.arange(0, 181, 10), KNOT * np.arange(0, 21, 5)


def measure(s175: str | None = None) -> list[Figure]:
    hull, waves = container_ship(s175), database_cases()
    omega = np.sqrt(np.geomspace(0.01, 6, 52) * 9.81 / hull.draft)
    with warnings.catch_warnings(action="ignore", category=hb.HydroBemWarning):
        database, coefficients, twin = best_times(
            partial(hb.response, hull, *waves, theory="stf", threads=1),
            partial(hb.coefficients, hull, omega, theory="stf", threads=1),
            partial(
                hb.response, hb.load_hull(_CATAMARAN), *waves, theory="stf", threads=1
            ),
            rounds=3,
        )
    note = (
        f"{hull.name}, 5 speeds × 19 headings × {_PERIODS.size} frequencies: "
        f"{database * 1e3:.0f} ms against {coefficients * 1e3:.0f} ms, one thread"
    )
    name = "database over coefficients at 52 frequencies"
    twin_name = "the catamaran's database over this hull's"
    return [
        Figure(name, database / coefficients, 5.0, at_least=False, note=note),
        Figure(twin_name, twin / database, 20.0, False, f"{twin * 1e3:.0f} ms"),
    ]
