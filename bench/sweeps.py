"""The cost of a frequency as a sweep grows, and in water of finite depth."""

import warnings
from collections.abc import Callable
from functools import partial
from timeit import timeit

import numpy as np

import hydro_bem as hb
from bench.report import Figure, best_times
from bench.section import FORMS, WAVENUMBER
from tests.references.measures import omega_of


def _omega(count: int, draft: float) -> np.ndarray:
    return omega_of(np.geomspace(0.01, 6, count) / draft)


def _step(name: str, solve: Callable, draft: float) -> list[Figure]:
    """At 64, and at the count where interpolation begins, found by bisection."""
    low, high = 1, 600
    while high - low > 1:
        middle = (low + high) // 2
        omega = _omega(middle, draft)
        found, plain = solve(omega), solve(omega, interpolate=False)
        solved = np.array_equal(found.added_mass, plain.added_mass)
        low, high = (middle, high) if solved else (low, middle)
    figures = []
    for count in (64, low):
        runs = [partial(solve, _omega(n, draft)) for n in (count, count + 1)]
        before, after = best_times(*runs, rounds=15)
        title = f"{name}: a frequency among {count + 1} over one among {count}"
        ratio = after / (count + 1) / (before / count)
        note = "where interpolation begins" if count == low else ""
        figures.append(Figure(title, ratio, 1.25, at_least=False, note=note))
    return figures


def _steps() -> list[Figure]:
    lewis = hb.Section.lewis(2.5, 1, 0.95)
    twin = hb.Section([1, 1.1, 1.9, 2], [0, -1, -1, 0])
    hull = hb.load_hull("lewis", length=175, beam=25.4, design_draft=9.5)
    coefficients = partial(hb.coefficients, hull, theory="stf", threads=1)
    return [
        *_step("section", partial(hb.solve_section, lewis), 1.0),
        *_step("twin section", partial(hb.solve_section, twin), 1.0),
        *_step("hull", coefficients, hull.draft),
    ]


def _depths() -> list[Figure]:
    sections = [hb.Section.lewis(2 * beam, 1, area) for beam, area in FORMS]
    omega, depths = omega_of(WAVENUMBER), (1.1, 1.5, 4.0)

    def solve(depth: float) -> None:
        for section in sections:
            hb.solve_section(section, omega, water_depth=depth)

    runs = [partial(timeit, partial(solve, h), number=10) for h in (np.inf, *depths)]
    deep, *times = best_times(*runs, rounds=5)
    return [
        Figure(f"{depth:g} drafts of water over deep water", time / deep, 3, False)
        for depth, time in zip(depths, times, strict=True)
    ]


def measure() -> list[Figure]:
    with warnings.catch_warnings(action="ignore", category=hb.HydroBemWarning):
        return [*_steps(), *_depths()]
