"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable

NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity)|#[\w/]+[!?]?", re.IGNORECASE)

# Programs write such numbers for a missing value, and their powers would overflow.
_LARGEST = 1e30
_MINUS = str.maketrans(dict.fromkeys("−–‒‐‑", "-"))
_SIMPLE = re.compile(r"-?[0-9]{1,20}(\.[0-9]*)?([eE][+-]?0?[0-9])?")
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ '’.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(_MINUS))
    # A leading apostrophe is how a spreadsheet keeps a number as text.
    return cell.strip().removeprefix("'")


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """The finite number in `cell`, or None.

    `decimal` is the file's decimal mark. It matters only for the likes of 1,234.
    """
    if decimal == "." and _SIMPLE.fullmatch(cell):
        return float(cell)
    text = _tidy(cell)
    if (grouped := _GROUPED.fullmatch(text)) and not (
        grouped[1] == decimal and _EITHER.fullmatch(text)
    ):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        return None
    value = float(text.lower().replace("d", "e"))
    return value if abs(value) < _LARGEST else None


def is_ambiguous(cell: str) -> bool:
    """Whether the mark in `cell` could set off decimals or thousands."""
    return bool(_EITHER.fullmatch(_tidy(cell)))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell beyond doubt uses for decimals."""
    marks: set[str] = set()
    for cell in cells:
        mark = "," if cell.rfind(",") > cell.rfind(".") else "."
        if mark in marks or mark not in cell or is_ambiguous(cell):
            continue
        if cell.count(mark) == 1 and parse_number(cell) is not None:
            marks.add(mark)
    return marks
