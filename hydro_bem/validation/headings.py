"""What the heading of a column says that it holds, and in which units."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydro_bem.io.text.formulas import FormulaError, Product, parse, plain
from hydro_bem.io.text.units import NO_UNIT, measure
from hydro_bem.validation import symbols

_BRACKETED = re.compile(r"(.*[^\s*/^√])\s*(?:\[([^\[\]]*)\]|\(([^()]*)\))\s*")
# Alone above a column, or in a Froude number, these are no draft and no volume.
_ALONE = {"T": "period", "V": "U"}
_DEGREE = math.pi / 180


@dataclass(frozen=True)
class Heading:
    """The column holds `symbol` in SI units to the `power`, times the `rest`.

    Attributes:
        role: "quantity", "phase", "frequency", "speed" or "heading". Angles are
            counted in degrees.
    """

    text: str
    role: str
    symbol: str
    power: float
    rest: Product

    def factor(self, values: symbols.Values) -> Any:
        """The `rest`, from the value of each symbol."""
        powers = self.rest.powers.items()
        return math.prod((values[s] ** p for s, p in powers), start=self.rest.factor)

    def written(self, values: symbols.Values) -> np.ndarray:
        """What stands in the column, from the value of each symbol."""
        return values[self.symbol] ** self.power * self.factor(values)

    def solved(self, cells: np.ndarray, values: symbols.Values) -> np.ndarray:
        """The symbol's value, from what stands in the column."""
        return (cells / self.factor(values)) ** (1 / self.power)


def read_heading(text: str, of_section: bool = False) -> Heading | None:
    """None for a column of something else; FormulaError for one half understood."""
    formula, unit = _split(text)
    try:
        product = parse(formula, symbols.SPELLINGS)
    except FormulaError:
        if _opens_with_symbol(formula):
            raise
        return None
    if {*product.powers} in ({"T"}, {"V"}, {"V", "g", "L"}):
        meant = {_ALONE.get(name, name): p for name, p in product.powers.items()}
        product = Product(product.factor, meant)
    role, symbol = _role(product)
    if not role:
        return None
    powers = dict(product.powers)
    power = powers.pop(symbol)
    if role in ("phase", "heading"):
        angle = unit if unit and unit not in NO_UNIT else "deg"
        size = _unit_size(angle, np.zeros(3)) / _DEGREE
        return Heading(text, role, symbol, 1.0, Product(product.factor / size, {}))
    if role == "quantity" and power != 1:
        raise FormulaError(f"{symbol} must stand once, above the line")
    if role == "speed" and unit in ("kn", "kt", "kts", "knots"):
        symbol, unit = "knots", None
    if symbol == "frequency" and unit is None:
        raise FormulaError("it does not say whether in [Hz] or in [rad/s]")
    size = _size(product, symbol, unit, of_section)
    return Heading(text, role, symbol, power, Product(product.factor / size, powers))


def _split(text: str) -> tuple[str, str | None]:
    """The formula, and the unit if one follows it in brackets."""
    match = _BRACKETED.fullmatch(text)
    if not match or match[1].lower().endswith("sqrt"):
        return text, None
    unit = plain(match[2] or match[3] or "")
    try:
        measure(unit)
    except FormulaError:
        return text, None
    return match[1], unit


def _opens_with_symbol(formula: str) -> bool:
    """Whether it starts like a column that must not be skipped by mistake."""
    word = re.search(r"[^\W_]+", plain(formula))
    needed = (*symbols.QUANTITIES, *symbols.SPEEDS, "omega", "lambda", "heading")
    return word is not None and symbols.SPELLINGS.get(word[0]) in needed


def _role(product: Product) -> tuple[str, str]:
    """What kind of column it is, and the symbol that it gives."""
    kinds = {
        "phase" if "phase" in product.powers else "quantity": symbols.QUANTITIES,
        "frequency": symbols.FREQUENCIES,
        "speed": symbols.SPEEDS,
        "heading": ("heading",),
    }
    for role, names in kinds.items():
        found = [name for name in product.powers if name in names]
        if len(found) > 1:
            raise FormulaError(f"it holds both {found[0]} and {found[1]}")
        if found:
            return role, found[0]
    if "phase" in product.powers:
        raise FormulaError("it does not say whose phase, as 'heave phase' does")
    return "", ""


def _size(product: Product, symbol: str, unit: str | None, of_section: bool) -> float:
    """The SI value of one unit of the column."""
    if symbol == "knots":
        return 1.0
    dimension = np.zeros(3)
    for name, power in product.powers.items():
        dimension += power * symbols.dimension(name, of_section)
    bare = {*product.powers} <= {symbol, "zeta", "amplitude"}
    return 1.0 if bare and unit is None else _unit_size(unit or "", dimension)


def _unit_size(unit: str, dimension: np.ndarray) -> float:
    size, powers = measure(unit)
    if np.abs(dimension - powers[:3]).max() > 1e-9:
        units = zip(("kg", "m", "s"), dimension.round(9), strict=True)
        found = " ".join(f"{name}^{p:g}".removesuffix("^1") for name, p in units if p)
        claimed = "is not dimensionless" if unit in NO_UNIT else f"is not in {unit}"
        raise FormulaError(f"that {claimed}, but has the unit {found or '1'}")
    return size
