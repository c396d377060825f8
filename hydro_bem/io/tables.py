"""Users' tables: the one place that splits CSV, TSV, plain columns and xlsx."""

import csv
import io
import re
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.io.atomic import PathLike
from hydro_bem.io.numerals import decimal_marks, is_ambiguous, parse_number
from hydro_bem.io.text import decode, read_bytes

MAX_ROWS = 1_000_000
MAX_COLUMNS = 2500
_MAX_UNPACKED_BYTES = 500_000_000
# In order of preference, where two of them split a file equally well.
_SEPARATORS = ("\t", ";", "|", ",", " ")
_UNIT = re.compile(r"(.*?)\s*[(\[{]\s*(?:in\s+)?(.*?)\s*[)\]}]")
_UNIT_AFTER = re.compile(r"(.+?)(?:\s+in\s+|\s*[_/,\s]\s*)([^\s_,]+)")
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity)|#[\w/]+[!?]?", re.IGNORECASE)


class Row(NamedTuple):
    """Trimmed cells, and their line in the file, counted from 1."""

    line: int
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Columns:
    """Numbers by key, the unit written with each ("" if none), and the rows' lines."""

    values: dict[str, np.ndarray]
    units: dict[str, str]
    lines: np.ndarray

    def common_unit(self, keys: Iterable[str]) -> str:
        """The unit of those `keys` that have one, as in "x, y, z (mm)", if they agree."""
        written = {self.units.get(key) or "" for key in keys} - {""}
        return written.pop() if len(written) == 1 else ""


@dataclass(frozen=True)
class Table:
    """The rows of a file that are not empty, titles and comments included."""

    name: str
    rows: list[Row]
    decimal: str = "."

    def value(self, row: Row, column: int) -> float | None:
        """The finite number in a cell, or None."""
        return parse_number(row.cell(column), self.decimal)

    def number(self, row: Row, column: int, what: str = "the cell") -> float:
        """The finite number that a cell must hold."""
        value = self.value(row, column)
        if value is None:
            cell = row.cell(column)
            shown = "NaN" if cell.lower() == "nan" else repr(cell[:40])
            raise HydroBemError(
                f"{self.place(row, column)}: {what} is {shown if cell else 'empty'}; "
                "put a finite number there, or delete the row"
            )
        return value

    def place(self, row: Row, column: int) -> str:
        return f"{self.name}, line {row.line}, column {column + 1}"

    def is_data(self, row: Row) -> bool:
        """Whether a row holds numbers, as opposed to a title, a header or a note."""
        if _is_comment(row):
            return False
        return any(
            self.value(row, column) is not None or _NOT_FINITE.fullmatch(cell)
            for column, cell in enumerate(row.cells)
        )

    def find_header(
        self, names: Mapping[str, Collection[str]], optional: Collection[str] = ()
    ) -> tuple[int, dict[str, tuple[int, str]]] | None:
        """The index of the row that has the names, and each key's column and unit.

        `names` gives each key's accepted headings, the best first; case, spaces,
        punctuation and a unit after the heading do not count.
        """
        for index, row in enumerate(self.rows[:200]):
            cells = row.cells[1:] if row.cells[0] in ("#", "%") else row.cells
            found = {key: _find_column(cells, words) for key, words in names.items()}
            if any(found.values()) and all(found[k] or k in optional for k in names):
                return index, {key: place for key, place in found.items() if place}
        return None

    def columns(
        self,
        names: Mapping[str, Collection[str]],
        *,
        optional: Collection[str] = (),
        fill_down: Collection[str] = (),
    ) -> Columns:
        """The numbers under the headings `names`, as for `find_header`.

        A table with no header and just as many columns has them in the order given.
        An empty cell in a column of `fill_down` repeats the one above.
        """
        header = self.find_header(names, optional)
        index, places = header or self._bare(names, optional)
        body = self.rows[index + 1 :]
        units = {key: unit for key, (_, unit) in places.items()}
        if body and not self.is_data(body[0]) and not _is_comment(body[0]):
            for key, (column, unit) in places.items():
                units[key] = unit or _plain(body[0].cell(column)).strip("()[]{} ")
        lines = []
        values: dict[str, list[float]] = {key: [] for key in places}
        for row in self._body(body, [column for column, _ in places.values()]):
            self.check_width(row, len(self.rows[index].cells if header else places))
            lines.append(row.line)
            for key, (column, _) in places.items():
                repeat = key in fill_down and values[key] and not row.cell(column)
                values[key].append(
                    values[key][-1] if repeat else self.number(row, column, key)
                )
        if not lines:
            raise HydroBemError(f"{self.name}: no numbers follow the header; add them")
        arrays = {key: np.array(column) for key, column in values.items()}
        return Columns(arrays, units, np.array(lines))

    def _body(self, rows: list[Row], columns: list[int]) -> Iterator[Row]:
        """Rows with a number in a wanted column, less a closing row of totals."""
        for row in rows:
            wanted = Row(row.line, tuple(row.cell(column) for column in columns))
            total = _key(row.cells[0]) in ("total", "totals", "sum")
            if self.is_data(wanted) and not _is_comment(row) and not total:
                yield row

    def check_width(self, row: Row, width: int) -> None:
        """Refuse a row that decimal commas have split into too many cells."""
        if self.value(row, width) is not None:
            raise HydroBemError(
                f"{self.name}, line {row.line}: {len(row.cells)} cells stand under "
                f"{width} headings; name every column, and with decimal commas "
                "separate the cells by semicolons"
            )

    def _bare(
        self, names: Mapping[str, Collection[str]], optional: Collection[str]
    ) -> tuple[int, dict[str, tuple[int, str]]]:
        keys = [key for key in names if key not in optional]
        for index, row in enumerate(self.rows[:200]):
            numbers = [self.value(row, c) is not None for c in range(len(row.cells))]
            if len(numbers) == len(keys) and all(numbers):
                if any(
                    len(above.cells) == len(keys) and not _is_comment(above)
                    for above in self.rows[:index]
                ):
                    break
                return index - 1, {key: (column, "") for column, key in enumerate(keys)}
        raise HydroBemError(
            f"{self.name}: no row has the headings {', '.join(keys)}; "
            "put them above the columns"
        )


