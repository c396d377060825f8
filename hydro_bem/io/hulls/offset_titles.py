"""What the titles above a table of offsets say of its unit and its sizes."""

from dataclasses import replace

from hydro_bem.io.hulls.offset_grid import Grid
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.text.headings import split_unit
from hydro_bem.io.text.units import LENGTHS

_SIZES = {
    "length": "l|lpp|lbp|length",
    "beam": "b|beam|breadth",
    "design_draft": "t|draft|draught",
}
_SPACING = r"(?:waterlines?|wl)\s+(?:spacing|interval)"


def written_unit(grid: Grid) -> str:
    """The one unit that the titles, the corner or else the labels name."""
    own, others = "half-breadth, offset", "station, waterline, x, z"
    units = [grid.titles.unit("m", own, others), split_unit(grid.corner)[1]]
    units += [label.unit for label in grid.waterlines]
    return next((unit for unit in units if unit in LENGTHS), "")


def _written_size(
    grid: Grid, names: str, unit: str, options: ReadOptions
) -> tuple[float, float] | None:
    """The number that follows one of `names` in the titles, and its unit in metres."""
    size = grid.titles.size(names)
    return size and (size[0], options.metres(grid.table.name, size[1] or unit))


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
