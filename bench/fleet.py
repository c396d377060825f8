"""How the time and the memory of a batch grow from 100 hulls to 1000."""

import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import hydro_bem as hb
from bench.batches import LARGE, SMALL, growth, repeated, timed
from bench.report import Figure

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


def _run(hulls: Path, results: Path) -> None:
    """One batch in this process, which loads its kernels beforehand."""
    hb.run_batch(hulls / "ship0000.csv", results / "warm-up", **_SETTINGS)
    with timed() as progress:
        report = hb.run_batch(hulls, results, progress=progress, **_SETTINGS)
    if report.failed or report.reused:
        raise RuntimeError(f"not every hull was computed: {report}")


def measure() -> list[Figure]:
    with TemporaryDirectory() as folder:
        runs = []
        for count in (SMALL, LARGE):
            write_fleet(hulls := Path(folder, str(count)), count)
            runs.append([str(hulls)])
        return growth("hulls", *repeated("bench.fleet", 3, *runs))


if __name__ == "__main__":
    warnings.simplefilter("ignore", hb.HydroBemWarning)
    _run(Path(sys.argv[1]), Path(sys.argv[2]))
