"""Lists of points: x, y, z in a table, or station by station in other formats."""

from collections.abc import Sequence

import numpy as np

from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.hull import MAX_STATIONS
from hydro_bem.geometry.lines import Lines, Station
from hydro_bem.geometry.offsets import (
    listed_station,
    parted,
    strays,
    without_zero_offsets,
)
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.tables import Table

X_HEADINGS = ("x", "x position", "position", "longitudinal", "station", "stn")
HEADINGS = {
    "x": X_HEADINGS,
    "y": ("y", "half breadth", "half beam", "half width", "offset", "transverse"),
    "z": ("z", "height", "vertical", "waterline"),
}


def is_point_list(table: Table) -> bool:
    """Whether a table has the headings, or else three full columns of numbers."""
    if table.find_header(HEADINGS):
        return True
    data = [row for row in table.rows[:400] if table.is_data(row) and row.cell(2)]
    three = len(data) > 3 and all(len(row.cells) == 3 for row in data)
    return three and table.value(data[0], 0) is not None


def read_point_list(table: Table, options: ReadOptions) -> Lines:
    """Rows that share an x are one station, in order round it either way."""
    columns = table.columns(HEADINGS, fill_down=["x"])
    common = columns.common_unit("xyz")
    sized = [
        columns.values[key] * options.metres(table.name, columns.units[key] or common)
        for key in "xyz"
    ]
    x, y, z = options.rotation() @ sized + 0.0
    groups = _stations(table.name, x)
    contours = [(y + 1j * z)[rows] for rows in groups]
    lines = [columns.lines[rows] for rows in groups]
    places = [x[rows[0]] for rows in groups]
    stations = listed_stations(table.name, places, contours, lines)
    if _on_waterlines(contours):
        stations = without_zero_offsets(stations)
    return Lines(table.name, stations)


def listed_stations(
    name: str,
    x: Sequence[float],
    contours: Sequence[np.ndarray],
    lines: Sequence[np.ndarray],
) -> tuple[Station, ...]:
    """Stations from contours y + iz, given the line on which each point stands."""
    warn_of_strays(
        name,
        [
            f"line {lines[station][point]} (station x = {x[station]:g})"
            for station, point in strays(np.array(x), contours)
        ],
    )
    return parted(
        [
            listed_station(float(place), contour, f"from line {numbers[0]}")
            for place, contour, numbers in zip(x, contours, lines, strict=True)
        ]
    )


def warn_of_strays(name: str, places: list[str]) -> None:
    """One warning for all the offsets that look like typing errors."""
    if places:
        more = f" and {len(places) - 5} more" if len(places) > 5 else ""
        warn(
            f"{name}: an offset is far out of line with its neighbours at "
            f"{'; '.join(places[:5])}{more}; it is used as it stands, so check it"
        )


def _stations(name: str, x: np.ndarray) -> list[np.ndarray]:
    """The rows of each station. Exports from CAD scatter x in its last digits."""
    order = np.argsort(x, kind="stable")
    breaks = np.flatnonzero(np.diff(x[order]) > 2e-7 * np.ptp(x)) + 1
    if breaks.size >= MAX_STATIONS or breaks.size > max(x.size / 2, 2):
        raise HydroBemError(
            f"{name}: {x.size} points lie at {breaks.size + 1} different x; give all "
            f"the points of a station one x, at up to {MAX_STATIONS} stations, or say "
            "which axis is the bow's"
        )
    return [np.sort(rows) for rows in np.split(order, breaks)]


def _on_waterlines(contours: list[np.ndarray]) -> bool:
    """Whether the list is a table written out: the same heights at every station."""
    heights = [np.unique(contour.imag) for contour in contours]
    return all(np.array_equal(heights[0], other) for other in heights)
