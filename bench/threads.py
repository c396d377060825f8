"""Two threads against one, on a hull whose sections all differ."""

from functools import partial

import numpy as np

import hydro_bem as hb
from bench.report import Figure, two_threads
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
        sweep = partial(hb.coefficients, hull, omega, theory=theory)
        one, two = sweep(threads=1), sweep(threads=2)
        difference = max(
            abs(getattr(one, name) - getattr(two, name)).max()
            for name in ("added_mass", "damping")
        )
        figures += [
            two_threads(f"{theory}, 41 stations at 52 frequencies", sweep),
            Figure("greatest difference of the results", difference, 0, False),
        ]
    return figures
