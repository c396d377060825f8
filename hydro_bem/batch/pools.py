"""Two places to do the work, behind one interface: threads here, or a Dask cluster."""

from collections.abc import Iterator
from concurrent import futures
from contextlib import ExitStack, contextmanager
from typing import Any

from hydro_bem.batch.work import Outcome, Task, perform
from hydro_bem.errors import HydroBemError, warn
from hydro_bem.options.failures import describe
from hydro_bem.threads import thread_count

# One task for each thread to work on, and one to take next.
_TASKS_PER_THREAD = 2


class LocalPool:
    """Threads of this process: nothing to start, and none outlives a killed run."""

    def __init__(self, executor: futures.Executor, threads: int, jobs: int) -> None:
        self.executor, self.threads = executor, threads
        self.threads_per_task = max(threads // max(jobs, 1), 1)

    def capacity(self) -> int:
        """How many tasks may be in flight."""
        return _TASKS_PER_THREAD * self.threads

    def submit(self, task: Task) -> Any:
        return self.executor.submit(perform, task)

    def finished(self, pending: list[Any]) -> list[tuple[Any, Outcome]]:
        """Wait for some of these futures, and give each with its outcome."""
        done = futures.wait(pending, return_when=futures.FIRST_COMPLETED).done
        return [(future, future.result()) for future in done]


class ClusterPool:
    """The workers of a `dask.distributed` client. Methods are as in `LocalPool`."""

    threads_per_task = 1

    def __init__(self, client: Any) -> None:
        self.client = client
        if not client.nthreads():
            warn("the Dask scheduler has no workers yet; the batch waits for one")

    def capacity(self) -> int:
        # Asked afresh each time, since clusters grow and shrink.
        with self._connected():
            return _TASKS_PER_THREAD * max(sum(self.client.nthreads().values()), 1)

    def submit(self, task: Task) -> Any:
        import dask

        # A mesh is meant to travel inside its task, however large.
        quiet = {"distributed.admin.large-graph-warning-threshold": "1 TB"}
        with self._connected(), dask.config.set(quiet):
            return self.client.submit(perform, task, pure=False)

    def finished(self, pending: list[Any]) -> list[tuple[Any, Outcome]]:
        from distributed import as_completed

        with self._connected():
            done = as_completed(pending, loop=self.client.loop).next_batch()
            return [(future, self._outcome(future)) for future in done]

    def _outcome(self, future: Any) -> Outcome:
        if future.status == "error":
            # The task catches its own errors, so the worker died or lacks hydro-bem.
            return Outcome(
                error=f"Dask could not run it: {describe(future.exception())}"
            )
        return future.result()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            raise HydroBemError(
                f"the Dask scheduler stopped serving the batch ({describe(error)}); "
                "finished cases are kept, so run the batch again to resume"
            ) from error


Pool = LocalPool | ClusterPool


@contextmanager
def open_pool(scheduler: Any, threads: int | None, jobs: int) -> Iterator[Pool]:
    """Local threads, or the cluster of a scheduler's address or of a Dask client."""
    with ExitStack() as stack:
        if scheduler is None:
            count = thread_count(threads)
            executor = futures.ThreadPoolExecutor(count, "hydro-bem")
            stack.callback(executor.shutdown, cancel_futures=True)
            yield LocalPool(executor, count, jobs)
        elif hasattr(scheduler, "nthreads"):
            yield ClusterPool(scheduler)
        else:
            yield ClusterPool(stack.enter_context(_connect(scheduler)))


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
