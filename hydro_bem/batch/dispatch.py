"""Hand the jobs to a pool, a few at a time, and each sweep's parent only once."""

from collections import Counter
from collections.abc import Generator
from concurrent import futures
from contextlib import ExitStack, closing
from typing import Any

from hydro_bem import __version__
from hydro_bem.batch import sources
from hydro_bem.batch.plan import Job
from hydro_bem.batch.pools import Pool, outcome_of
from hydro_bem.batch.settings import fingerprint
from hydro_bem.batch.work import Outcome, Task, attempt, loaded


class _Sources:
    """Prepares each job's source for the journey.

    A parent is read and sliced here for its first job, and shared until its last.
    """

    def __init__(self, pool: Pool, jobs: list[Job]) -> None:
        self.pool = pool
        self.uses = Counter(_parent(job) for job in jobs if job.sweep)
        self.held: dict[str, tuple[Any, Outcome, ExitStack]] = {}

    def take(self, job: Job) -> tuple[Any, Outcome]:
        """The source, and the error and warnings met in getting it."""
        if job.sweep and (held := self.held.get(_parent(job))):
            return held[:2]
        source: Any = None
        with attempt() as reading:
            source = sources.packed(job.source, job.digest)
            if job.sweep:
                source = loaded(job._replace(source=source))
        if job.sweep:
            stack = ExitStack()
            if reading.error is None:
                source = stack.enter_context(self.pool.share(source))
            self.held[_parent(job)] = source, reading, stack
        return source, reading

    def release(self, job: Job) -> None:
        """Note that a job has ended."""
        if job.sweep:
            self.uses[key := _parent(job)] -= 1
            if not self.uses[key]:
                self.held.pop(key)[2].close()

    def close(self) -> None:
        while self.held:
            self.held.popitem()[1][2].close()


def _parent(job: Job) -> str:
    return fingerprint(job.digest, job.hull_options)


def outcomes_of(pool: Pool, jobs: dict[str, Job]) -> Generator[tuple[str, Outcome]]:
    """Outcomes as they arrive. Only the few jobs in flight hold a hull or a result."""
    waiting = list(reversed(jobs))
    pending: dict[futures.Future, tuple[str, Outcome]] = {}
    with closing(_Sources(pool, list(jobs.values()))) as supply:
        while waiting or pending:
            for _ in range(min(pool.capacity() - len(pending), len(waiting))):
                job = jobs[name := waiting.pop()]
                source, reading = supply.take(job)
                if reading.error is None:
                    task = Task(
                        job._replace(source=source), __version__, pool.threads_per_task
                    )
                    pending[pool.submit(task)] = name, reading
                else:
                    supply.release(job)
                    yield name, reading
            for future in futures.wait(pending, None, futures.FIRST_COMPLETED).done:
                (name, reading), outcome = pending.pop(future), outcome_of(future)
                outcome.warnings = reading.warnings + outcome.warnings
                supply.release(jobs[name])
                yield name, outcome
