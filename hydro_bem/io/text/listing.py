"""Lines of numbers, as Fortran programs write and read them."""

import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from hydro_bem.errors import HydroBemError
from hydro_bem.io.text.decoding import read_text
from hydro_bem.io.text.numerals import parse_number

MAX_LISTING_BYTES = 1_000_000_000

# Fortran drops the E of a three-digit exponent, and the blank before a wide number.
_LOST_E = re.compile(r"(?<=\d)(?=[+-]\d{3}(?![\d.]))")
_LOST_BLANK = re.compile(r"(?<=\d)(?=-\d*\.)")


def format_numbers(*values: float) -> str:
    """Each value with ten digits, in a column of its own."""
    # Adding zero turns −0.0 into 0.0.
    return "".join(f" {value + 0.0:16.9E}" for value in values)


def write_lines(path: Path, lines: Iterable[str]) -> None:
    """Write a text file, ending each line."""
    with path.open("w", encoding="utf-8", errors="replace") as stream:
        stream.writelines(f"{line}\n" for line in lines)


def read_lines(path: Path) -> list[str]:
    """The lines of a text file, which gzip may have packed."""
    return read_text(path, MAX_LISTING_BYTES).split("\n")


def parse_line(line: str) -> list[float] | None:
    """The finite numbers that make up a line, or None if it holds anything else."""
    try:
        values = [float(word) for word in line.split()]
    except ValueError:
        words = _LOST_E.sub("E", _LOST_BLANK.sub(" ", line)).replace(";", " ").split()
        parsed = (parse_number(word.rstrip(",")) for word in words)
        values = [math.nan if value is None else value for value in parsed]
    return values if math.isfinite(sum(values)) else None


def numeric_rows(
    path: Path, lines: list[str], start: int
) -> Iterator[tuple[int, list[float]]]:
    """Number and values of each line that is not blank, from index `start` on."""
    for number, line in enumerate(lines[start:], start + 1):
        values = parse_line(line)
        if values is None:
            raise HydroBemError(
                f"{path}, line {number}: {line.strip()[:80]!r} is not a row of finite "
                "numbers; give the file as its program wrote it"
            )
        if values:
            yield number, values
