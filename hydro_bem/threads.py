"""Work shared among threads. Kernels release the interpreter lock and use no BLAS."""

import os
import threading
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from hydro_bem.errors import HydroBemError

Item = TypeVar("Item")
Value = TypeVar("Value")
Progress = Callable[[int, int], None]
_VARIABLES = ("HYDRO_BEM_THREADS", "NUMBA_NUM_THREADS")


def thread_count(threads: int | None) -> int:
    """The count asked for, else the environment's, else the usable cores."""
    name, given = "threads", str(threads)
    if threads is None:
        name = next((name for name in _VARIABLES if os.environ.get(name)), "")
        if not name and hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        if not name:
            return os.cpu_count() or 1
        given = os.environ[name].strip()
    if not given.isdecimal() or int(given) < 1:
        raise HydroBemError(f"{name} is {given}; give a whole number, 1 or more")
    return int(given)


def map_threads(
    function: Callable[[Item], Value],
    items: Sequence[Item],
    threads: int | None = None,
    progress: Progress | None = None,
) -> list[Value]:
    """Apply `function` to each item, in order, calling `progress(done, total)`.

    The caller's thread works too, and alone reports progress. No thread outlives the
    call, so the process may fork afterwards. A pool of futures would cost as much for
    each item as a small section takes to solve.
    """
    results: list[Any] = [None] * len(items)
    failures: list[BaseException] = []
    finished: list[int] = []
    queue = iter(range(len(items)))

    def work(report: Progress | None) -> None:
        try:
            while not failures and (index := next(queue, None)) is not None:
                results[index] = function(items[index])
                finished.append(index)
                if report and len(finished) < len(items):
                    report(len(finished), len(items))
        except BaseException as failure:
            # Ctrl-C during a kernel may surface in numba's glue, which wraps it.
            while isinstance(failure, SystemError) and failure.__cause__:
                failure = failure.__cause__
            failures.append(failure)

    extra = min(thread_count(threads), len(items)) - 1
    workers = [threading.Thread(target=work, args=(None,)) for _ in range(extra)]
    for worker in workers:
        worker.start()
    work(progress)
    for worker in workers:
        worker.join()
    if failures:
        raise failures[0]
    if progress:
        progress(len(items), len(items))
    return results


def map_ranges(
    function: Callable[[int, int], object], count: int, threads: int | None = None
) -> None:
    """Call `function(start, stop)` for one range of `count` items on each thread."""
    pieces = min(thread_count(threads), count)
    edges = [count * piece // pieces for piece in range(pieces + 1)]
    map_threads(lambda ends: function(*ends), list(pairwise(edges)), pieces)
