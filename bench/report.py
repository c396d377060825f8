"""What every benchmark reports, and how it is timed."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

# On shared cores a busy spell lasts for seconds, and two are seldom quiet together.
_LEAST_SECONDS, _THREAD_SECONDS = 5.0, 90.0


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
    return _turns(functions, rounds, _LEAST_SECONDS).min(axis=0).tolist()


def two_threads(name: str, run: Callable[..., object]) -> Figure:
    """The gain of `run(threads=2)`, from the best times like every other figure.

    On shared cores a neighbour often slows one core alone. One thread may then have
    the other, and two cannot; the note's median of the rounds includes such spells.
    """
    calls = [partial(run, threads=count) for count in (1, 2)]
    times = 1e3 * _turns(calls, 1, _THREAD_SECONDS)
    (one, two), median = times.min(axis=0), np.median(times[:, 0] / times[:, 1])
    note = f"{one:.3g} and {two:.3g} ms; {median:.2f} in the median round"
    return Figure(f"{name}: speed of two threads over one", one / two, 1.7, True, note)


def _turns(
    functions: Sequence[Callable[[], object]], rounds: int, seconds: float
) -> np.ndarray:
    """(round, function): times for at least so many rounds and seconds."""
    times: list[list[float]] = []
    end = time.perf_counter() + seconds
    while len(times) < rounds or time.perf_counter() < end:
        times.append([best_time(function, 2) for function in functions])
    return np.array(times)


def best_time(function: Callable[[], object], repeats: int = 5) -> float:
    """Shortest wall time of a call, in seconds, after one call to warm up."""
    function()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)
