"""What every benchmark reports, and how it is timed."""

import hashlib
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from hydro_bem.threads import map_threads


@dataclass(frozen=True)
class Figure:
    """A measured value, with the bound that it should keep, if any."""

    name: str
    value: float
    target: float | None = None
    at_least: bool = True
    note: str = ""

    @property
    def met(self) -> bool:
        if self.target is None:
            return True
        return self.value >= self.target if self.at_least else self.value <= self.target


def best_times(*functions: Callable[[], object], rounds: int) -> list[float]:
    """`best_time` of each, taking turns so that a busy spell slows all alike."""
    times = [[best_time(function, 2) for function in functions] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def two_threads(name: str, run: Callable[..., object], rounds: int) -> Figure:
    """The gain of `run(threads=2)`, from the best times like every other figure.

    Shared cores slow two threads more than one. So the note gives the median of the
    rounds too, and the same for work that shares nothing.
    """
    data = bytes(10_000_000)

    def apart(threads: int) -> None:
        map_threads(hashlib.sha512, [data, data], threads)

    calls = [partial(one, threads=count) for one in (run, apart) for count in (1, 2)]
    times = np.array([[best_time(one, 1) for one in calls] for _ in range(rounds)])
    gain, most = np.median(times[:, ::2] / times[:, 1::2], axis=0)
    one, two = 1e3 * times[:, :2].min(axis=0)
    note = f"{one:.3g} and {two:.3g} ms; median {gain:.2f}, and for hashing {most:.2f}"
    return Figure(f"{name}: speed of two threads over one", one / two, 1.7, True, note)


def best_time(function: Callable[[], object], repeats: int = 5) -> float:
    """Shortest wall time of a call, in seconds, after one call to warm up."""
    function()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)
