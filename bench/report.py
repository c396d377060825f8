"""What every benchmark reports, and how it is timed."""

import time
from collections.abc import Callable
from dataclasses import dataclass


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


def best_time(function: Callable[[], object], repeats: int = 5) -> float:
    """Shortest wall time of a call, in seconds, after one call to warm up."""
    function()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)
