"""The classic table of offsets: half-breadths at stations by waterlines."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.lines import Lines
from hydro_bem.geometry.offsets import listed_station, strays, without_zero_offsets
from hydro_bem.io.hulls.offset_grid import Grid, Label, find_grid, numbered_span
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.point_list import warn_of_strays
from hydro_bem.io.text.headings import split_unit
from hydro_bem.io.text.tables import Table
from hydro_bem.io.text.units import LENGTHS

_NO_HULL = ("", "-", "--", "–", "—", "−")
# No half-breadth is so many times half the beam, flare included.
_IMPOSSIBLE = 1.6
_SIZES = {
    "length": "l|lpp|lbp|length",
    "beam": "b|beam|breadth",
    "design_draft": "t|draft|draught",
}
_SPACING = r"(?:waterlines?|wl)\s+(?:spacing|interval)"


def read_offset_table(table: Table, options: ReadOptions) -> Lines:
    """Half-breadths as lengths, or as fractions of half the beam if that is given."""
    grid = find_grid(table, options)
    order = np.argsort(_values(grid, grid.waterlines, "waterline"))
    offsets = _offsets(grid, order)
    unit, draft = _written_unit(grid), None
    fractions = _looks_like_fractions(grid, offsets)
    if fractions:
        options = _with_written_sizes(grid, unit, options)
    if options.beam is None:
        options.refuse(table.name, "a table without a beam", "design_draft")
        if fractions and not options.units:
            _doubt_lengths(grid, options)
        heights = _heights(grid, unit, options)
        offsets *= options.metres(table.name, unit)
    else:
        draft = options.design_draft or options.draft
        if not draft or draft < 0 or options.length is None:
            raise _needs_sizes(grid)
        heights = draft * _fractional_heights(grid)
        offsets = _mended(grid, offsets, order) * _breadths(grid) * options.beam / 2
    x, midship = _positions(grid, unit, options)
    used = [order[np.isfinite(row[order])] for row in offsets]
    contours = [(row + 1j * heights)[k] for row, k in zip(offsets, used, strict=True)]
    suspects = [grid.place(s, used[s][point]) for s, point in strays(x, contours)]
    warn_of_strays(table.name, suspects)
    stations = [
        listed_station(float(place), contour, f"labelled {label.text}")
        for place, contour, label in zip(x, contours, grid.stations, strict=True)
    ]
    return Lines(table.name, without_zero_offsets(stations), None, midship, draft)


def _values(grid: Grid, labels: list[Label], kind: str) -> np.ndarray:
    values = np.array([label.value for label in labels])
    for index, label in enumerate(labels):
        if label.value in values[:index]:
            raise HydroBemError(
                f"{grid.table.name}: {kind} {label.text} appears twice; keep one table "
                "of half-breadths to a file or sheet, with each label once"
            )
    return values


def _offsets(grid: Grid, order: np.ndarray) -> np.ndarray:
    """Half-breadths (station, waterline), with NaN above the top of a station."""
    offsets = np.full((len(grid.stations), order.size), np.nan)
    for station, waterline in np.ndindex(offsets.shape):
        row, column = grid.at(station, waterline)
        if row.cell(column) not in _NO_HULL:
            offsets[station, waterline] = grid.table.number(row, column, "the offset")
    if np.nanmax(offsets, initial=0) == 0:
        offsets = -offsets
    for station, waterline in np.argwhere(offsets < 0):
        raise HydroBemError(
            f"{grid.table.name}, {grid.place(station, waterline)}: a half-breadth is "
            "negative; correct it"
        )
    broad = 0.3 * np.nanmax(offsets, initial=0)
    for station, values in enumerate(offsets):
        _fill_blanks(grid, station, values, order, broad)
    return offsets


def _fill_blanks(
    grid: Grid, station: int, row: np.ndarray, order: np.ndarray, broad: float
) -> None:
    """A blank is no hull, except above a `broad` offset, where it is past the deck."""
    given = np.flatnonzero(np.isfinite(row[order]))
    for below, above in pairwise(given):
        if above > below + 1 and row[order[[below, above]]].min() > broad:
            raise HydroBemError(
                f"{grid.table.name}, {grid.place(station, order[below + 1])}: an "
                "offset is missing; fill it in, with 0 if there is no hull there"
            )
    has_deck = given.size and row[order[given[-1]]] > broad
    below_deck = order[: given[-1]] if has_deck else order
    row[below_deck] = np.nan_to_num(row[below_deck])


def _lengths(
    grid: Grid, labels: list[Label], unit: str, options: ReadOptions
) -> np.ndarray:
    """Labels as metres; their own unit, if they have one, comes first."""
    own = next((label.unit for label in labels if label.unit), unit)
    sizes = [options.metres(grid.table.name, label.unit or own) for label in labels]
    return np.array([label.value for label in labels]) * sizes


def _heights(grid: Grid, unit: str, options: ReadOptions) -> np.ndarray:
    """The waterlines' heights. WL 0, WL 1, WL 2 may be numbers and not lengths."""
    labels = grid.waterlines
    heights = _lengths(grid, labels, unit, options)
    numbers = np.array([label.value for label in labels])
    steps = np.diff(np.sort(numbers))
    countable = 0.5 <= np.median(steps) <= 1 and not (numbers % 0.25).any()
    if not countable or any(label.unit for label in labels):
        return heights
    if spacing := _written_size(grid, _SPACING, unit, options):
        # Heights too may stand under a note of their spacing.
        agree = np.isclose(np.diff(np.sort(heights)), spacing)
        if agree.all():
            return heights
        if not agree.any():
            return numbers * spacing
    named = any(re.search("w.?l|waterline", label.text.lower()) for label in labels)
    if spacing or (named and steps.size > 2 and (steps == 1).all()):
        warn(
            f"{grid.table.name}: the waterlines, {numbers.min():g} to "
            f"{numbers.max():g}, are taken as heights; if they are just numbered, "
            "label them with their heights or write a title row such as 'waterline "
            "spacing 0.6 m', and otherwise put the unit in a label"
        )
    return heights


