"""The area curve of a body of revolution, from a table."""

import re

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.io.atomic import PathLike
from hydro_bem.io.hulls.options import UNITS
from hydro_bem.io.text.tables import read_table

_SIZES = {
    "area": ("area", "sectional area", "section area", "s", "a"),
    "radius": ("radius", "r"),
    "diameter": ("diameter", "d"),
}
_SQUARE = re.compile(r"^sq\.?\s*|\^?2$")


def read_area_curve(path: PathLike) -> tuple[np.ndarray, np.ndarray]:
    """Stations, m, and areas, m², from columns of x and area, radius or diameter."""
    table = read_table(path)
    for size, headings in _SIZES.items():
        names = {"x": ("x", "position"), size: headings}
        if table.find_header(names):
            break
    else:
        raise HydroBemError(
            f"{table.name}: no row has the headings x and area, radius or diameter; "
            "put them above the columns"
        )
    columns = table.columns(names)
    along = columns.units["x"] or "m"
    across = _SQUARE.sub("", columns.units[size]) or along
    for unit in (along, across):
        if unit not in UNITS:
            raise HydroBemError(
                f"{table.name}: {unit!r} is not a known unit of length; write m, cm, "
                "mm, ft or in"
            )
    values = columns.values[size]
    if values.min() < 0:
        raise HydroBemError(
            f"{table.name}, line {columns.lines[values.argmin()]}: the {size} is "
            "negative; give zero or more"
        )
    if size != "area":
        values = np.pi * (values if size == "radius" else values / 2) ** 2
    return columns.values["x"] * UNITS[along], values * UNITS[across] ** 2
