"""What the lines above a table's headings say of units and sizes."""

import re
from dataclasses import dataclass
from functools import cached_property

from hydro_bem.errors import HydroBemError
from hydro_bem.io.text import units
from hydro_bem.io.text.numerals import parse_number

_STATED = re.compile(r"(.*?)(?:\(|\bin\s+|units?\s*[:=]\s*)([a-z][\w/^]*)")
# A number makes it the unit of one size, as in "Draft (m): 2".
_OF_A_SIZE = re.compile(r"\(\w+\)[\s:=]*\d{1,3}\b")
# What follows a size's name, as in "L = 120 m" or "B (m): 16".
_SIZE = r"\s*(?:\((\w+)\))?[\s:=]*(\d+(?:[.,]\d+)*)\s*([a-z]*)"


@dataclass(frozen=True)
class Titles:
    """The lines, in lower case, of the file `name`, which has this `decimal` mark."""

    name: str
    lines: tuple[str, ...]
    decimal: str = "."

    @cached_property
    def mentions(self) -> list[tuple[str, str]]:
        """Each unit that is stated, after the words that lead up to it."""
        return _STATED.findall(_OF_A_SIZE.sub("", "\n".join(self.lines)))

    def unit(self, kind: str, own: str = "", others: str = "") -> str:
        """The unit like `kind` that is said of the words `own`, or else of no `others`.

        "Dimensions in feet" is said of every length, and "x in m" of x alone.
        """
        fit = [item for item in self.mentions if units.factor(item[1], kind)]
        said = [unit for words, unit in fit if _names(words, own)]
        said = said or [unit for words, unit in fit if not _names(words, others)]
        # An area is in a unit of length only if it has none of its own.
        said = [unit for unit in said if unit not in units.LENGTHS] or said
        sizes = {units.factor(unit, kind): unit for unit in said}
        if len(sizes) > 1:
            raise HydroBemError(
                f"{self.name}: the titles name both {' and '.join(sizes.values())}, so "
                f"the unit of {own.split(',')[0] or 'the table'} is in doubt; name "
                "only one there, and any other in brackets after its heading"
            )
        return said[0] if said else ""

    def size(self, names: str) -> tuple[float, str] | None:
        """The number that follows the pattern `names`, and its unit of length."""
        found = re.search(rf"\b(?:{names})\b{_SIZE}", " ".join(self.lines))
        if not found or not (value := parse_number(found[2], self.decimal)):
            return None
        return value, next((w for w in found.group(1, 3) if w in units.LENGTHS), "")


def _names(text: str, headings: str) -> bool:
    """Whether `text` holds one of the headings, in the singular or the plural."""
    spelt = (
        r"[\W_]*".join(re.findall(r"[^\W_]+", h.casefold()))
        for h in headings.split(", ")
    )
    return any(re.search(rf"\b{heading}s?\b", text) for heading in spelt if heading)