def _positions(
    grid: Grid, unit: str, options: ReadOptions
) -> tuple[np.ndarray, float | None]:
    """The x of each station, and that of midships if the stations are numbered."""
    name, numbers = grid.table.name, _values(grid, grid.stations, "station")
    span, corner_unit = numbered_span(grid.stations), split_unit(grid.corner)[1]
    if corner_unit in LENGTHS and not grid.transposed:
        unit = corner_unit
    x = _lengths(grid, grid.stations, unit, options)
    named = np.isnan(numbers).any()
    if options.length is None:
        if named:
            raise HydroBemError(
                f"{name}: the stations are numbered from AP to FP; give the length "
                "between these"
            )
        if (
            span
            and corner_unit not in LENGTHS
            and not grid.corner.lower().startswith("x")
        ):
            warn(
                f"{name}: the stations, 0 to {span:g}, are taken as distances; if they "
                "are just numbered, give the length between perpendiculars"
            )
        return x, None
    if not span and not named and 0.8 < np.ptp(x) / options.length < 1.25:
        return x, None
    first, last = (0.0, span) if span else (np.nanmin(numbers), np.nanmax(numbers))
    shares = (numbers - first) / (last - first) - 0.5
    return (
        _with_perpendiculars(grid, shares, span) if named else shares
    ) * options.length, 0.0


def _with_perpendiculars(
    grid: Grid, shares: np.ndarray, span: float | None
) -> np.ndarray:
    """Put AP and FP at the ends where the table has them, and FP forward."""
    if not span:
        raise HydroBemError(
            f"{grid.table.name}: AP and FP stand among stations that do not run from 0 "
            "to 10 or 20; replace them by numbers"
        )
    numbered = np.flatnonzero(np.isfinite(shares))
    rising = np.sign(shares[numbered[-1]] - shares[numbered[0]])
    forward = 1.0
    for index in np.flatnonzero(np.isnan(shares)):
        shares[index] = rising * (0.5 if index > shares.size / 2 else -0.5)
        is_bow = split_unit(grid.stations[index].text)[0] == "fp"
        forward = np.sign(shares[index]) * (1 if is_bow else -1)
    return shares * forward


def _needs_sizes(grid: Grid) -> HydroBemError:
    return HydroBemError(
        f"{grid.table.name}: a table of fractions needs the ship's size; give length, "
        "beam and draft, in metres"
    )


