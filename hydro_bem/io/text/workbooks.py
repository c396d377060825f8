"""The rows of a sheet in an .xlsx, .xls or .ods workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple
from xml.etree import ElementTree

from hydro_bem.errors import HydroBemError
from hydro_bem.io.text.decoding import unpacked_limit
from hydro_bem.io.text.numerals import is_ambiguous, parse_number
from hydro_bem.io.text.rows import MAX_COLUMNS, MAX_ROWS, Row, numbered_rows, too_large

_ZIP_MARK, _XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MARKS = (_ZIP_MARK, _XLS_MARK)
_MAX_UNPACKED_BYTES = 500_000_000
_ODF = "{{urn:oasis:names:tc:opendocument:xmlns:{}:1.0}}".format
_TABLE, _OFFICE, _TEXT = map(_ODF, ("table", "office", "text"))


class _Sheet(NamedTuple):
    name: str
    rows: Iterable[Iterable[object]]
    hidden: bool = False


def workbook_rows(data: bytes, name: str, sheet: str | None) -> list[Row]:
    """The rows of the named sheet, or of the first with numbers."""
    try:
        sheets = _xls(data) if data.startswith(_XLS_MARK) else _zipped(data, name)
        named = [s for s in sheets if (sheet or s.name).lower() == s.name.lower()]
        if not named:
            raise HydroBemError(
                f"{name}: there is no sheet {sheet!r}; choose "
                + ", ".join(one.name for one in sheets)
            )
        for one in sorted(named, key=lambda one: one.hidden):
            cells = (list(map(_written, row)) for row in islice(one.rows, 2 * MAX_ROWS))
            rows = numbered_rows(enumerate(cells, 1), name)
            if len(list(islice(filter(_has_numbers, rows), 2))) == 2:
                break
        return rows
    except HydroBemError:
        raise
    except Exception as error:  # A damaged workbook fails in ways without number.
        raise HydroBemError(
            f"{name}: the workbook cannot be read ({str(error)[:120]}); save it as "
            "plain .xlsx, without a password, or as CSV"
        ) from None


def _has_numbers(row: Row) -> bool:
    return sum(parse_number(cell) is not None for cell in row.cells) > 1


def _written(value: object) -> str:
    text = "" if value is None else str(value)
    if not isinstance(value, float):
        return text
    # A true number must not be mistaken for text with a thousands mark.
    return text + "0" if is_ambiguous(text) else text.removesuffix(".0")


def _zipped(data: bytes, name: str) -> list[_Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # No part is read beyond the size that it declares.
        size = sum(item.file_size for item in archive.infolist())
        if size > (limit := unpacked_limit(len(data), _MAX_UNPACKED_BYTES)):
            raise HydroBemError(
                f"{name}: unpacked, the workbook passes the limit of {limit / 1e6:.0f} "
                "MB for one of its size; save just the table as CSV"
            )
        if "content.xml" not in archive.namelist():
            return _xlsx(data)
        with archive.open("content.xml") as stream:
            return list(_ods(stream, name))


def _xlsx(data: bytes) -> list[_Sheet]:
    import openpyxl

    # It warns of styles and extensions that it would lose in writing; we only read.
    warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for page in book.worksheets:
        page.reset_dimensions()  # The size that a sheet declares is often wrong.
    return [
        _Sheet(page.title, page.values, page.sheet_state != "visible")
        for page in book.worksheets
    ]


def _xls(data: bytes) -> list[_Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), ragged_rows=True
    )

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    return [
        _Sheet(page.name, (map(value, row) for row in page.get_rows()), page.visibility)
        for page in book.sheets()
    ]


def _ods(stream: Any, name: str) -> Iterator[_Sheet]:
    """Rows and cells may be repeated; empty ones usually are, to the sheet's end."""
    rows: list[list[object]] = []
    line = size = 0
    for _, element in ElementTree.iterparse(stream):
        if element.tag == f"{_TABLE}table-row":
            count = max(int(element.get(f"{_TABLE}number-rows-repeated", 1)), 1)
            if cells := _ods_cells(element, name):
                size += count * len(cells)
                if line + count > MAX_ROWS or size > 5 * MAX_ROWS:
                    raise too_large(name)
                rows += [[]] * (line - len(rows)) + [cells] * count
            line += count
            element.clear()
        elif element.tag == f"{_TABLE}table":
            yield _Sheet(element.get(f"{_TABLE}name", ""), rows)
            rows, line = [], 0


def _ods_cells(row: ElementTree.Element, name: str) -> list[object]:
    cells: list[object] = []
    column = 0
    for cell in row:
        count = max(int(cell.get(f"{_TABLE}number-columns-repeated", 1)), 1)
        text = " ".join("".join(p.itertext()) for p in cell.findall(f"{_TEXT}p"))
        number = cell.get(f"{_OFFICE}value")
        # A formula that fails keeps a value of zero.
        failed = text.startswith(("#", "Err:"))
        value = text if number is None or failed else float(number)
        if value != "":
            if column + count > MAX_COLUMNS:
                raise too_large(name)
            cells += [""] * (column - len(cells)) + [value] * count
        column += count
    return cells
