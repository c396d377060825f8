"""What the unified theory, a bottom and the loads cost, against plain strips."""

import warnings
from functools import partial

import numpy as np

import hydro_bem as hb
from bench.database import container_ship, database_cases
from bench.report import Figure, best_times, two_threads


def measure(s175: str | None = None) -> list[Figure]:
    """On one thread but for the last; the ship is that of the `database` benchmark."""
    ship, wigley, cases = (
        container_ship(s175),
        hb.load_hull("wigley3"),
        database_cases(),
    )
    figures = []

    def compare(name: str, target: float, slow: partial, plain: partial) -> None:
        times = best_times(slow, plain, rounds=5)
        note = "{:.1f} ms against {:.1f} ms".format(*np.multiply(times, 1e3))
        figures.append(Figure(name, times[0] / times[1], target, False, note))

    with warnings.catch_warnings(action="ignore", category=hb.HydroBemWarning):
        for hull in (wigley, ship):
            unit = np.sqrt(9.81 / hull.length)
            omega, speed = unit * np.linspace(1, 10, 52), 0.25 * unit * hull.length
            sweep = partial(hb.coefficients, hull, omega, speed, threads=1)
            name = f"{hull.name}: unified over stf, 52 frequencies"
            compare(name, 2.0, partial(sweep, "unified"), partial(sweep, "stf"))
        solve = partial(hb.response, ship, *cases, roll_damping=0.05, threads=1)
        strips = partial(solve, theory="stf")
        compare("unified over stf, a database", 3.0, solve, strips)
        shallow = partial(strips, water_depth=2 * ship.draft)
        compare("stf over a bottom, over deep water, a database", 3.0, shallow, strips)
        loaded = partial(lambda: hb.loads(solve(), threads=1))
        compare(
            "a database with loads at 21 cuts, over the plain one", 2.0, loaded, solve
        )
        return [*figures, two_threads("unified, a database", solve)]
