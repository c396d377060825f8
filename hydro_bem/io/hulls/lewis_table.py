"""A hull as curves of beam, draft and area, from which Lewis sections are made."""

from hydro_bem.geometry.lines import Lines
from hydro_bem.geometry.parametric import lewis_lines
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.point_list import HEADINGS, in_metres
from hydro_bem.io.text.columns import Field, find_columns, read_columns
from hydro_bem.io.text.tables import Table

_FIELDS = {
    "x": HEADINGS["x"],
    "draft": Field("draft, draught, t, d, depth", "m"),
    "half beam": Field("half beam, half breadth", "m", either="beam"),
    "beam": Field("beam, breadth, b, waterline beam, bwl, width", "m", either="beam"),
    "area coefficient": Field("area coefficient, sigma, σ, cs, cx, cm", either="area"),
    "area": Field("area, a, s, section area, sectional area", "m2", either="area"),
}


def is_lewis_table(table: Table) -> bool:
    """Whether it has the headings x, draft, and beam or area, and not x, y and z."""
    fields = {k: f._replace(either=f.either and "size") for k, f in _FIELDS.items()}
    return bool(find_columns(table, fields)) and not find_columns(table, HEADINGS)


def read_lewis_table(table: Table, options: ReadOptions) -> Lines:
    """Lewis forms, with z = 0 at the deepest keel."""
    columns = read_columns(table, _FIELDS)
    x, draft = (in_metres(columns, key, options) for key in ("x", "draft"))
    if "beam" in columns:
        beam = in_metres(columns, "beam", options)
    else:
        beam = 2 * in_metres(columns, "half beam", options)
    if "area" not in columns:
        area = columns["area coefficient"] * beam * draft
    elif columns.units["area"]:
        area = columns["area"] * options.scale**2
    else:
        area = columns["area"] * options.metres(table.name) ** 2
    return lewis_lines(x, beam, draft, area, table.name)
