"""A design study: variants of one mesh as a batch, beside their bare solves."""

import sys
import warnings
from itertools import product
from pathlib import Path

import numpy as np

import hydro_bem as hb
from bench.batches import LARGE, ROOT, SMALL, growth, repeated, timed
from bench.report import Figure

# Both batches have ten lengths and ten beams, so they span the same shapes.
_FACTORS = np.linspace(0.9, 1.1, 10)
_FROUDE = np.array([0.0, 0.15, 0.26])
_FREQUENCIES = np.linspace(1.0, 10.0, 37)


def _run(mesh: str, count: int, threads: int, folder: Path) -> None:
    """A batch from file to results; with no threads, the solves alone."""
    options = {"draft": 2.5} if mesh.endswith("trawler.stl") else {}
    parent = hb.load_hull(mesh, **options)
    sweep = {
        "length": parent.length * _FACTORS,
        "beam": parent.beam * _FACTORS,
        "draft": parent.draft * (_FACTORS if count == LARGE else np.ones(1)),
    }
    # Imports take 0.6 s, which would flatter the growth from the small batch.
    hb.run_batch(parent, folder / "warm-up", froude=_FROUDE)
    if not threads:
        hulls = [parent.scaled(*sizes) for sizes in product(*sweep.values())]
        with timed():
            while hulls:
                _solve(hulls.pop())
        return
    options |= {"sweep": sweep, "froude": _FROUDE, "threads": threads}
    with timed() as progress:
        report = hb.run_batch(mesh, folder, progress=progress, **options)
    if len(report.computed) != count:
        raise RuntimeError(f"not every variant was computed: {report}")


def _solve(hull: hb.Hull) -> None:
    rate = np.sqrt(9.81 / hull.length)
    hb.coefficients(hull, rate * _FREQUENCIES, rate * hull.length * _FROUDE, threads=1)


def measure(kcs: str | None = None) -> list[Figure]:
    mesh = Path(kcs or ROOT / "meshes/trawler.stl").resolve()
    runs = (SMALL, 0), (SMALL, 1), (LARGE, 1), (LARGE, 2)
    given = ([str(mesh), str(count), str(threads)] for count, threads in runs)
    bare, small, one, two = repeated("bench.study", 5, *given)
    solves, name = bare.seconds * LARGE / SMALL, f"{LARGE} variants of {mesh.name}"
    both = (
        f"{one.seconds:.1f} and {two.seconds:.1f} s; "
        f"{one.mean / two.mean:.2f} from the mean times"
    )
    return [
        Figure(f"{name}: hulls a second on one thread", LARGE / one.seconds),
        Figure("Over their bare solves", one.seconds / solves, 1.5, at_least=False),
        Figure("Two threads over one", one.seconds / two.seconds, 1.7, note=both),
        *growth("variants", small, one),
    ]


if __name__ == "__main__":
    warnings.simplefilter("ignore", hb.HydroBemWarning)
    _, mesh, count, threads, folder = sys.argv
    _run(mesh, int(count), int(threads), Path(folder))
