"""The options of every command that loads a hull, and the loading itself."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypedDict

import click

from hydro_bem.cli import printing
from hydro_bem.cli.groups import group

if TYPE_CHECKING:
    from hydro_bem.geometry.hull import Hull
    from hydro_bem.io.hulls import LoadedHull


class HullOptions(TypedDict, total=False):
    """Those arguments of `load_hull` that the user gave."""

    draft: float
    scale: float
    units: str
    up: str
    bow: str
    trim: float
    heel: float
    displacement: float
    center_of_gravity: tuple[float, float, float]
    length: float
    perpendiculars: tuple[float, float]
    midship: float
    baseline: float
    beam: float
    design_draft: float
    waterline_spacing: float
    mirror: str
    stations: int
    sheet: str


def _option(name: str, text: str, kind: Any = float, **more: Any) -> Callable[..., Any]:
    flag = "--" + name.replace("_", "-")
    return click.option(flag, type=kind, help=text, **more)


_choice = partial(click.Choice, case_sensitive=False)
_AXES = _choice([sign + axis for axis in "xyz" for sign in ("", "+", "-")])
hull_options = group(
    "hull_options",
    _option("draft", "Height of the waterline in the file's own z, after scaling, m."),
    _option("scale", "Multiply every length of the hull by this."),
    _option("units", "The file's unit: m, cm, mm, ft or in.", str, metavar="UNIT"),
    _option("up", "The file's upward axis: z, y...", _AXES, metavar="AXIS"),
    _option("bow", "Where its bow points: x, -x...", _AXES, metavar="AXIS"),
    _option("trim", "Degrees, positive bow down."),
    _option("heel", "Degrees, positive starboard down."),
    _option("displacement", "Float the hull at this mass, kg."),
    _option(
        "center_of_gravity",
        "With --displacement, find trim and heel too; Z is measured like --draft, m.",
        nargs=3,
        metavar="X Y Z",
    ),
    _option(
        "length",
        "Length between perpendiculars, m; sizes numbered stations and built-in hulls.",
    ),
    _option(
        "perpendiculars",
        "Their x, m, which sets the length and midships.",
        nargs=2,
        metavar="AFT FORWARD",
    ),
    _option("midship", "The x of midships, where draft and origin lie, m."),
    _option("baseline", "Height from which KG counts, measured like --draft, m."),
    _option("beam", "Beam of a table of fractions or built-in hull, m."),
    _option("design_draft", "The T of a table of fractions or built-in hull, m."),
    _option("waterline_spacing", "Distance between a table's numbered waterlines, m."),
    _option(
        "mirror",
        "Complete a half or quarter mesh by mirroring these coordinates.",
        _choice(["none", "y", "x", "xy"]),
    ),
    _option("stations", "Number of stations at which to slice a mesh.", int),
    _option("sheet", "The sheet of a workbook.", str, metavar="NAME"),
)


def read_hull(source: str, rho: float, options: HullOptions) -> "LoadedHull":
    """The hull that a command names, with one line of what was understood."""
    from hydro_bem.io.hulls import load_hull

    hull = load_hull(source, rho=rho, **options)
    printing.note(describe(hull, rho))
    return hull


def describe(hull: "Hull", rho: float) -> str:
    """Length, beam, draft and displacement, in water of density `rho`."""
    mass = rho * hull.volume
    amount, unit = (mass / 1000, "t") if mass >= 10_000 else (mass, "kg")
    draft = f"{-hull.baseline:.4g} m"
    if abs(hull.draft + hull.baseline) > 0.01 * hull.draft:
        draft += f" to the baseline and {hull.draft:.4g} m at most"
    return (
        f"{hull.name}: length {hull.length:.5g} m, beam {hull.beam:.4g} m, draft "
        f"{draft}, displacement {float(f'{amount:.4g}'):.10g} {unit}"
    )
