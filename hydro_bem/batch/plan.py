"""From a description of a batch to its cases, and the files that they need."""

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hydro_bem import __version__
from hydro_bem.batch import case_file, sources
from hydro_bem.batch.case_file import (
    FLOATING_KEYS,
    HULL_KEYS,
    LOADING_KEYS,
    Settings,
    Table,
    known_keys,
    located,
)
from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.hull import Hull
from hydro_bem.io.atomic import as_path
from hydro_bem.options.failures import describe

MAX_CASES = 200_000
KINDS = ("coefficients", "motions")


class Job(NamedTuple):
    """One result file: its kind, of `KINDS`, and all that it is computed from."""

    kind: str
    source: sources.Source
    digest: str
    hull_options: Table
    settings: Settings
    loading: Table


@dataclass
class Case:
    """One hull at one draft in one loading condition; `files` are keyed by kind."""

    name: str
    hull: str
    draft: float | None
    loading: str
    files: dict[str, str] = field(default_factory=dict)
    error: str | None = None


class _Entry(NamedTuple):
    source: sources.Source
    table: Table


def plan(cases: Any, overrides: Table) -> tuple[list[Case], dict[str, Job]]:
    """The cases in order, and the jobs by file name. Cases may share a job."""
    table, base, place = _description(cases)
    with located(place):
        table = case_file.merged(table, overrides)
        common = case_file.coefficient_settings(table)
        settings = {"coefficients": common}
        if motions := case_file.motion_settings(table, common):
            settings["motions"] = motions
        entries = list(_entries(table, base))
        planned: list[Case] = []
        jobs: dict[str, Job] = {}
        for name, entry in zip(_names(entries), entries, strict=True):
            with located(f"hull {name}"):
                for case in _cases(name, entry, settings, jobs):
                    planned.append(case)
                    if len(planned) > MAX_CASES:
                        raise HydroBemError(
                            f"the batch passes the limit of {MAX_CASES} cases; split it"
                        )
        for name, count in Counter(case.name for case in planned).items():
            if count > 1:
                raise HydroBemError(f"two cases are named {name!r}; rename one")
    return planned, jobs


def _description(cases: Any) -> tuple[Table, Path, str]:
    """The top-level table, the folder from which its paths start, and its name."""
    if isinstance(cases, Mapping):
        return dict(cases), Path(), "batch"
    name = str(cases).lower() if isinstance(cases, str | os.PathLike) else ""
    if name.endswith(".toml"):
        return case_file.read_case_file(cases), as_path(cases).parent, str(cases)
    if name.endswith((".json", ".yaml", ".yml")):
        raise HydroBemError(
            f"{cases}: a case file is TOML, named .toml; write lines such as "
            'hulls = ["a.stl", "b.stl"] and draft = [8, 9.5]'
        )
    return {"hulls": cases}, Path(), "batch"


def _listed(value: Any) -> list[Any]:
    single = isinstance(value, str | Mapping) or not isinstance(value, Iterable)
    return [value] if single else list(value)


def _entries(table: Table, base: Path) -> Iterator[_Entry]:
    """Each hull with its own keys, over those that all hulls share."""
    listed = _listed(table.get("hulls", []))
    if not listed:
        raise HydroBemError('there are no hulls; list some, as in hulls = ["wigley3"]')
    shared = {key: table[key] for key in (*HULL_KEYS, "loading") if key in table}
    for number, item in enumerate(listed, 1):
        with located(f"hull {number}"):
            given = item if isinstance(item, Mapping) else {"file": item}
            own = known_keys(given, ("file", "name", "loading", *HULL_KEYS))
            if "file" not in own:
                raise HydroBemError('it has no file; add one, as in file = "ship.stl"')
            for source in sources.expand(own.pop("file"), base):
                yield _Entry(source, _over(shared, own))


def _over(general: Table, particular: Table) -> Table:
    """A draft and a displacement are alternatives, so either one replaces both."""
    if particular.keys() & {"draft", "displacement"}:
        replaced = ("draft", "displacement", "center_of_gravity")
        general = {key: one for key, one in general.items() if key not in replaced}
    return general | particular


def _names(entries: list[_Entry]) -> Iterator[str]:
    """For each hull the shortest name that no other has, or else a numbered one."""
    choices = [_possible_names(*entry) for entry in entries]
    counts = Counter(name for names in choices for name in set(names))
    seen = Counter[str]()
    for names in choices:
        name = next((one for one in names if counts[one] == 1), names[0])
        seen[name] += 1
        yield name if seen[name] == 1 else f"{name} ({seen[name]})"


def _possible_names(source: sources.Source, table: Table) -> list[str]:
    if "name" in table:
        return [str(table["name"])]
    longer = [source.name, str(source)] if isinstance(source, Path) else []
    return [sources.short_name(source), *longer]


def _loadings(table: Table, motions: bool) -> Iterator[tuple[str, Table]]:
    if "loading" not in table:
        yield "", {}
        return
    for number, item in enumerate(_listed(table["loading"]) or [{}], 1):
        with located(f"loading {number}"):
            loading = known_keys(item, LOADING_KEYS)
            name = str(loading.pop("name", f"loading {number}"))
            unused = sorted(loading.keys() - FLOATING_KEYS)
            if unused and not motions:
                raise HydroBemError(
                    f"{unused[0]} matters only for motions; ask for them with a "
                    "[motions] table, or leave it out"
                )
        yield name, loading


def _cases(
    hull: str, entry: _Entry, settings: dict[str, Settings], jobs: dict[str, Job]
) -> Iterator[Case]:
    """The cases of one hull. Their jobs are added to `jobs`."""
    source, table = entry
    digest, error = "", None
    try:
        digest = sources.digest(source)
    except (HydroBemError, OSError) as failure:
        error = describe(failure)
    own = {key: table[key] for key in HULL_KEYS if key in table}
    for label, loading in _loadings(table, "motions" in settings):
        floating = {key: loading[key] for key in FLOATING_KEYS if key in loading}
        mass = {key: loading[key] for key in loading.keys() - FLOATING_KEYS}
        for options in _drafts(source, _over(own, floating)):
            draft = options.get("draft")
            words = hull, "" if draft is None else f"T={draft:.12g}", label
            case = Case(" ".join(filter(None, words)), hull, draft, label, error=error)
            for kind in () if error else settings:
                load = mass if kind == "motions" else {}
                job = Job(kind, source, digest, options, settings[kind], load)
                case.files[kind] = _file_name(job)
                jobs.setdefault(case.files[kind], job)
            yield case


def _drafts(source: sources.Source, options: Table) -> list[Table]:
    if isinstance(source, Hull) and options:
        raise HydroBemError(
            f"{next(iter(options))} does not apply to a Hull, which is loaded already; "
            "give its file instead"
        )
    if "draft" not in options:
        return [options]
    drafts = dict.fromkeys(case_file.numbers("draft", options["draft"]))
    return [options | {"draft": draft} for draft in drafts]


def _file_name(job: Job) -> str:
    """Readable first; then a fingerprint of every input, and of the release."""
    inputs = __version__, job.digest, job.hull_options, vars(job.settings), job.loading
    text = json.dumps(inputs, sort_keys=True, default=_plain)
    fingerprint = hashlib.sha256(text.encode()).hexdigest()[:20]
    name = sources.short_name(job.source)[:60]
    if "draft" in job.hull_options:
        name += f"-T{job.hull_options['draft']:g}"
    stem = re.sub(r"[^A-Za-z0-9.-]+", "_", name).strip(".-")
    return f"{job.kind}/{stem}-{fingerprint}.nc"


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else repr(value)
