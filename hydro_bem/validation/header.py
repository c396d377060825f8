"""Find the row of headings in a user's table, among titles, notes and units."""

from collections.abc import Sequence
from typing import NamedTuple

from hydro_bem.errors import HydroBemError
from hydro_bem.io.text.formulas import FormulaError
from hydro_bem.io.text.rows import Row
from hydro_bem.io.text.tables import HEAD_ROWS, Table
from hydro_bem.validation.headings import Heading, read_heading

MAX_ROWS, MAX_COLUMNS = 100_000, 200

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
        for row in table.rows[:HEAD_ROWS]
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
        texts = _with_units(table, index)
        place = f"{table.name}, line {table.rows[index].line}"
    else:
        texts, place = [], table.name
    return Header(texts, _headings(texts, place, of_section), first)


def _has_numbers(table: Table, row: Row) -> bool:
    """Whether it has two or more; a title may hold one, such as a year."""
    return table.is_data(row) and len(table.numeric(row)) > 1


def _texts(row: Row) -> list[str]:
    """The headings; the mark of a comment may cling to the first."""
    first, *others = row.headings or row.cells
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


def _with_units(table: Table, index: int) -> list[str]:
    """The headings, each with the unit that stands below it."""
    header, texts = table.header(index), _texts(table.rows[index])
    for column, text in enumerate(texts):
        if unit := header.below.cell(column):
            texts[column] = f"{text} [{unit}]"
    return texts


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
