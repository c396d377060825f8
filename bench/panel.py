"""The panel theory beside Capytaine, on two threads, and on a catamaran's database."""

import os
import subprocess
import sys
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import hydro_bem as hb
from bench.report import Figure, best_time, best_times, two_threads
from hydro_bem.validation.measurements import reference_table
from tests.panel import peer
from tests.panel.bodies import WIGLEY

CATAMARAN = Path(__file__).parents[1] / "meshes" / "catamaran.obj"
HEADINGS, DEPTH = [90, 135, 180], 0.5625
# Below the first irregular frequency, so that Capytaine needs no lid.
OMEGA = np.unique(reference_table("wigley3_3d.csv")["omega"])[1:-2]
# Of Capytaine's meshes, which have 4 × rows² panels on a side.
ROWS = 7, 11, 16
# 5 speeds, 19 headings and the 36 periods of ShipX, by the default theory.
DATABASE = f"""
import time, warnings, numpy as np, hydro_bem as hb
warnings.simplefilter("ignore")
hull = hb.load_hull({str(CATAMARAN)!r})
omega = 2 * np.pi / np.r_[2:16.1:0.5, 17, 18, 19, 20, 25, 30, 60]
hb.response(hull, [1.0, 9.0], 150, 5.0, threads=1)
start = time.process_time()
hb.response(hull, omega, np.arange(0, 181, 10), 0.5144 * np.arange(0, 21, 5), threads=1)
print(time.process_time() - start)
"""


def _ours(omega: np.ndarray, depth: float, accuracy: float = 1e-3) -> list[np.ndarray]:
    """As `peer.solved`, with every frequency solved, on a hull not yet panelled."""
    found = hb.response(
        hb.Hull(WIGLEY.x, WIGLEY.sections),
        omega,
        HEADINGS,
        theory="panel",
        rho=1000,
        water_depth=depth,
        accuracy=accuracy,
        interpolate=False,
        threads=1,
    )
    matrices = np.array([found.added_mass[0, 0], found.damping[0, 0]])
    return [np.einsum("aoii->aoi", matrices), found.excitation[0]]


def _tabled(omega: np.ndarray) -> list[np.ndarray]:
    """The same from the reference table."""
    matrices = np.zeros((2, omega.size, 6))
    forces = np.zeros((len(HEADINGS), omega.size, 6), complex)
    for row in reference_table("wigley3_3d.csv"):
        place = omega == row["omega"], row["i"] - 1
        if row["quantity"] == "excitation":
            forces[HEADINGS.index(row["heading"])][place] = (
                row["real"] + 1j * row["imag"]
            )
        elif row["i"] == row["j"]:
            matrices[int(row["quantity"] == "damping")][place] = row["real"]
    return [matrices, forces]


def _error(found: list[np.ndarray], expected: list[np.ndarray]) -> float:
    """The worst of all curves, each over its greatest value."""
    found_curves, curves = np.concatenate(found), np.concatenate(expected)
    peak = np.abs(curves).max(axis=1)
    # Symmetry forbids the other forces, such as yaw in beam seas.
    real = np.concatenate(_tabled(OMEGA)).any(axis=1)
    return float((np.abs(found_curves - curves).max(axis=1)[real] / peak[real]).max())


def _beside_capytaine(
    omega: np.ndarray, depth: float, expected: list[np.ndarray]
) -> Figure:
    """Capytaine gets more panels until it is as accurate, or reaches the last mesh."""
    ours = best_time(partial(_ours, omega, depth), 3)
    goal = _error(_ours(omega, depth), expected)
    peer.solved(peer.wigley(2), omega[:1], HEADINGS, depth)
    for rows in ROWS:
        start = time.perf_counter()
        found = peer.solved(peer.wigley(rows), omega, HEADINGS, depth)
        theirs, error = time.perf_counter() - start, _error(list(found), expected)
        if error <= goal:
            break
    note = (
        f"Wigley III, {omega.size} frequencies, 6 modes, 3 headings: {ours:.2f} s for "
        f"an error of {goal:.1%}; Capytaine {theirs:.1f} s for {error:.1%}, on "
        f"{4 * rows**2} panels a side"
    )
    where = "in deep water" if depth == np.inf else "in finite depth"
    return Figure(
        f"panel's speed over Capytaine {where}", theirs / ours, 10, True, note
    )


def _database(release: str | None) -> Figure:
    def seconds(folder: Path) -> float:
        path = os.pathsep.join([str(folder), str(folder / "kernels")])
        command, environment = (
            [sys.executable, "-c", DATABASE],
            os.environ | {"PYTHONPATH": path},
        )
        return float(subprocess.check_output(command, cwd=folder, env=environment))

    now = seconds(Path(__file__).parents[1])
    if release is None:
        return Figure("seconds for the catamaran's database", now)
    before = seconds(Path(release).resolve())
    note = (
        f"5 speeds × 19 headings × 36 frequencies: {now:.2f} s against {before:.1f} s"
    )
    return Figure(
        "catamaran's database over the first release's", now / before, 1, False, note
    )


def measure(release: str | None = None) -> list[Figure]:
    """`release` is a checkout of version 0.1.0, to time the catamaran against."""
    sweep = partial(hb.coefficients, WIGLEY, np.linspace(1, 12, 52), theory="panel")
    alone = partial(sweep, threads=1)
    one, shallow = best_times(alone, partial(alone, water_depth=DEPTH), rounds=5)
    with warnings.catch_warnings(action="ignore", category=hb.HydroBemWarning):
        # No table holds all these curves in finite depth: a finer mesh stands in.
        finer = _ours(OMEGA, DEPTH, 1e-4)
        peers = [
            _beside_capytaine(OMEGA, np.inf, _tabled(OMEGA)),
            _beside_capytaine(OMEGA, DEPTH, finer),
        ]
    note = f"Wigley III, 52 frequencies: {one:.2f} s on one thread in deep water"
    return [
        *peers,
        two_threads("panel, 52 frequencies", sweep),
        Figure("panel's cost in finite depth over deep", shallow / one, 3, False, note),
        _database(release),
    ]
