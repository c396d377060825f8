"""Users' tables: the one way in for CSV, TSV, plain columns and xlsx."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.io.atomic import PathLike
from hydro_bem.io.text.decoding import decode, read_bytes
from hydro_bem.io.text.numerals import decimal_marks, is_ambiguous, parse_number
from hydro_bem.io.text.rows import Row, text_rows, workbook_rows

_UNIT = re.compile(r"(.*?)\s*[(\[{]\s*(?:in\s+)?(.*?)\s*[)\]}]")
_UNIT_AFTER = re.compile(r"(.+?)(?:\s+in\s+|\s*[_/,\s]\s*)([^\s_,]+)")
_WITH_UNIT = re.compile(r"([+−-]?[\d.,]*\d)\s*([^\W\d]{1,4}[23]?)")
_LETTER = re.compile(r"[^\W\d_eE]")
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity)|#[\w/]+[!?]?", re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    """Numbers by key, the unit written with each ("" if none), and the rows' lines."""

    values: dict[str, np.ndarray]
    units: dict[str, str]
    lines: np.ndarray

    def common_unit(self, keys: Iterable[str]) -> str:
        """The one unit written for any of `keys`, as in "x, y, z (mm)"."""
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

    def is_data(self, row: Row, columns: Collection[int] = ()) -> bool:
        """Whether a row holds numbers, in `columns` if given, and is no remark."""
        if _is_comment(row) or row.cells[0].lower().rstrip("s:") in ("total", "sum"):
            return False
        return any(
            self.value(row, column) is not None
            or _NOT_FINITE.fullmatch(row.cell(column))
            or (columns and _WITH_UNIT.fullmatch(row.cell(column)))
            for column in columns or range(len(row.cells))
        )

    def find_header(
        self, names: Mapping[str, Collection[str]], optional: Collection[str] = ()
    ) -> tuple[int, dict[str, tuple[int, str]]] | None:
        """The index of the row that has the names, and each key's column and unit.

        `names` gives each key's accepted headings, the best first; case, spaces,
        punctuation and a unit after the heading do not count.
        """
        for index, row in enumerate(self.rows[:200]):
            if not _LETTER.search("".join(row.cells)):
                continue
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
        wanted = [column for column, _ in places.values()]
        rows = [row for row in body if self.is_data(row, wanted)]
        if not rows:
            raise HydroBemError(f"{self.name}: no numbers follow the header; add them")
        for row in rows:
            self.check_width(row, len(self.rows[index].cells if header else places))
        values = {}
        for key, (column, unit) in places.items():
            if body[0] is not rows[0] and not _is_comment(body[0]):
                unit = unit or _plain(body[0].cell(column)).strip("()[]{} ")
            if typed := _WITH_UNIT.fullmatch(rows[0].cell(column)):
                unit = unit or _plain(typed[2])
            values[key] = self._column(rows, column, key, unit, key in fill_down)
            units[key] = unit
        return Columns(values, units, np.array([row.line for row in rows]))

    def _column(
        self, rows: list[Row], column: int, key: str, unit: str, fill_down: bool
    ) -> np.ndarray:
        """The numbers of a column, whose cells may repeat its `unit`."""
        values: list[float] = []
        for row in rows:
            cell = row.cell(column)
            value = parse_number(cell, self.decimal)
            if value is None and fill_down and values and not cell:
                value = values[-1]
            elif value is None and (typed := _WITH_UNIT.fullmatch(cell)):
                same = _plain(typed[2]) == unit
                value = parse_number(typed[1], self.decimal) if same else None
            values.append(self.number(row, column, key) if value is None else value)
        return np.array(values)

    def check_width(self, row: Row, width: int) -> None:
        """Refuse a row that decimal commas have split into too many cells."""
        if len(row.cells) > width and self.value(row, width) is not None:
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
        rows, separator = workbook_rows(data, name, sheet), ""
    else:
        rows, separator = text_rows(decode(data, name), name)
    if not rows:
        raise HydroBemError(f"{name}: the table is empty; export it again")
    return Table(name, rows, _decimal_mark(rows, separator, name))


def split_unit(heading: str) -> tuple[str, str]:
    """A heading's name, as bare lower-case letters and digits, and its unit."""
    match = _UNIT.fullmatch(_plain(heading))
    return (_key(match[1]), match[2]) if match else (_key(heading), "")


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip()


@lru_cache(maxsize=1024)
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


def _decimal_mark(rows: list[Row], separator: str, name: str) -> str:
    if not any("," in cell for row in rows for cell in row.cells):
        return "."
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
