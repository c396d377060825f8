"""A ship's weights, from a table of blocks, of point masses or of mass per length."""

from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.hull import Hull
from hydro_bem.io.atomic import PathLike
from hydro_bem.io.text import units
from hydro_bem.io.text.columns import Columns, Field, find_columns, read_columns
from hydro_bem.io.text.tables import read_table
from hydro_bem.seakeeping import Weights

_MASS = Field("mass, weight, m, w", "kg")
_CENTER = "lcg, xcg, xg, x cog, centre, center"
_HEIGHTS = {
    "vcg": Field("vcg, kg", "m", optional=True, either="height"),
    "z": Field("z", "m", optional=True, either="height"),
}
_BLOCKS = {
    "start": Field(
        "start, x start, aft, x aft, aft end, aft limit, from, x from, x1, xa, x min",
        "m",
    ),
    "end": Field(
        "end, x end, fore, x fore, fwd, x fwd, forward, fore end, fwd end, "
        "forward end, fwd limit, fore limit, forward limit, to, x to, x2, xf, x max",
        "m",
    ),
    "mass": _MASS,
    "lcg": Field(_CENTER, "m", optional=True),
    **_HEIGHTS,
}
_PER_LENGTH = (
    "mass per length, weight per length, mass per metre, weight per metre, "
    "mass per meter, weight per meter, mass distribution, weight distribution"
)
_CURVE = {"x": Field("x, position", "m"), "mass": Field(_PER_LENGTH, "kg/m")}
_POINTS = {"x": Field(f"{_CENTER}, x, position", "m"), "mass": _MASS, **_HEIGHTS}


def read_weights(
    path: PathLike, hull: Hull | None = None, *, sheet: str | None = None
) -> Weights:
    """Blocks (start, end, mass), point masses (x, mass), or x and mass per length.

    Blocks may have an `lcg`. They and points may have a height: `z` from the waterline,
    or `vcg` from the baseline of the `hull`. Every x is in the hull's axes.
    """
    table = read_table(path, sheet=sheet)
    fields = next(
        (one for one in (_BLOCKS, _CURVE, _POINTS) if find_columns(table, one)), None
    )
    if fields is None:
        raise HydroBemError(
            f"{table.name}: no row has the headings of weights; give start, end and "
            "mass, or x and mass per length"
        )
    columns = read_columns(table, fields)
    columns.refuse(
        columns.values["mass"] < 0, "the mass is negative; give zero or more"
    )
    # Under a heading such as "weight", only the unit tells kg from kg/m.
    per_length = units.factor(columns.units["mass"], "kg/m")
    if fields is _POINTS and not columns.units["mass"]:
        raise HydroBemError(
            f"{table.name}: the masses could be at points or per length; write their "
            "unit after the heading, such as (t) or (t/m)"
        )
    first = next(row for row in table.rows if row.line == columns.lines[0])
    if fields is _POINTS and len(table.numeric(first)) > len(columns.values) + 1:
        warn(
            f"{table.name}: only x and mass were read; if other columns hold the ends "
            "of blocks, head them start and end"
        )
    if "vcg" in columns and hull is None:
        raise HydroBemError(
            f"{table.name}: its vcg needs a baseline; give the hull too"
        )
    try:
        return _weights(columns, per_length, hull)
    except HydroBemError as error:
        named = str(error).startswith(table.name)
        raise HydroBemError(f"{table.name}: " * (not named) + str(error)) from None


def _weights(columns: Columns, per_length: float | None, hull: Hull | None) -> Weights:
    mass = columns.values["mass"] * per_length if per_length else columns["mass"]
    if "x" in columns and (per_length or columns.fields is _CURVE):
        return Weights.from_curve(columns["x"], mass)
    given = {key: columns[key] for key in columns.values if key != "mass"}
    start, end = (given.get(key, given.get("x", 0.0)) for key in ("start", "end"))
    height = hull.baseline + given["vcg"] if hull and "vcg" in given else given.get("z")
    mass = mass * abs(end - start) if per_length else mass
    return Weights(start, end, mass, center=given.get("lcg"), height=height)
