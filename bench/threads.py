"""Two threads against one, on a hull whose sections all differ."""

from functools import partial

import numpy as np

import hydro_bem as hb
from bench.report import Figure, best_times
from tests.references.measures import omega_of


def measure() -> list[Figure]:
    x = np.linspace(-1, 0.95, 41)
    sections = [
        hb.Section.lewis(25 * (1.05 - place**2), 9.5, 0.95 - 0.3 * place**2)
        for place in x
    ]
    hull, omega = hb.Hull(88 * x, sections), omega_of(np.geomspace(0.01, 6, 52) / 9.5)
    figures = []
    for theory in ("stf", "unified"):
        one, two = (
            partial(hb.coefficients, hull, omega, theory=theory, threads=count)
            for count in (1, 2)
        )
        alone, shared = best_times(one, two, rounds=40)
        difference = max(
            abs(getattr(one(), name) - getattr(two(), name)).max()
            for name in ("added_mass", "damping")
        )
        note = f"41 stations, 52 frequencies: {1e3 * alone:.3g}, {1e3 * shared:.3g} ms"
        figures += [
            Figure(
                f"{theory}: speed of two threads over one",
                alone / shared,
                1.7,
                True,
                note,
            ),
            Figure("greatest difference of the results", difference, 0, False),
        ]
    return figures
