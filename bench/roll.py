"""A seakeeping database with Ikeda's roll damping, against the plain one."""

import warnings

import hydro_bem as hb
from bench.database import container_ship, database_cases
from bench.report import Figure, best_times


def measure(s175: str | None = None) -> list[Figure]:
    """On the S175 given the path of its .mgf file, else on a ship of its size."""
    hull, waves = container_ship(s175), database_cases()
    keel = hb.BilgeKeel(0.45, hull.midship - 22, hull.midship + 22)
    viscous = {"roll_damping": "ikeda", "bilge_keel": keel}
    with warnings.catch_warnings(action="ignore", category=hb.HydroBemWarning):
        plain, damped = best_times(
            lambda: hb.response(hull, *waves, threads=1),
            lambda: hb.response(hull, *waves, threads=1, **viscous),
            rounds=3,
        )
    note = f"{hull.name}: {damped * 1e3:.0f} ms against {plain * 1e3:.0f} ms"
    name = "database with Ikeda's damping over the plain one"
    return [Figure(name, damped / plain, 2.0, at_least=False, note=note)]
