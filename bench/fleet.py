"""How the time and the memory of a batch grow from 100 hulls to 1000."""

import json
import sys
import time
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

import numpy as np

import hydro_bem as hb
from bench.report import Figure
from bench.startup import python

SMALL, LARGE = 100, 1000
# Means over runs in turn: the best of a few short runs would flatter the small fleet.
_ORDER = (SMALL, SMALL, LARGE) * 2 + (SMALL, SMALL)
_SETTINGS = {"froude": [0.0, 0.15, 0.3]}


def write_fleet(folder: Path, count: int) -> None:
    """Tables of offsets of `count` ships; every hundred span the same proportions."""
    folder.mkdir(parents=True)
    along, angle = np.meshgrid(
        np.linspace(-1, 1, 21), np.linspace(0, np.pi / 2, 17), indexing="ij"
    )
    for number in range(count):
        length = 100 + 0.01 * number
        beam, fullness = 12 + 0.8 * (number % 10), 0.5 + 0.05 * (number // 10 % 10)
        y = beam / 2 * (1 - along**4) * np.sin(angle) ** fullness
        z = -6 * np.cos(angle).round(12) ** fullness
        points = np.column_stack([one.ravel() for one in (along * length / 2, y, z)])
        file = folder / f"ship{number:04}.csv"
        np.savetxt(file, points, "%.5f", ",", header="x,y,z", comments="")


def _run(hulls: Path, results: Path) -> dict[str, float]:
    """Time one batch in this process, which has loaded its kernels beforehand."""
    hb.run_batch(hulls / "ship0000.csv", results / "warm-up", **_SETTINGS)
    start = time.perf_counter()
    report = hb.run_batch(hulls, results, **_SETTINGS)
    seconds = time.perf_counter() - start
    if report.failed or report.reused:
        raise RuntimeError(f"not every hull was computed: {report}")
    return {"seconds": seconds, "memory": peak_memory()}


def peak_memory() -> float:
    """The most that this process has held, MiB."""
    import resource

    # Linux keeps a parent's peak in its child's ru_maxrss, but not in VmHWM.
    status = Path("/proc/self/status")
    if status.exists():
        return float(status.read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure() -> list[Figure]:
    runs: dict[int, list[dict[str, float]]] = {SMALL: [], LARGE: []}
    root = str(Path(__file__).parents[1])
    with TemporaryDirectory() as folder:
        for count in runs:
            write_fleet(Path(folder, str(count)), count)
        for count in _ORDER:
            with TemporaryDirectory() as results:
                hulls = str(Path(folder, str(count)))
                done = python("-m", "bench.fleet", hulls, results, PYTHONPATH=root)
            runs[count].append(json.loads(done.stdout))
    figures = []
    for key, unit, target in (("seconds", "s", 11), ("memory", "MiB", 1.2)):
        small, large = (fmean(run[key] for run in runs[count]) for count in runs)
        name = f"{LARGE} hulls over {SMALL}: {'time' if unit == 's' else 'peak memory'}"
        note = f"{large:.4g} {unit} and {small:.4g} {unit}"
        figures.append(Figure(name, large / small, target, at_least=False, note=note))
    return figures


if __name__ == "__main__":
    print(json.dumps(_run(Path(sys.argv[1]), Path(sys.argv[2]))))
