"""The time and memory of whole batches, each in a process of its own.

No long run escapes the busy spells of shared cores. So each is repeated, and for each
hundred of its cases the best time counts.
"""

import json
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from bench.report import Figure
from hydro_bem.threads import Progress

ROOT = Path(__file__).parents[1]
SMALL, LARGE = 100, 1000


class Run(NamedTuple):
    """Its best seconds, the most memory that it held in MiB, and its mean seconds."""

    seconds: float
    memory: float
    mean: float


def repeated(module: str, rounds: int, *runs: list[str]) -> list[Run]:
    """Time what `module` does inside `timed`, for each list of arguments in turn.

    An empty folder is given as a last argument.
    """
    each = [[_once(module, given) for given in runs] for _ in range(rounds)]
    return [
        Run(one[:, 1:].min(axis=0).sum(), one[:, 0].max(), one[:, 1:].sum() / rounds)
        for one in map(np.array, zip(*each, strict=True))
    ]


@contextmanager
def timed() -> Iterator[Progress]:
    """In a process that `repeated` started: the work that counts, and its progress."""
    marks = [time.perf_counter()]

    def progress(done: int, total: int) -> None:
        if done % SMALL == 0 and done < total:
            marks.append(time.perf_counter())

    yield progress
    stretches = np.diff([*marks, time.perf_counter()])
    print(json.dumps([_peak_memory(), *stretches]))


def growth(what: str, small: Run, large: Run) -> list[Figure]:
    """The time and the peak memory of a large batch over those of a small one."""
    figures, kinds = [], (("time", "s", 11), ("peak memory", "MiB", 1.2))
    for (kind, unit, target), few, many in zip(kinds, small, large, strict=False):
        name = f"{LARGE} {what} over {SMALL}: {kind}"
        note = f"{many:.4g} {unit} and {few:.4g} {unit}"
        figures.append(Figure(name, many / few, target, at_least=False, note=note))
    return figures


def _once(module: str, arguments: list[str]) -> list[float]:
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", module, *arguments, folder]
        return json.loads(subprocess.check_output(command, cwd=ROOT))


def _peak_memory() -> float:
    import resource

    # Linux keeps a parent's peak in its child's ru_maxrss, but not in VmHWM.
    status = Path("/proc/self/status")
    if status.exists():
        return float(status.read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
