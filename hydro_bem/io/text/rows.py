"""From delimited text or a workbook to rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from itertools import islice
from string import ascii_lowercase
from typing import NamedTuple

from hydro_bem.errors import HydroBemError
from hydro_bem.io.text.numerals import NOT_FINITE, is_ambiguous, parse_number

MAX_ROWS = 1_000_000
MAX_COLUMNS = 2500
_MAX_UNPACKED_BYTES = 500_000_000
# In order of preference, where two of them split a file equally well.
_SEPARATORS = ("\t", ";", "|", ",", " ")


class Row(NamedTuple):
    """Trimmed cells, and their line in the file, counted from 1."""

    line: int
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        first = self.cells[0]
        marked = first.startswith(("#", "%", "!", "//"))
        return marked and not NOT_FINITE.fullmatch(first)

    @property
    def headings(self) -> tuple[str, ...]:
        """The cells of a header, which may be written as a comment."""
        return self.cells[1:] if self.cells[0] in ("#", "%") else self.cells


def _row(line: int, cells: list[str], name: str) -> Row:
    cells = [cell.replace("\u200b", "").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    if (cells and line > MAX_ROWS) or len(cells) > MAX_COLUMNS:
        raise _too_large(name)
    return Row(line, tuple(cells))


def _too_large(name: str) -> HydroBemError:
    return HydroBemError(
        f"{name}: the table is past the limit of {MAX_ROWS} rows and {MAX_COLUMNS} "
        "columns; give fewer"
    )


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        # A unit in brackets belongs to the heading before it.
        cells = re.findall(r'"[^"]*"|\S+(?:\s+[(\[][^\s)\]]*[)\]])?', line)
        return [cell.strip('"') for cell in cells]
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def text_rows(text: str, name: str) -> tuple[list[Row], str]:
    """The rows that are not empty, and the separator that fits them best."""
    if text.count("\n") > MAX_ROWS:
        raise _too_large(name)
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    sample = [line[:20_000] for _, line in lines[:: 1 + len(lines) // 30]]
    separator = max(_SEPARATORS, key=lambda mark: _fitness(sample, mark))
    rows = (_row(number, _split(line, separator), name) for number, line in lines)
    return [row for row in rows if row.cells], separator


def _fitness(lines: list[str], separator: str) -> float:
    """How well a separator turns lines into several cells that are numbers."""
    score = 0.0
    for line in lines:
        cells = [cell for cell in _split(line, separator) if cell.strip()]
        # A unit may follow a number.
        numbers = sum(
            parse_number(c.rstrip(ascii_lowercase)) is not None for c in cells
        )
        stray = separator == " " and any(cell.endswith(",") for cell in cells)
        if len(cells) > 1 and not stray:
            score += 0.01 + numbers / len(cells)
    # Blanks also stand inside cells, so they must do clearly better to count.
    return 0.8 * score if separator == " " else score


def workbook_rows(data: bytes, name: str, sheet: str | None) -> list[Row]:
    """The rows of the named sheet, or of the first with numbers."""
    import openpyxl

    # It warns of styles and extensions that it would lose in writing; we only read.
    warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(item.file_size for item in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise _too_large(name)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        pages = [
            p for p in book.worksheets if (sheet or p.title).lower() == p.title.lower()
        ]
        if not pages:
            raise HydroBemError(
                f"{name}: there is no sheet {sheet!r}; choose "
                + ", ".join(book.sheetnames)
            )
        return _first_with_numbers(pages, name)
    except HydroBemError:
        raise
    except Exception as error:  # A damaged workbook fails in ways without number.
        raise HydroBemError(
            f"{name}: the workbook cannot be read ({error}); save it again as .xlsx "
            "or as CSV"
        ) from None


def _first_with_numbers(pages: list, name: str) -> list[Row]:
    rows: list[Row] = []
    for page in sorted(pages, key=lambda page: page.sheet_state != "visible"):
        # The size that a sheet declares is often wrong.
        page.reset_dimensions()
        cells = (
            ["" if value is None else _written(value) for value in values]
            for values in islice(page.iter_rows(values_only=True), 2 * MAX_ROWS)
        )
        numbered = (_row(line, row, name) for line, row in enumerate(cells, 1))
        rows = [row for row in numbered if row.cells]
        numeric = (
            row
            for row in rows
            if sum(parse_number(c) is not None for c in row.cells) > 1
        )
        if len(list(islice(numeric, 2))) == 2:
            break
    return rows


def _written(value: object) -> str:
    text = str(value)
    # A true number must not be mistaken for text with a thousands mark.
    return text + "0" if isinstance(value, float) and is_ambiguous(text) else text
