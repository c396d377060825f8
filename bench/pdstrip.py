"""Drive a PDSTRIP program that the user supplies, or time its yardstick."""

import re
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from timeit import timeit

import numpy as np
from scipy.special import exp1

from bench.report import best_time, best_times

FREQUENCIES = 52
_COPIES = 10
# PDSTRIP's fixed frequencies end at K = 50 over its reference draft.
_REFERENCE_DRAFT = 50 / 6
_GRID = np.linspace(-4, -0.01, 400)[:, None] + 1j * np.linspace(0.01, 4, 400)
# PDSTRIP takes as long for a section and frequency as this share of `yardstick`.
YARDSTICK_SHARE = 3460 / _GRID.size


def yardstick() -> None:
    """Work that every machine can do, to stand in for PDSTRIP."""
    exp1(_GRID)


def run(
    program: str, points: np.ndarray, ours: Callable[[], object]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Its seconds for a frequency and ours, its wavenumbers, and (a + b/(iω))/ρ.

    `points` is the port half of a section of unit draft, which `ours` solves too.
    """
    rows = [
        " ".join(f"{value:.7f}" for value in part)
        for part in (points.real, points.imag)
    ]
    sections = "".join(
        f"{x} {points.size} 0\n{rows[0]}\n{rows[1]}\n" for x in range(_COPIES)
    )
    command = str(Path(program).resolve())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "geomet.out").write_text(
            f"{_COPIES} T {_REFERENCE_DRAFT}\n{sections}"
        )
        (folder / "pdstrip.inp").write_text(
            "0 t f f\nbench\n9.81 1 0 -1e6 999\n1 90\ngeomet.out\n"
        )
        theirs = partial(
            subprocess.run, [command], cwd=folder, capture_output=True, check=True
        )
        # Runs of equal length: shorter ones would find quieter moments, and flatter us.
        calls = round(best_time(theirs, 1) / best_time(ours))
        times = best_times(theirs, partial(timeit, ours, number=calls), rounds=2)
        body = (folder / "sectionresults").read_text().split(maxsplit=2)[2:]
        numbers = np.array(re.sub(r"[(),]", " ", "".join(body)).split(), dtype=float)
        if numbers.size < _COPIES * FREQUENCIES * 33:
            reason = (folder / "pdstrip.out").read_text().strip().splitlines()[-1]
            raise SystemExit(f"PDSTRIP did not solve the half section: {reason}")
    # For each frequency: ω, two heading numbers, then 9 + 3 + 3 complex forces.
    table = numbers[: FREQUENCIES * 33].reshape(FREQUENCIES, 33)
    force = table[:, 3:21].copy().view(complex).reshape(-1, 3, 3)
    square = table[:, 0] ** 2
    # Its y and z are opposite to ours, which turns the sway-roll coupling round.
    signs = np.outer([-1, -1, 1], [-1, -1, 1])
    impedance = signs * force / square[:, None, None]
    seconds = np.divide(times, [_COPIES, calls]) / FREQUENCIES
    return seconds, square / 9.81, impedance
