"""The headings of a table: their names, and the units written with them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from hydro_bem.io.text import units
from hydro_bem.io.text.rows import Row
from hydro_bem.io.text.titles import Titles

_UNIT = re.compile(r"(.*?)\s*[(\[{]\s*(?:in\s+)?(.*?)\s*[)\]}]")
_UNIT_AFTER = re.compile(r"(.+?)(?:[\s_]+(?:in|over)[\s_]+|\s*[_/,\s]\s*)([^\s_,]+)")
_FILLER = re.compile(r"[\s_-]*(coord(inate)?s?|values?)\b")


@dataclass(frozen=True)
class Header:
    """A row of headings, with the `titles` above it and any row of units `below`."""

    row: Row
    below: Row
    titles: Titles

    def find(self, headings: str) -> tuple[int, str] | None:
        """The column with the first of these headings, and the unit written with it.

        Case, spaces, punctuation and a unit after the heading do not count.
        """
        readings = [(c, *split_unit(text)) for c, text in enumerate(self.row.cells)]
        for column, text in enumerate(self.row.cells):
            if match := _UNIT_AFTER.fullmatch(_folded(text)):
                readings.append((column, _key(match[1]), match[2]))
        for word in map(_key, headings.split(", ")):
            for column, name, unit in readings:
                if name == word:
                    written = unit or self.below.cell(column)
                    return column, "" if written in units.NO_UNIT else written
        return None


@lru_cache(maxsize=1024)
def split_unit(heading: str) -> tuple[str, str]:
    """A heading's name, as bare lower-case letters and digits, and its unit."""
    match = _UNIT.fullmatch(_folded(heading))
    return (_key(match[1]), match[2]) if match else (_key(heading), "")


def row_of_units(rows: list[tuple[str, ...]]) -> tuple[str, ...]:
    """Of the rows between headings and numbers, that which gives the units."""
    bare = [tuple(map(_unbracketed, cells)) for cells in rows]
    for cells in bare:
        given = [cell for cell in cells if cell not in units.NO_UNIT]
        if 2 * sum(map(units.is_unit, given)) > len(given):
            return cells
    # Units that are not known must be refused, and not passed over.
    for cells in bare[:1]:
        if len(cells) > 1 and all(re.fullmatch(r"[^\s\d#]*[23]?", c) for c in cells):
            return cells
    return ()


def _unbracketed(cell: str) -> str:
    name, unit = split_unit(cell)
    return unit if unit and not name else _folded(cell)


def _folded(text: str) -> str:
    folded = unicodedata.normalize("NFKC", text[:200]).casefold().strip()
    return folded[:1] + _FILLER.sub("", folded[1:])


@lru_cache(maxsize=1024)
def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", _folded(text))
