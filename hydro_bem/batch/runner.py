"""Run a batch: compute what its folder lacks, and file each result as it arrives."""

from collections.abc import Iterable, Iterator
from concurrent import futures
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydro_bem import __version__
from hydro_bem.batch import sources
from hydro_bem.batch.case_file import Table
from hydro_bem.batch.dataset import open_batch
from hydro_bem.batch.index import write_index
from hydro_bem.batch.plan import KINDS, Case, Job, plan
from hydro_bem.batch.pools import Pool, open_pool, outcome_of
from hydro_bem.batch.work import Outcome, Task
from hydro_bem.errors import HydroBemError, warn
from hydro_bem.io.atomic import PathLike, as_path, atomic_path
from hydro_bem.io.store.files import load
from hydro_bem.options.failures import describe
from hydro_bem.threads import Progress

if TYPE_CHECKING:
    import xarray


@dataclass(frozen=True, repr=False)
class BatchReport:
    """What became of each case, by name.

    Attributes:
        computed: Cases that this run finished.
        reused: Cases that an earlier run had finished, from the same inputs.
        failed: The error of each case that has no result, or only part of it.
        warnings: What this run's cases warned of.
    """

    folder: Path
    computed: tuple[str, ...]
    reused: tuple[str, ...]
    failed: dict[str, str]
    warnings: dict[str, tuple[str, ...]]

    def __repr__(self) -> str:
        return (
            f"BatchReport({str(self.folder)!r}, computed={len(self.computed)}, "
            f"reused={len(self.reused)}, failed={len(self.failed)})"
        )

    def open(
        self, result: str = "coefficients", *, variables: Iterable[str] | None = None
    ) -> "xarray.Dataset":
        """The results as one dataset: see `open_batch`."""
        return open_batch(self.folder, result, variables=variables)


def run_batch(
    cases: Any,
    output: PathLike,
    *,
    scheduler: Any = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **settings: Any,
) -> BatchReport:
    """Compute many hulls, drafts and loading conditions into the folder `output`.

    Results that the folder already holds for the same inputs are kept. A case that
    fails is reported, with one warning for all, and the others go on.

    Args:
        cases: A TOML case file; a dict with the same keys; or just the hulls: a
            folder, a pattern, or a list of files, built-in names and `Hull` objects.
        scheduler: The address of a Dask scheduler, or a `distributed.Client`. By
            default the work is done here.
        threads: How many to use here; by default HYDRO_BEM_THREADS, or all cores.
        progress: Called with the number of result files done and their total.
        settings: Top-level keys of a case file, such as `draft=[8, 9]` or
            `motions={"heading": [135, 180]}`. They replace the file's.
    """
    report = execute(cases, output, scheduler, threads, progress, settings)
    _warn_once(report)
    return report


def execute(
    cases: Any,
    output: PathLike,
    scheduler: Any,
    threads: int | None,
    progress: Progress | None,
    settings: Table,
) -> BatchReport:
    """`run_batch` for a caller that shows the report's errors and warnings itself."""
    if scheduler is not None and threads is not None:
        raise HydroBemError(
            "a cluster's workers have their own threads; give threads or a scheduler"
        )
    planned, jobs = plan(cases, settings)
    folder = _prepare(as_path(output), {job.kind for job in jobs.values()})
    debris = [path for path in folder.glob("*/.partial-*") if path.parent.name in KINDS]
    missing = {file: job for file, job in jobs.items() if not _intact(folder / file)}
    outcomes: dict[str, Outcome] = {}
    with open_pool(scheduler, threads, len(missing)) as pool:
        # Written first, so that even a killed run opens as a dataset.
        write_index(folder, planned)
        for file, outcome in _outcomes(pool, missing):
            if outcome.error is None:
                with atomic_path(folder / file) as temporary:
                    temporary.write_bytes(outcome.data)
            outcomes[file] = outcome._replace(data=b"")
            if progress:
                progress(len(jobs) - len(missing) + len(outcomes), len(jobs))
    report = _report(folder, planned, outcomes)
    write_index(folder, planned)
    for path in debris:
        path.unlink(missing_ok=True)
    return report


def _prepare(folder: Path, kinds: set[str]) -> Path:
    try:
        for path in (folder, *(folder / kind for kind in kinds)):
            path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise HydroBemError(
            f"cannot make the folder {path}: {error.strerror}; choose another output"
        ) from None
    return folder


def _intact(file: Path) -> bool:
    with suppress(HydroBemError):
        return bool(load(file))
    return False


def _outcomes(pool: Pool, jobs: dict[str, Job]) -> Iterator[tuple[str, Outcome]]:
    """Outcomes as they arrive. Only the few jobs in flight hold a hull or a result."""
    waiting = list(reversed(jobs))
    pending: dict[Any, str] = {}
    while waiting or pending:
        for _ in range(min(pool.capacity() - len(pending), len(waiting))):
            file = waiting.pop()
            try:
                source = sources.packed(jobs[file].source, jobs[file].digest)
            except (HydroBemError, OSError) as error:
                yield file, Outcome(error=describe(error))
            else:
                task = Task(jobs[file], source, __version__, pool.threads_per_task)
                pending[pool.submit(task)] = file
        for future in futures.wait(pending, return_when=futures.FIRST_COMPLETED).done:
            yield pending.pop(future), outcome_of(future)


def _report(
    folder: Path, cases: list[Case], outcomes: dict[str, Outcome]
) -> BatchReport:
    """Sort the cases by what became of them, and note each one's error on it."""
    computed: list[str] = []
    reused: list[str] = []
    failed, warnings = {}, {}
    for case in cases:
        own = [outcomes[file] for file in case.files.values() if file in outcomes]
        case.error = case.error or next((one.error for one in own if one.error), None)
        if case.error:
            failed[case.name] = case.error
        else:
            (computed if own else reused).append(case.name)
        if texts := tuple(dict.fromkeys(text for one in own for text in one.warnings)):
            warnings[case.name] = texts
    return BatchReport(folder, tuple(computed), tuple(reused), failed, warnings)


def _warn_once(report: BatchReport) -> None:
    firsts = {name: texts[0] for name, texts in report.warnings.items()}
    total = len(report.computed) + len(report.reused) + len(report.failed)
    lines = []
    for verb, texts in (("failed", report.failed), ("gave warnings", firsts)):
        if texts:
            name, text = next(iter(texts.items()))
            lines.append(f"{len(texts)} of {total} cases {verb}, first {name}: {text}")
    if lines:
        warn(". ".join([*lines, "The batch's report has them all"]))
