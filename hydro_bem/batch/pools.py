"""Two places to do the work, behind one interface: threads here, or a Dask cluster."""

from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from hydro_bem.batch.work import Outcome, Task, perform
from hydro_bem.errors import HydroBemError, warn
from hydro_bem.options.failures import describe
from hydro_bem.threads import thread_count

# One task for each thread to work on, and one to take next.
_TASKS_PER_THREAD = 2


class Pool(NamedTuple):
    """An executor, and its number of threads now: clusters grow and shrink."""

    executor: futures.Executor
    threads: Callable[[], int]
    threads_per_task: int = 1

    def capacity(self) -> int:
        """How many tasks may be in flight."""
        with _connected():
            return _TASKS_PER_THREAD * max(self.threads(), 1)

    def submit(self, task: Task) -> futures.Future:
        with _connected():
            return self.executor.submit(perform, task)


def outcome_of(future: futures.Future) -> Outcome:
    """A task catches its own errors, so any other means a dead or unfit worker."""
    with _connected():
        if error := future.exception():
            return Outcome(error=f"Dask could not run it: {describe(error)}")
        return future.result()


@contextmanager
def _connected() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise HydroBemError(
            f"the Dask scheduler stopped serving the batch ({describe(error)}); "
            "finished cases are kept, so run the batch again to resume"
        ) from error


@contextmanager
def open_pool(scheduler: Any, threads: int | None, jobs: int) -> Iterator[Pool]:
    """Local threads, or the cluster of a scheduler's address or of a Dask client."""
    with ExitStack() as stack:
        if scheduler is None:
            # Threads need no start, and none outlives a killed run.
            count = thread_count(threads)
            executor = futures.ThreadPoolExecutor(count, "hydro-bem")
            stack.callback(executor.shutdown, cancel_futures=True)
            yield Pool(executor, lambda: count, max(count // max(jobs, 1), 1))
            return
        client = scheduler
        if not hasattr(client, "nthreads"):
            client = stack.enter_context(_connect(scheduler))
        if not client.nthreads():
            warn("the Dask scheduler has no workers yet; the batch waits for one")
        import dask

        # A mesh is meant to travel inside its task, however large.
        quiet = {"distributed.admin.large-graph-warning-threshold": "1 TB"}
        stack.enter_context(dask.config.set(quiet))
        yield Pool(
            client.get_executor(pure=False), lambda: sum(client.nthreads().values())
        )


def _connect(scheduler: Any) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise HydroBemError(
            "a scheduler needs Dask; install it with pip install 'dask[distributed]'"
        ) from None
    try:
        return Client(scheduler, set_as_default=False)
    except (OSError, TypeError, ValueError) as error:
        raise HydroBemError(
            f"cannot reach the Dask scheduler {scheduler} ({describe(error)}); check "
            "that it runs, and give its address as tcp://HOST:PORT"
        ) from None
