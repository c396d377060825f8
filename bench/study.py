"""A design study: variants of one mesh as a batch, beside their bare solves."""

import json
import sys
import time
import warnings
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import hydro_bem as hb
from bench.fleet import peak_memory
from bench.report import Figure
from bench.startup import python

ROOT = Path(__file__).parents[1]
# Each has ten lengths and ten beams, so both span the same shapes.
SMALL, LARGE = 100, 1000
_FACTORS = np.linspace(0.9, 1.1, 10)
_FROUDE = np.array([0.0, 0.15, 0.26])
_FREQUENCIES = np.linspace(1.0, 10.0, 37)


def _run(mesh: str, count: int, threads: int, draft: float) -> dict[str, float]:
    """Time a batch from file to results; with no threads, time the solves alone.

    A small batch has the parent's draft times `draft`.
    """
    options = {"draft": 2.5} if mesh.endswith("trawler.stl") else {}
    parent = hb.load_hull(mesh, **options)
    sweep = {
        "length": parent.length * _FACTORS,
        "beam": parent.beam * _FACTORS,
        "draft": parent.draft * (_FACTORS if count == LARGE else np.array([draft])),
    }
    _solve(parent)
    if not threads:
        seconds = sum(_solve(parent.scaled(*one)) for one in product(*sweep.values()))
        return {"seconds": seconds}
    with TemporaryDirectory() as folder:
        # Imports take 0.6 s, which would count ten times over in ten small batches.
        hb.run_batch(parent, Path(folder, "warm-up"), froude=_FROUDE)
        start = time.perf_counter()
        report = hb.run_batch(
            mesh, folder, sweep=sweep, froude=_FROUDE, threads=threads, **options
        )
        seconds = time.perf_counter() - start
    if len(report.computed) != count:
        raise RuntimeError(f"not every variant was computed: {report}")
    return {"seconds": seconds, "memory": peak_memory()}


def _solve(hull: hb.Hull) -> float:
    rate = np.sqrt(9.81 / hull.length)
    start = time.perf_counter()
    hb.coefficients(hull, rate * _FREQUENCIES, rate * hull.length * _FROUDE, threads=1)
    return time.perf_counter() - start


def measure(kcs: str | None = None) -> list[Figure]:
    mesh = kcs or str(ROOT / "meshes/trawler.stl")

    def run(count: int, threads: int, draft: float = 1.0) -> dict[str, float]:
        arguments = mesh, str(count), str(threads), str(draft)
        done = python("-m", "bench.study", *arguments, PYTHONPATH=str(ROOT))
        return json.loads(done.stdout)

    # All else comes before and after the longest run, so that a drift cancels.
    bare, small, one = run(SMALL, 0), run(SMALL, 1), run(LARGE, 1)
    solves = (bare["seconds"] + run(SMALL, 0)["seconds"]) / 2 * LARGE / SMALL
    short = (small["seconds"] + run(SMALL, 1)["seconds"]) / 2
    # Shared cores change their speed within a minute, so the threads take turns.
    turns = [[run(SMALL, n, draft)["seconds"] for n in (1, 2)] for draft in _FACTORS]
    alone, shared = np.sum(turns, axis=0)
    gains = np.divide(*np.transpose(turns))
    spread = f"a draft at a time, which gave {gains.min():.2f} to {gains.max():.2f}"
    seconds, name = one["seconds"], f"{LARGE} variants of {Path(mesh).name}"
    memory = f"{one['memory']:.4g} MiB and {small['memory']:.4g} MiB"
    return [
        Figure(f"{name}: hulls a second on one core", LARGE / seconds),
        Figure("Over their bare solves", seconds / solves, 1.5, at_least=False),
        Figure("Two threads over one", alone / shared, 1.7, note=spread),
        Figure(f"Over {SMALL}: time", seconds / short, 11, at_least=False),
        Figure(
            f"Over {SMALL}: peak memory",
            one["memory"] / small["memory"],
            1.2,
            False,
            memory,
        ),
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore", hb.HydroBemWarning)
    _, mesh, count, threads, draft = sys.argv
    print(json.dumps(_run(mesh, int(count), int(threads), float(draft))))
