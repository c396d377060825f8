"""What the titles above a table of offsets say of its unit and its sizes."""

import re
from dataclasses import replace

from hydro_bem.errors import HydroBemError
from hydro_bem.io.hulls.offset_grid import Grid
from hydro_bem.io.hulls.options import UNITS, ReadOptions
from hydro_bem.io.text.numerals import parse_number

_UNIT_IN_TITLE = re.compile(r"(?:[(\[]|\bin\s+|units?\s*[:=]\s*)([a-z]+)\b")
_SIZES = {
    "length": "l|lpp|lbp|length",
    "beam": "b|beam|breadth",
    "design_draft": "t|draft|draught",
}
_SPACING = r"(?:waterlines?|wl)\s+(?:spacing|interval)"
# What follows such a name, as in "L = 120 m" or "B (m): 16".
_SIZE = r"\s*(?:[(\[](\w+)[)\]])?[\s:=]*(\d+(?:[.,]\d+)?)\s*([a-z]*)"


def _titles(grid: Grid) -> str:
    """All that stands above the header, in lower case."""
    rows = [row for row in grid.table.rows[:200] if row.line < grid.header.line]
    return " ".join(cell for row in rows for cell in row.cells).lower()


def written_unit(grid: Grid) -> str:
    """The one unit that the titles, the corner or else the labels name."""
    for units in (
        _UNIT_IN_TITLE.findall(_titles(grid)),
        _UNIT_IN_TITLE.findall(grid.corner.lower()),
        [label.unit for label in grid.waterlines],
    ):
        named = {UNITS[unit]: unit for unit in units if unit in UNITS}
        if len(named) > 1:
            raise HydroBemError(
                f"{grid.table.name}: the headings name both "
                f"{' and '.join(named.values())}, so the half-breadths' unit is in "
                "doubt; name only theirs in the title, and any other in each label"
            )
        if named:
            return named.popitem()[1]
    return ""


def _written_size(
    grid: Grid, names: str, unit: str, options: ReadOptions
) -> tuple[float, float] | None:
    """The number that follows one of `names` in the titles, and its unit in metres."""
    found = re.search(rf"\b(?:{names})\b{_SIZE}", _titles(grid))
    if not found or not (value := parse_number(found[2], grid.table.decimal)):
        return None
    own = next((word for word in found.group(1, 3) if word in UNITS), unit)
    return value, options.metres(grid.table.name, own)


def with_written_sizes(grid: Grid, unit: str, options: ReadOptions) -> ReadOptions:
    """Take L, B and T from the titles, unless they are given as options."""
    written = {
        key: size
        for key, names in _SIZES.items()
        if (size := _written_size(grid, names, unit, options))
    }
    # Where the beam is about 2, offsets up to 1 are simply its halves.
    if len(written) < 3 or abs(written["beam"][0] - 2) < 0.4:
        return options
    sizes: dict = {
        key: getattr(options, key) or value * metres
        for key, (value, metres) in written.items()
    }
    return replace(options, **sizes)


def written_spacing(grid: Grid, unit: str, options: ReadOptions) -> float | None:
    """The distance between waterlines in metres, if the titles give it."""
    size = _written_size(grid, _SPACING, unit, options)
    return size[0] * size[1] if size else None
