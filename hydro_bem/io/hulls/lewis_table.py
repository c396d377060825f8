"""A hull as curves of beam, draft and area, from which Lewis sections are made."""

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.lines import Lines
from hydro_bem.geometry.parametric import lewis_lines
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.point_list import X_HEADINGS
from hydro_bem.io.text.tables import Table

HEADINGS = {
    "x": X_HEADINGS,
    "draft": ("draft", "draught", "t", "d", "depth"),
    "beam": ("beam", "breadth", "b", "waterline beam", "bwl", "width"),
    "half beam": ("half beam", "half breadth"),
    "area": ("area", "a", "s", "section area", "sectional area"),
    "area coefficient": ("area coefficient", "sigma", "σ", "cs", "cx", "cm"),
}
_EITHER = ("beam", "half beam", "area", "area coefficient")


def is_lewis_table(table: Table) -> bool:
    """Whether a table has the headings x and draft, and one of beam or area."""
    header = table.find_header(HEADINGS, _EITHER)
    return header is not None and len(header[1]) > 2


def read_lewis_table(table: Table, options: ReadOptions) -> Lines:
    """Lewis forms, with z = 0 at the deepest keel."""
    columns = table.columns(HEADINGS, optional=_EITHER)
    values, units = columns.values, columns.units
    common = columns.common_unit(["x", "draft", "beam", "half beam"])

    def sized(key: str) -> float:
        unit = units[key].removesuffix("2").rstrip("^*").removeprefix("sq").strip(". ")
        return options.metres(table.name, unit or common)

    for pair in (_EITHER[:2], _EITHER[2:]):
        if not values.keys() & pair:
            raise HydroBemError(
                f"{table.name}: Lewis sections need a column of {pair[0]} or of "
                f"{pair[1]}; add one"
            )
    x, draft = (values[key] * sized(key) for key in ("x", "draft"))
    if "half beam" in values:
        beam = 2 * values["half beam"] * sized("half beam")
    else:
        beam = values["beam"] * sized("beam")
    if "area coefficient" in values:
        area = values["area coefficient"] * beam * draft
    else:
        area = values["area"] * sized("area") ** 2
    return lewis_lines(x, beam, draft, area, table.name)
