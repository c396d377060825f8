"""The case file: its keys, and the checks that need no hull."""

import difflib
import inspect
import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY
from hydro_bem.errors import HydroBemError, warn
from hydro_bem.io.atomic import PathLike
from hydro_bem.io.hulls import load_hull
from hydro_bem.io.text.decoding import decode, read_bytes
from hydro_bem.options.conditions import frequencies_of, parse_numbers
from hydro_bem.settings import Solver, Water
from hydro_bem.theories import check_theory

FORMAT_VERSION = 1
MAX_BYTES = 20_000_000

HULL_KEYS = tuple(
    name
    for name in inspect.signature(load_hull).parameters
    if name not in ("source", "rho")
)
FLOATING_KEYS = ("draft", "trim", "heel", "displacement", "center_of_gravity")
MASS_KEYS = ("mass", "center", "gm", "gyradii")
LOADING_KEYS = ("name", *FLOATING_KEYS, *MASS_KEYS, "roll_damping")

_SPEED_KEYS = ("speed", "knots", "froude")
_FREQUENCY_KEYS = ("omega", "period")
_MOTION_KEYS = ("heading", *_FREQUENCY_KEYS, "theory", "transom", "roll_damping")
_TOP_KEYS = (
    *("format", "hulls", "loading", "motions", *_SPEED_KEYS, *_FREQUENCY_KEYS),
    *("theory", "transom", "origin", "rho", "g", "accuracy", "method", *HULL_KEYS),
)


# A table as the user wrote it: checked here, or by the function that its keys name.
Table = dict[str, Any]


@dataclass(frozen=True)
class Settings:
    """The arguments of `coefficients`; `speed_unit` is the key that gave the speeds."""

    speed: list[float]
    speed_unit: str
    omega: list[float] | None
    origin: list[float] | None
    rho: float
    g: float
    accuracy: float
    method: str
    theory: str
    transom: bool


@dataclass(frozen=True)
class MotionSettings(Settings):
    """The arguments of `response`."""

    heading: list[float]
    roll_damping: float


def read_case_file(path: PathLike) -> Table:
    """The tables of a TOML file, in any encoding."""
    data = read_bytes(path, MAX_BYTES)
    if b"\0" not in data and data.decode(errors="ignore").encode() != data:
        warn(
            f"{path}: it is not UTF-8, so names with accents or in other scripts may "
            "be misread; save it as UTF-8"
        )
    try:
        return tomllib.loads(decode(data, str(path)))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise HydroBemError(
            f"{path}: {error}; write TOML, with text in straight quotes, decimal "
            "points, and / between folders"
        ) from None


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place in front of an error's message."""
    try:
        yield
    except HydroBemError as error:
        raise HydroBemError(f"{place}: {error}") from None


def known_keys(table: Any, allowed: Collection[str]) -> Table:
    """A table's entries that have a value, with keys spelt as in Python."""
    if not isinstance(table, Mapping):
        raise HydroBemError(f"{table!r} is no table; give keys with their values")
    entries = {}
    for word, value in table.items():
        key = str(word).lower().replace("-", "_")
        if key not in allowed:
            close = difflib.get_close_matches(key, allowed, 1, 0.75)
            cure = (
                f"write {close[0]}"
                if close
                else (
                    f"use {', '.join(allowed)} here, and put the batch's own keys "
                    "above the first [table]"
                )
            )
            raise HydroBemError(f"unknown key {word!r}; {cure}")
        if value is not None:
            entries[key] = value
    return entries


def merged(table: Table, overrides: Table) -> Table:
    """The top-level keys; a speed in any unit replaces the file's, and so on."""
    base, new = known_keys(table, _TOP_KEYS), known_keys(overrides, _TOP_KEYS)
    if checks.number("format", base.get("format", 1)) > FORMAT_VERSION:
        raise HydroBemError(
            f"its format is {base['format']}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade hydro-bem"
        )
    for group in (_SPEED_KEYS, _FREQUENCY_KEYS):
        if new.keys() & group:
            base = {key: value for key, value in base.items() if key not in group}
    if all(isinstance(one.get("motions"), Mapping) for one in (base, new)):
        new["motions"] = {**base["motions"], **new["motions"]}
    return base | new


def numbers(name: str, value: Any, *, infinite: bool = False) -> list[float]:
    """A number, a list, or a range written as on the command line."""
    if isinstance(value, bool):
        raise HydroBemError(f"{name} is {value}; give a number or a list of them")
    if isinstance(value, str):
        with located(name):
            value = parse_numbers(value)
    return checks.vector(name, value, infinite=infinite).tolist()


def coefficient_settings(table: Table) -> Settings:
    """What the coefficients depend on, besides the hull."""
    unit = _one_of(table, _SPEED_KEYS) or "speed"
    origin = table.get("origin")
    water = Water.checked(table.get("rho", DENSITY), table.get("g", GRAVITY))
    solver = Solver.checked(
        **{k: table[k] for k in ("accuracy", "method") if k in table}
    )
    return Settings(
        numbers(unit, table.get(unit, 0.0)),
        unit,
        _frequencies(table, limits=True),
        None if origin is None else checks.point("origin", origin).tolist(),
        water.rho,
        water.g,
        solver.tolerance,
        solver.method,
        *_theory(table, "ogilvie-tuck"),
    )


def motion_settings(table: Table, common: Settings) -> MotionSettings | None:
    """What the motions depend on besides hull and loading; None if none are asked."""
    asked = table.get("motions", False)
    if asked is False:
        return None
    with located("motions"):
        own = {} if asked is True else known_keys(asked, _MOTION_KEYS)
        waves = [omega for omega in common.omega or () if 0 < omega < np.inf]
        theory, transom = _theory(own if "theory" in own else {**table, **own}, "stf")
        omega = _frequencies(own, limits=False) or waves or None
        return MotionSettings(
            **vars(replace(common, omega=omega, theory=theory, transom=transom)),
            heading=numbers("heading", own.get("heading", 180.0)),
            roll_damping=checks.number("roll_damping", own.get("roll_damping", 0)),
        )


def _one_of(table: Table, keys: Collection[str]) -> str | None:
    given = [key for key in keys if key in table]
    if len(given) > 1:
        raise HydroBemError(f"give either {given[0]} or {given[1]}, not both")
    return given[0] if given else None


def _frequencies(table: Table, limits: bool) -> list[float] | None:
    key = _one_of(table, _FREQUENCY_KEYS)
    if key is None:
        return None
    values = numbers(key, table[key], infinite=True)
    omega = frequencies_of(values) if key == "period" else values
    return checks.frequencies(omega, limits=limits).tolist()


def _theory(table: Table, default: str) -> tuple[str, bool]:
    transom = table.get("transom", False)
    if not isinstance(transom, bool):
        raise HydroBemError(f"transom is {transom!r}; give true or false, unquoted")
    return check_theory(table.get("theory", default), transom), transom
