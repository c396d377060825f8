"""A wave scatter diagram, from a matrix of heights by periods or a list of cells."""

import re

import numpy as np

from hydro_bem import checks
from hydro_bem.errors import HydroBemError
from hydro_bem.io.atomic import PathLike
from hydro_bem.io.text import units
from hydro_bem.io.text.columns import Field, find_columns, read_columns
from hydro_bem.io.text.numerals import parse_number
from hydro_bem.io.text.rows import Row
from hydro_bem.io.text.tables import HEAD_ROWS, Table, read_table
from hydro_bem.io.text.titles import Titles
from hydro_bem.seakeeping.limits import MAX_PERIODS, ScatterDiagram

Span = tuple[float, float]

_HEIGHTS = "hs, hm0, h1/3, significant wave height, wave height, height"
_LIST = {
    "height": Field(_HEIGHTS, "m"),
    "tp": Field("tp, peak period", "s", either="period"),
    "tz": Field("tz, t02, tm02, zero crossing period", "s", either="period"),
    "period": Field("period, wave period, t", "s", either="period"),
    "count": Field(
        "count, counts, occurrences, occurrence, probability, share, percent, "
        "frequency, hours, number, n, p"
    ),
}
_KINDS = {
    "tp": re.compile(r"\bt_?p\b|\bpeak|\bmodal"),
    "tz": re.compile(r"\bt_?(z|m?0?2)\b|\bzero"),
}
_NUMBER = r"(\d+(?:[.,]\d*)?|[.,]\d+)"
_CLASS = re.compile(
    rf"[\[(]?([<≤>≥]?)=?\s*{_NUMBER}\s*(\+?)(?:(?:[-–—−;]|to|\.\.)\s*{_NUMBER})?[\])]?"
    r"\s*[ms]?"
)
_SUM = re.compile(r"(sum|total|all|σ|∑|cum|marginal).*|")


def read_scatter(
    path: PathLike, *, period: str | None = None, sheet: str | None = None
) -> ScatterDiagram:
    """How often each sea occurs. `period` is "tp" or "tz", where the file is silent.

    A class such as 1–2 stands for its middle. Sums and empty cells are passed over.
    """
    table = read_table(path, sheet=sheet)
    read = _listed if find_columns(table, _LIST) else _matrix
    heights, periods, counts, words = read(table)
    named = [kind for kind, pattern in _KINDS.items() if pattern.search(words)]
    kind = period and checks.choice("scatter period", period, _KINDS)
    if not kind and len(named) != 1:
        raise HydroBemError(
            f"{table.name}: it does not say whether its periods are Tp or Tz; write "
            "Hs/Tp or Hs/Tz in its corner, or give --scatter-period"
        )
    if kind and named and kind not in named:
        raise HydroBemError(
            f"{table.name}: its periods are {named[0].title()}, not {kind.title()}; "
            "leave the scatter period out"
        )
    try:
        return ScatterDiagram(heights, periods, counts, (kind or named[0]) == "tz")
    except HydroBemError as error:
        raise HydroBemError(f"{table.name}: {error}") from None


def _listed(table: Table) -> tuple[np.ndarray, np.ndarray, np.ndarray, str]:
    columns = read_columns(table, _LIST)
    _, kind, _ = columns.values
    columns.refuse(columns["count"] < 0, "the count is negative; give zero or more")
    heights, row = np.unique(columns["height"], return_inverse=True)
    periods, column = np.unique(columns[kind], return_inverse=True)
    if periods.size > MAX_PERIODS or heights.size * periods.size > checks.MAX_VALUES:
        raise HydroBemError(
            f"{table.name}: it has {heights.size} heights and {periods.size} periods; "
            f"gather them into classes, with up to {MAX_PERIODS} periods"
        )
    counts = np.zeros((heights.size, periods.size))
    np.add.at(counts, (row, column), columns["count"])
    words = " ".join(columns.titles.lines) if kind == "period" else kind
    return heights, periods, counts, words