def _usual_greatest(offsets: np.ndarray) -> float:
    """The greatest offset, were there no typing errors."""
    return float(np.sort(np.nan_to_num(offsets).max(axis=1))[-2])


def _looks_like_fractions(grid: Grid, offsets: np.ndarray) -> bool:
    """Whether offsets run up to about 1, and waterlines to 1 or not far beyond."""
    heights = [label.value for label in grid.waterlines]
    reach_one = (np.abs(offsets - 1) < 0.015).any() and _usual_greatest(offsets) < 1.2
    return bool(reach_one and 1 in heights and max(heights) <= 2)


def _doubt_lengths(grid: Grid, options: ReadOptions) -> None:
    """Refuse to take likely fractions as lengths, or warn where they may be so."""
    top = options.scale * max(label.value for label in grid.waterlines)
    if grid.breadths or (options.draft or 0) > 1.1 * top:
        raise _needs_sizes(grid)
    span = np.ptp([label.value for label in grid.stations])
    if options.length or numbered_span(grid.stations) or span <= 2:
        warn(f"{_needs_sizes(grid)}; as it is, its numbers are taken as metres")


def _fractional_heights(grid: Grid) -> np.ndarray:
    heights = np.array([label.value for label in grid.waterlines])
    if heights.max() > 3:
        raise HydroBemError(
            f"{grid.table.name}: with a beam given, waterlines are fractions of the "
            f"draft, but one is {heights.max():g}; divide them by the draft, or leave "
            "the beam out if the table holds lengths"
        )
    return heights


def _breadths(grid: Grid) -> np.ndarray | float:
    """Each waterline's greatest breadth, if the offsets are fractions of that."""
    if grid.breadths is None or grid.transposed:
        return 1.0
    row = grid.breadths
    return np.array([grid.table.number(row, c, "the breadth") for c in grid.columns])


def _mended(grid: Grid, offsets: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Replace what cannot be a fraction by the mean of the offsets above and below."""
    if _usual_greatest(offsets) > _IMPOSSIBLE and np.nanmedian(offsets) > 1:
        raise HydroBemError(
            f"{grid.table.name}: with a beam given, offsets are fractions of half the "
            f"beam, but they reach {np.nanmax(offsets):g}; leave the beam out if the "
            "table holds lengths"
        )
    changes = []
    heights = np.array([label.value for label in grid.waterlines])
    for station, waterline in np.argwhere(offsets > _IMPOSSIBLE):
        sound = order[offsets[station, order] <= _IMPOSSIBLE]
        known = (heights[sound], offsets[station, sound]) if sound.size else ([0], [0])
        offsets[station, waterline] = value = np.interp(heights[waterline], *known)
        changes.append(f"{grid.place(station, waterline)}, taken as {value:.3g}")
    if changes:
        warn(
            f"{grid.table.name}: an offset is far out of line with its neighbours, and "
            f"too large for a fraction, at {'; '.join(changes[:5])}; correct the table"
        )
    return offsets


def _written_unit(grid: Grid) -> str:
    """The one unit that the titles, the corner or else the labels name."""
    own, others = "half-breadth, offset", "station, waterline, x, z"
    units = [grid.titles.unit("m", own, others), split_unit(grid.corner)[1]]
    units += [label.unit for label in grid.waterlines]
    return next((unit for unit in units if unit in LENGTHS), "")


def _written_size(
    grid: Grid, names: str, unit: str, options: ReadOptions
) -> float | None:
    """The length that follows one of `names` in the titles, m."""
    size = grid.titles.size(names)
    return size and size[0] * options.metres(grid.table.name, size[1] or unit)


def _with_written_sizes(grid: Grid, unit: str, options: ReadOptions) -> ReadOptions:
    """Take L, B and T from the titles, unless they are given as options."""
    length, beam, draft = map(grid.titles.size, _SIZES.values())
    # Where the beam is about 2, offsets up to 1 are simply its halves.
    if not (length and beam and draft) or abs(beam[0] - 2) < 0.4:
        return options
    sizes: dict = {
        key: getattr(options, key) or _written_size(grid, names, unit, options)
        for key, names in _SIZES.items()
    }
    return replace(options, **sizes)
