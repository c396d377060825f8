"""Save any result in the format that its file name asks for, and load it again."""

import os
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.errors import HydroBemError, warn
from hydro_bem.io.atomic import PathLike, as_path, atomic_paths, check_writable
from hydro_bem.io.store import csv_file, json_file
from hydro_bem.io.store import dimensionless as scaling
from hydro_bem.io.store.flat import Record, flatten, restore
from hydro_bem.io.text.packed import DAMAGE, HDF5_MARK, NETCDF_MARK, read_unpacked
from hydro_bem.results import Result

if TYPE_CHECKING:
    import xarray

# The files of each format; an entry without a leading dot is a whole file name.
_FILES = {
    "netcdf": (".nc",),
    "json": (".json",),
    "csv": (".csv",),
    "wamit": (".1", ".3", ".4", ".hst"),
    "veres": (".re1", ".re7", ".re8"),
    "mss": (".mat",),
    "wecsim": (".nc", "Hydrostatics.dat", "KH.dat"),
}
FORMATS = tuple(_FILES)

_OWN_FORMATS = ("netcdf", "json", "csv")
_AT_REST = {"wamit": "WAMIT", "wecsim": "WEC-Sim"}
_SUFFIXES = {
    suffix: name for name in FORMATS if name != "wecsim" for suffix in _FILES[name]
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
    if dimensionless and output.format not in _OWN_FORMATS:
        raise HydroBemError(
            f"cannot write {path} dimensionless, since {output.format} fixes "
            "its own units; choose .nc, .json or .csv"
        )
    if dimensionless:
        scaling.check(kind)
    if output.format in _AT_REST and speed is not None and np.all(speed):
        raise HydroBemError(
            f"cannot write {path}: {_AT_REST[output.format]} files cannot hold forward "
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
    _check_result(result)
    speed = getattr(result, "speed", None)
    name, paths = check_output(
        path, type(result), format=format, dimensionless=dimensionless, speed=speed
    )
    with atomic_paths(paths.values()) as temporaries:
        if name in _OWN_FORMATS:
            _write_own(name, result, _record(result, dimensionless), temporaries[0])
        else:
            module = f"{name}.writer" if name in ("wamit", "veres") else name
            write: Callable = import_module(f"hydro_bem.io.exchange.{module}").write
            write(result, dict(zip(paths, temporaries, strict=True)))
        if name in _AT_REST and np.any(speed):
            warn(
                f"{_AT_REST[name]} files cannot hold forward speed, so they have the "
                "results at rest only; .nc, .mat and VERES's files hold every speed"
            )
    return list(paths.values())


def load(path: PathLike) -> Result:
    """Restore the result in a NetCDF or JSON file that `save` wrote, in SI units."""
    data = read_unpacked(path)
    try:
        record = _parse(data)
        result = restore(record)
        return scaling.undo(result) if record.dimensionless else result
    except HydroBemError as error:
        raise HydroBemError(f"cannot load {path}: {error}") from None
    except DAMAGE as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise HydroBemError(
            f"cannot load {path}: the file is damaged or cut short ({fault}); "
            "copy or compute it again"
        ) from error


def to_xarray(result: Result, *, dimensionless: bool = False) -> "xarray.Dataset":
    """Label a result's arrays, keeping our conventions and every axis.

    Text and switches, as 0 or 1, become attributes.
    """
    import xarray

    _check_result(result)
    record = _summary(_record(result, dimensionless))
    variables = {
        name: (axes, values.copy(), {"units": units} if units else {})
        for name, (axes, values, units) in (record.arrays | record.labels()).items()
    }
    # NetCDF-4 has no boolean attributes, so xarray could not write the dataset.
    attributes = {
        key: int(value) if isinstance(value, bool) else value
        for key, value in record.values.items()
        if value is not None
    }
    return xarray.Dataset(variables, attrs={"result": record.result} | attributes)


def _check_result(result: object) -> None:
    if not isinstance(result, Result):
        raise HydroBemError(
            f"a {type(result).__name__} is not a result; give first what "
            "hb.coefficients, hb.response or another computation returned"
        )


def _choose(path: Path, format: str | None, kind: str) -> Output:
    suffix = path.suffix.lower()
    if format is None and suffix not in _SUFFIXES:
        raise HydroBemError(
            f"cannot tell a format from the name {path}; end it in one of "
            + " ".join(one for one in _SUFFIXES if _holds(_SUFFIXES[one], one, kind))
        )
    name = (
        _SUFFIXES[suffix] if format is None else checks.choice("format", format, _FILES)
    )
    wanted = (suffix,) if format is None else _FILES[name]
    files = [file for file in wanted if _holds(name, file, kind)]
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


def _holds(name: str, file: str, kind: str) -> bool:
    return (
        name in _OWN_FORMATS
        or kind == "Response"
        or (kind, file) == ("Coefficients", ".1")
    )


def _record(result: Result, dimensionless: bool) -> Record:
    record = flatten(result)
    return scaling.apply(result, record) if dimensionless else record


def _summary(record: Record) -> Record:
    """The record without the contours of its hull or section."""
    shapes = tuple(
        f"{name}."
        for name, kind in record.objects.items()
        if kind in ("Hull", "Section")
    )
    record.arrays = {
        name: variable
        for name, variable in record.arrays.items()
        if not (variable.axes and name.startswith(shapes))
    }
    return record


def _write_own(name: str, result: Result, record: Record, path: Path) -> None:
    if name == "csv":
        record.arrays |= scaling.froude(result)
        csv_file.write(_summary(record), path)
    elif name == "json":
        json_file.write(record, path)
    else:
        from hydro_bem.io.store import netcdf

        netcdf.write(result, record, path)


def _parse(data: bytes) -> Record:
    if data.startswith(NETCDF_MARK):
        from hydro_bem.io.store import netcdf

        return netcdf.read(data)
    if data.startswith(HDF5_MARK):
        raise HydroBemError(
            "it is a NetCDF-4 or HDF5 file, which hydro-bem did not write; "
            "hb.read_database reads Capytaine's"
        )
    # An editor may have added a byte-order mark, or saved the text as UTF-16.
    if data[:64].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
        return json_file.read(data)
    raise HydroBemError(
        "it is neither NetCDF nor JSON; give a .nc or .json file "
        "from hb.save (hb.read_database reads WAMIT's and VERES's files)"
    )
