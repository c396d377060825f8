"""Find the row of headings in a user's table, among titles, notes and units."""

from collections.abc import Sequence
from typing import NamedTuple

from hydro_bem.errors import HydroBemError
from hydro_bem.io.text.tables import Row, Table
from hydro_bem.validation.formulas import FormulaError
from hydro_bem.validation.headings import Heading, read_heading

MAX_ROWS, MAX_COLUMNS = 100_000, 200

_SEARCHED = 100
_EXAMPLE = "Fn, omega sqrt(L/g), A33/(rho V), B33 [kg/s]"


class Header(NamedTuple):
    """Each column's heading, those understood, and the index of the first numbers."""

    texts: list[str]
    headings: dict[int, Heading]
    first: int


def find_header(table: Table, given: Sequence[str] | None, of_section: bool) -> Header:
    """The table's header, or the `given` headings in its place."""
    widest = max(len(row.cells) for row in table.rows)
    if len(table.rows) > MAX_ROWS or widest > MAX_COLUMNS:
        raise HydroBemError(
            f"{table.name} is past the limit of {MAX_ROWS} rows and {MAX_COLUMNS} "
            "columns; give fewer"
        )
    counts = [
        0 if _has_numbers(table, row) else _known(_texts(row), of_section)
        for row in table.rows[:_SEARCHED]
    ]
    index = counts.index(max(counts)) if any(counts) else -1
    after = range(index + 1, len(table.rows))
    first = next((n for n in after if _has_numbers(table, table.rows[n])), None)
    if first is None:
        raise HydroBemError(f"{table.name}: no row of numbers is there; add some")
    if given is not None:
        texts = [str(text).strip() for text in given]
        place = f"{table.name}, with the given columns"
    elif index >= 0:
        texts = _with_units(table, _texts(table.rows[index]), table.rows[index + 1])
        place = f"{table.name}, line {table.rows[index].line}"
    else:
        texts, place = [], table.name
    return Header(texts, _headings(texts, place, of_section), first)


def _has_numbers(table: Table, row: Row) -> bool:
    """Whether it has two or more; a title may hold one, such as a year."""
    found = [table.value(row, column) for column in range(len(row.cells))]
    return table.is_data(row) and len(found) - found.count(None) > 1


def _texts(row: Row) -> list[str]:
    """The cells of a header, which may be written as a comment."""
    first, *others = row.cells
    if first in ("#", "%") and others:
        return others
    bare = first.lstrip("#% ")
    return [bare if _known([bare], False) else first, *others]


def _known(texts: list[str], of_section: bool) -> int:
    """How many of these are meant as headings, readable or not."""
    count = 0
    for text in texts:
        try:
            count += read_heading(text, of_section) is not None
        except FormulaError:
            count += 1
    return count


def _with_units(table: Table, texts: list[str], below: Row) -> list[str]:
    if table.is_data(below) or len(below.cells) < 2 or below.cell(0).startswith("#"):
        return texts
    units = (below.cell(column).strip("[] ") for column in range(len(texts)))
    return [
        f"{text} {unit if unit.startswith('(') else f'[{unit}]'}" if unit else text
        for text, unit in zip(texts, units, strict=True)
    ]


def _headings(texts: list[str], place: str, of_section: bool) -> dict[int, Heading]:
    headings = {}
    for column, text in enumerate(texts):
        try:
            if not text.startswith("#") and (found := read_heading(text, of_section)):
                headings[column] = found
        except FormulaError as fault:
            raise HydroBemError(
                f"{place}, column {column + 1}: cannot read the heading {text[:60]!r}: "
                f"{fault}; write it like one of {_EXAMPLE}, or start it with # to skip "
                "the column"
            ) from None
    for role in ("frequency", "quantity"):
        if all(heading.role != role for heading in headings.values()):
            raise HydroBemError(
                f"{place}: no heading names a {role}; head the columns like "
                f"{_EXAMPLE}, in the file or with --columns"
            )
    return headings
