"""Lists of points: x, y, z in a table, or station by station in other formats."""

from collections.abc import Sequence
from itertools import pairwise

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
from hydro_bem.io.text.columns import Columns, Field, find_columns, read_columns
from hydro_bem.io.text.tables import Table

_ALONG = "x, x position, position, longitudinal, station, stn"
HEADINGS = {
    "x": Field(_ALONG, "m", fill_down=True),
    "y": Field("y, half breadth, half beam, half width, offset, transverse", "m"),
    "z": Field("z, height, vertical, waterline", "m"),
}
# Over the length: points this near in x belong to one station, or to a step.
_SCATTER = 5e-5


def is_point_list(table: Table) -> bool:
    """Whether a table has the headings, or else three full columns of numbers."""
    if find_columns(table, HEADINGS):
        return True
    data = [row for row in table.rows[:400] if table.is_data(row) and row.cell(2)]
    three = len(data) > 3 and all(len(row.cells) == 3 for row in data)
    return three and table.value(data[0], 0) is not None


def read_point_list(table: Table, options: ReadOptions) -> Lines:
    """Rows that share an x are one station, in order round it either way."""
    columns = read_columns(table, HEADINGS)
    sized = [in_metres(columns, key, options) for key in "xyz"]
    x, y, z = options.rotation() @ sized + 0.0
    rows_by_station = _stations(table.name, x, z)
    y = _centred(table.name, y, rows_by_station)
    groups = [
        rows
        for station in rows_by_station
        for rows in _passes(station, y, z)[:: -1 if x[0] > x[-1] else 1]
    ]
    contours = [(y + 1j * z)[rows] for rows in groups]
    lines = [columns.lines[rows] for rows in groups]
    places = [x[rows[0]] for rows in groups]
    stations = listed_stations(table.name, places, contours, lines)
    if _on_waterlines(contours):
        stations = without_zero_offsets(stations)
    return Lines(table.name, stations)


def in_metres(columns: Columns, key: str, options: ReadOptions) -> np.ndarray:
    """A column of lengths, in the unit of the file or the options, and to scale."""
    return columns.values[key] * options.metres(columns.name, columns.units[key])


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


def _stations(name: str, x: np.ndarray, z: np.ndarray) -> list[np.ndarray]:
    """The rows of each station. Exports from CAD scatter x in its last digits."""
    slack = _SCATTER * np.ptp(x)
    groups = _runs(np.arange(x.size), x, slack)
    smeared = any(np.ptp(x[rows]) > 10 * slack for rows in groups)
    if smeared or len(groups) > min(MAX_STATIONS, max(x.size / 2 + 1, 3)):
        raise HydroBemError(
            f"{name}: {x.size} points lie at {np.unique(x).size} different x; give all "
            f"the points of a station one x, at up to {MAX_STATIONS} stations, or say "
            "which axis is the bow's"
        )
    stations = []
    for rows in groups:
        pieces = _runs(rows, x, 2e-7 * np.ptp(x))
        is_step = all(_are_two_stations(*pair, z) for pair in pairwise(pieces))
        stations += pieces if is_step else [rows]
    return stations


def _centred(name: str, y: np.ndarray, stations: list[np.ndarray]) -> np.ndarray:
    """Move onto y = 0 a whole hull whose y runs from zero to its beam.

    Mirrored, it would be twin hulls that touch.
    """
    middle, width = (y.min() + y.max()) / 2, np.ptp(y)
    sides = np.array([(y[rows].min(), y[rows].max()) for rows in stations])
    touches = abs(abs(middle) - width / 2) < 0.02 * width
    in_line = np.abs(sides.mean(axis=1) - middle).max() < 0.005 * width
    # Half a box is in line too, but it does not narrow.
    narrows = np.ptp(sides, axis=1).min() < 0.9 * width
    if not (touches and in_line and narrows):
        return y
    warn(
        f"{name}: the hull's centre plane lies at y = {middle:.6g} and was moved to "
        "y = 0; for twin hulls, list both"
    )
    return y - middle


def _runs(rows: np.ndarray, x: np.ndarray, gap: float) -> list[np.ndarray]:
    """Split the rows wherever x jumps by more than `gap`."""
    order = rows[np.argsort(x[rows])]
    breaks = np.flatnonzero(np.diff(x[order]) > gap) + 1
    return [np.sort(run) for run in np.split(order, breaks)]


def _are_two_stations(one: np.ndarray, other: np.ndarray, z: np.ndarray) -> bool:
    """Whether rows at nearly one x are the two sides of a step, and no mere scatter."""
    in_turn = one[-1] < other[0] or other[-1] < one[0]
    overlap = z[one].min() < z[other].max() and z[other].min() < z[one].max()
    return np.array_equal(z[one], z[other]) or bool(in_turn and overlap)


def _passes(rows: np.ndarray, y: np.ndarray, z: np.ndarray) -> list[np.ndarray]:
    """Split a station that is listed twice from the keel up, or down, as at a step."""
    if y[rows].min() < 0 < y[rows].max():
        return [rows]
    for way in (1, -1):
        upwards = rows[::way]
        passes = np.split(upwards, np.flatnonzero(np.diff(z[upwards]) < 0) + 1)
        whole = all(y[run[0]] == 0 and z[run[-1]] == z[rows].max() for run in passes)
        if len(passes) == 2 and whole and all(np.ptp(z[run]) for run in passes):
            first, second = (y[run] + 1j * z[run] for run in passes)
            same = np.array_equal(first, second)
            return [run[::way] for run in passes[::way]][: 1 if same else 2]
    return [rows]


def _on_waterlines(contours: list[np.ndarray]) -> bool:
    """Whether the list is a table written out: the same heights at every station."""
    heights = [np.unique(contour.imag) for contour in contours]
    return all(np.array_equal(heights[0], other) for other in heights)