def _matrix(table: Table) -> tuple[np.ndarray, np.ndarray, np.ndarray, str]:
    header = _header(table)
    below = [row for row in table.rows if row.line > header.line and not row.is_comment]
    across = [c for c, cell in enumerate(header.cells) if _span(table, cell)]
    rows = [row for row in below if _span(table, row.cell(across[0] - 1))]
    if not rows:
        raise HydroBemError(
            f"{table.name}: no row of counts follows line {header.line}"
        )
    _check_layout(table, header, below, across)
    counts = np.array([[_count(table, row, c) for c in across] for row in rows])
    down = _middles(table, [row.cell(across[0] - 1) for row in rows])
    along = _middles(table, [header.cells[column] for column in across])
    labels = [
        Row(row.line, tuple(cell for cell in row.cells if not _span(table, cell)))
        for row in table.rows[:HEAD_ROWS]
        if row.line <= rows[0].line
    ]
    titles = Titles(table.name, labels)
    size = units.factor(titles.unit("m", _HEIGHTS) or "m", "m") or 1.0
    if size == 1:
        # Corners are written either way round, but no sea has more metres than seconds.
        turned = down @ counts.sum(axis=1) > along @ counts.sum(axis=0)
    else:
        turned = units.tidy(header.cells[across[0] - 1]).startswith(("t", "p"))
    heights, periods, counts = (
        (along, down, counts.T) if turned else (down, along, counts)
    )
    return size * heights, periods, counts, " ".join(titles.lines)


def _header(table: Table) -> Row:
    """The first row of classes, with a corner to their left."""
    for row in table.rows[:HEAD_ROWS]:
        spans = [_span(table, cell) for cell in row.cells]
        classes = [span for span in spans if span]
        words = sum(not span for span in spans)
        if len(classes) < 2 or (row.is_comment and words > 3):
            continue
        # A title may hold numbers too, but they do not run on unbroken.
        first = spans.index(classes[0])
        if all(spans[first : first + len(classes)]):
            if first:
                return row
            return Row(row.line, ("", *row.cells))
    raise HydroBemError(
        f"{table.name}: this is no scatter diagram; give periods across the top and "
        "heights down the side, or columns headed Hs, Tp or Tz, and count"
    )


def _check_layout(
    table: Table, header: Row, below: list[Row], across: list[int]
) -> None:
    """Refuse counts that would be lost, or fall under the wrong class."""
    for column in range(across[-1] + 1, len(header.cells)):
        counted = any(table.value(row, column) for row in below)
        if counted and not _SUM.fullmatch(header.cells[column].casefold()):
            raise HydroBemError(
                f"{table.place(header, column)}: {header.cells[column][:40]!r} is no "
                "class; write it as 7.5, 7-8 or >7, or head the column Sum"
            )
    gaps = any("" in row.cells for row in below)
    for row in below:
        label = row.cell(across[0] - 1)
        if _span(table, label):
            short = len(row.cells) <= across[-1] and not gaps
            wrong = short or len(row.cells) > len(header.cells)
        else:
            marks = " ".join(row.cells[: across[0]]).casefold().strip()
            counts = {*table.numeric(row)} & {*across}
            wrong = len(counts) > 1 and not _SUM.fullmatch(marks)
        if wrong:
            raise HydroBemError(
                f"{table.name}, line {row.line}: the row does not fit the classes of "
                f"line {header.line}; give it a class, and a count or 0 under each"
            )


def _count(table: Table, row: Row, column: int) -> float:
    cell = row.cell(column).rstrip("% ")
    if cell in ("", "-", "–", "."):
        return 0.0
    count = parse_number(cell, table.decimal)
    if count is None or count < 0:
        raise HydroBemError(
            f"{table.place(row, column)}: the count is {cell[:40]!r}; give zero or more"
        )
    return count


def _span(table: Table, cell: str) -> Span | None:
    """The ends of a class: 2, 1.5–2.5, <1 or 14+. An open end is infinite."""
    if (value := parse_number(cell, table.decimal)) is not None:
        return value, value
    if not (match := _CLASS.fullmatch(cell[:40].casefold())):
        return None
    low, high = (
        float(one.replace(",", ".")) for one in (match[2], match[4] or match[2])
    )
    if match[1] in ("<", "≤"):
        return -np.inf, high
    return (low, np.inf) if match[1] or match[3] else (low, high)


def _middles(table: Table, cells: list[str]) -> np.ndarray:
    """Of classes in order. An open class is as wide as its neighbour."""
    ends = np.array([_span(table, cell) for cell in cells])
    for end, next_to in ((0, 1), (-1, -2)) if len(cells) > 2 else ():
        low, high = ends[end]
        width = ends[next_to, 1] - ends[next_to, 0]
        if low == -np.inf:
            ends[end, 0] = max(high - width, 0)
        elif high == np.inf:
            ends[end, 1] = low + width
    middles = ends.mean(axis=1) if np.isfinite(ends).all() else np.zeros(2)
    if abs(np.sign(np.diff(middles)).sum()) != middles.size - 1:
        raise HydroBemError(
            f"{table.name}: {cells[0]} to {cells[-1]} are no classes in order; give "
            "one diagram, with a class such as 7.5 or 7-8 for every row and column"
        )
    return middles