def read_table(path: PathLike, *, sheet: str | None = None) -> Table:
    """Read any delimited text, or a sheet of a workbook: the first with numbers."""
    data, name = read_bytes(path), str(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise HydroBemError(
            f"{name}: this workbook is of the old .xls kind, or has a password; "
            "save it as plain .xlsx or as CSV"
        )
    if data.startswith(b"PK\x03\x04"):
        rows, separator = _workbook_rows(data, name, sheet), ""
    else:
        rows, separator = _text_rows(decode(data, name), name)
    if not rows:
        raise HydroBemError(f"{name}: the table is empty; export it again")
    return Table(name, rows, _decimal_mark(rows, separator, name))


def split_unit(heading: str) -> tuple[str, str]:
    """A heading's name, as bare lower-case letters and digits, and its unit."""
    match = _UNIT.fullmatch(_plain(heading))
    return (_key(match[1]), match[2]) if match else (_key(heading), "")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip()


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", _plain(text))


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    return first.startswith(("#", "%", "!", "//")) and not _NOT_FINITE.fullmatch(first)


def _find_column(
    cells: tuple[str, ...], words: Collection[str]
) -> tuple[int, str] | None:
    readings = [(column, *split_unit(cell)) for column, cell in enumerate(cells)]
    for column, cell in enumerate(cells):
        if match := _UNIT_AFTER.fullmatch(_plain(cell)):
            readings.append((column, _key(match[1]), match[2]))
    for word in map(_key, words):
        for column, name, unit in readings:
            if name == word:
                return column, unit
    return None


def _row(line: int, cells: list[str], name: str) -> Row:
    cells = [cell.replace("\u200b", "").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    if line > MAX_ROWS or len(cells) > MAX_COLUMNS:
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


def _text_rows(text: str, name: str) -> tuple[list[Row], str]:
    if text.count("\n") > MAX_ROWS:
        raise _too_large(name)
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    sample = [line[:20_000] for _, line in lines[:: 1 + len(lines) // 60]]
    separator = max(_SEPARATORS, key=lambda mark: _fitness(sample, mark))
    rows = (_row(number, _split(line, separator), name) for number, line in lines)
    return [row for row in rows if row.cells], separator


def _fitness(lines: list[str], separator: str) -> float:
    """How well a separator turns lines into several cells that are numbers."""
    score = 0.0
    for line in lines:
        cells = [cell for cell in _split(line, separator) if cell.strip()]
        numbers = sum(parse_number(cell) is not None for cell in cells)
        stray = separator == " " and any(cell.endswith(",") for cell in cells)
        if len(cells) > 1 and not stray:
            score += 0.01 + numbers / len(cells)
    # Blanks also stand inside cells, so they must do clearly better to count.
    return 0.8 * score if separator == " " else score


def _decimal_mark(rows: list[Row], separator: str, name: str) -> str:
    marks = decimal_marks(cell for row in rows for cell in row.cells)
    if len(marks) == 1:
        return marks.pop()
    doubtful = [(row, c) for row in rows for c in row.cells if is_ambiguous(c)]
    used = Counter(cell[-4] for _, cell in doubtful)
    if not used[","]:
        return "."
    if separator in (";", " ") and not used["."] and not marks:
        return ","
    row, cell = next(item for item in doubtful if "," in item[1])
    raise HydroBemError(
        f"{name}, line {row.line}: the comma in {cell} could mark decimals or "
        "thousands; write the numbers with decimal points and no grouping"
    )


def _workbook_rows(data: bytes, name: str, sheet: str | None) -> list[Row]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(item.file_size for item in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise _too_large(name)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        pages = [
            p for p in book.worksheets if _plain(sheet or p.title) == _plain(p.title)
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
            for values in islice(page.iter_rows(values_only=True), MAX_ROWS)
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
