"""A whole seakeeping database, against the same hull's coefficients."""

import warnings

import numpy as np

import hydro_bem as hb
from bench.report import Figure, best_time
from hydro_bem.constants import KNOT

# The wave periods, in seconds, of ShipX's database for the S175.
_PERIODS = np.r_[2:16.1:0.5, 17, 18, 19, 20, 25, 30, 60]


def measure(s175: str | None = None) -> list[Figure]:
    """On the S175 given the path of its .mgf file, else on a ship of its size."""
    if s175:
        hull = hb.load_hull(s175, draft=9.5)
    else:
        hull = hb.load_hull("lewis", length=175, beam=25.4, design_draft=9.5)
    waves = 2 * np.pi / _PERIODS, np.arange(0, 181, 10), KNOT * np.arange(0, 21, 5)
    omega = np.sqrt(np.geomspace(0.01, 6, 52) * 9.81 / hull.draft)
    with warnings.catch_warnings(action="ignore", category=hb.HydroBemWarning):
        database = best_time(lambda: hb.response(hull, *waves, threads=1))
        coefficients = best_time(lambda: hb.coefficients(hull, omega, threads=1))
    note = (
        f"{hull.name}, 5 speeds × 19 headings × {_PERIODS.size} frequencies: "
        f"{database * 1e3:.0f} ms against {coefficients * 1e3:.0f} ms, one thread"
    )
    name = "database over coefficients at 52 frequencies"
    return [Figure(name, database / coefficients, 5.0, at_least=False, note=note)]
