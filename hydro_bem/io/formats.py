"""Save any result in the format that its file name asks for.

Another program's format is a module of `exchange`. Its `prepare` computes what the
program needs beyond the result, and its `write` only writes that.
"""

import os
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.errors import HydroBemError, warn
from hydro_bem.io.atomic import PathLike, as_path, atomic_paths, check_writable
from hydro_bem.io.store import dimensionless as scaling
from hydro_bem.io.store import files as store
from hydro_bem.results import Result


class Format(NamedTuple):
    """One kind of output.

    Attributes:
        files: Their suffixes; an entry without a leading dot is a whole file name.
        module: Its writer in `exchange`. Our own formats have none, and hold anything.
        at_rest: The name of the program, if its files cannot hold forward speed.
    """

    files: tuple[str, ...]
    module: str = ""
    at_rest: str = ""

    def holds(self, file: str, kind: str) -> bool:
        """Whether one of the files can be written from this class of result."""
        return (
            not self.module
            or kind == "Response"
            or (kind, file) == ("Coefficients", ".1")
        )


# A suffix alone means the first format that has it.
FORMATS = {
    "netcdf": Format((".nc",)),
    "json": Format((".json",)),
    "csv": Format((".csv",)),
    "wamit": Format((".1", ".3", ".4", ".hst"), "wamit.writer", "WAMIT"),
    "veres": Format((".re1", ".re7", ".re8"), "veres.writer"),
    "mss": Format((".mat",), "mss"),
    "wecsim": Format((".nc", "Hydrostatics.dat", "KH.dat"), "wecsim", "WEC-Sim"),
}
_SUFFIXES = {
    file: next(name for name in FORMATS if file in FORMATS[name].files)
    for one in FORMATS.values()
    for file in one.files
    if file.startswith(".")
}


class Output(NamedTuple):
    """A format, and the path of each of its files that is to be written."""

    format: str
    paths: dict[str, Path]


def check_output(
    path: PathLike,
    result_type: type[Result] | str,
    *,
    format: str | None = None,
    dimensionless: bool = False,
    speed: ArrayLike | None = None,
) -> Output:
    """Raise now what `save` would raise for this path, before anything is computed.

    `result_type` is a class of result or its name; `speed` lists its speeds.
    """
    kind = result_type if isinstance(result_type, str) else result_type.__name__
    file = as_path(path)
    if os.path.split(path)[1] in ("", ".", ".."):
        raise HydroBemError(f"cannot write '{path}': it is a folder; add a file's name")
    output = _choose(file, format, kind)
    chosen = FORMATS[output.format]
    if dimensionless and chosen.module:
        raise HydroBemError(
            f"cannot write {path} dimensionless, since {output.format} fixes "
            "its own units; choose .nc, .json or .csv"
        )
    if dimensionless:
        scaling.check(kind)
    if chosen.at_rest and speed is not None and np.all(speed):
        raise HydroBemError(
            f"cannot write {path}: {chosen.at_rest} files cannot hold forward "
            "speed; compute at speed 0, or choose .nc, .mat or VERES's .re1, .re7, .re8"
        )
    for target in output.paths.values():
        check_writable(target)
    return output


def save(
    result: Result,
    path: PathLike,
    *,
    format: str | None = None,
    dimensionless: bool = False,
) -> list[Path]:
    """Write a result, all or nothing, and return the files written.

    Args:
        path: Its suffix chooses the format, and that one file is written: .nc, .json,
            .csv; WAMIT's .1, .3, .4, .hst; VERES's .re1, .re7, .re8; MSS's .mat.
        format: One of `FORMATS`, whatever the suffix. "wamit", "veres" and "wecsim"
            write their whole set of files, named after `path`.
        dimensionless: Divide by the usual scales, in .nc, .json and .csv.
    """
    store.check_result(result)
    speed = getattr(result, "speed", None)
    name, paths = check_output(
        path, type(result), format=format, dimensionless=dimensionless, speed=speed
    )
    chosen = FORMATS[name]
    with atomic_paths(paths.values()) as temporaries:
        if chosen.module:
            writer = import_module(f"hydro_bem.io.exchange.{chosen.module}")
            files = dict(zip(paths, temporaries, strict=True))
            writer.write(writer.prepare(result, files.keys()), files)
        else:
            store.write(result, temporaries[0], name, dimensionless)
        if chosen.at_rest and np.any(speed):
            warn(
                f"{chosen.at_rest} files cannot hold forward speed, so they have the "
                "results at rest only; .nc, .mat and VERES's files hold every speed"
            )
    return list(paths.values())


def _choose(path: Path, format: str | None, kind: str) -> Output:
    suffix = path.suffix.lower()
    if format is None and suffix not in _SUFFIXES:
        fitting = (s for s, name in _SUFFIXES.items() if FORMATS[name].holds(s, kind))
        raise HydroBemError(
            f"cannot tell a format from the name {path}; end it in one of "
            + " ".join(fitting)
        )
    name = _SUFFIXES[suffix] if format is None else format
    name = checks.choice("format", name, FORMATS)
    wanted = (suffix,) if format is None else FORMATS[name].files
    files = [file for file in wanted if FORMATS[name].holds(file, kind)]
    if not files:
        raise HydroBemError(
            f"cannot write {path}: this format takes a hull's mass and motions, from "
            "hb.response or hydro-bem motions; otherwise choose .nc, .json or .csv"
        )
    if len(wanted) == 1:
        return Output(name, {files[0]: path})
    stem = path.stem if suffix in wanted else path.name
    names = {file: stem + file if file.startswith(".") else file for file in files}
    return Output(name, {file: path.parent / one for file, one in names.items()})
