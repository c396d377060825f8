"""Products of powers, as people write them above a column: B33 sqrt(L/g)/(rho V).

Symbols side by side bind more tightly than * and /, so that B/2g is B/(2g).
"""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

MAX_LENGTH = 200

_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?"
_SIGNS = str.maketrans(
    {"²": "^2", "³": "^3", "⁴": "^4", "½": "^0.5", "−": "-", "·": " ", "⋅": " "}
    | {"×": "*", "[": "(", "]": ")", "{": "(", "}": ")", "√": " sqrt "}
)


class FormulaError(ValueError):
    """The text is no product of known symbols."""


class Product(NamedTuple):
    """A number times symbols raised to powers."""

    factor: float
    powers: dict[str, float]

    def times(self, other: "Product") -> "Product":
        names = self.powers | other.powers
        sums = {
            key: self.powers.get(key, 0) + other.powers.get(key, 0) for key in names
        }
        kept = {key: power for key, power in sums.items() if power}
        return Product(self.factor * other.factor, kept)

    def to(self, power: float) -> "Product":
        powers = {key: one * power for key, one in self.powers.items()}
        return Product(self.factor**power, powers)


def plain(text: str) -> str:
    """Lower case, with one way of writing each operator."""
    text = unicodedata.normalize("NFKC", text.translate(_SIGNS))
    return text.casefold().replace("**", "^").strip()


def parse(text: str, spellings: Mapping[str, str]) -> Product:
    """Read `text`, in which each of `spellings` stands for its symbol."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"it is longer than {MAX_LENGTH} characters")
    tokens = _tokens(plain(text), spellings)[::-1]
    sign = -1.0 if _take(tokens, "-") else 1.0
    try:
        product = _quotient(tokens)
    except (ZeroDivisionError, OverflowError):
        product = Product(0.0, {})
    if not 1e-100 < product.factor < 1e100:
        raise FormulaError("its numbers are zero or too large")
    if tokens:
        raise FormulaError(f"{tokens[-1]!r} is out of place")
    return Product(sign * product.factor, product.powers)


def _tokens(text: str, spellings: Mapping[str, str]) -> list[str]:
    words = sorted([*spellings, "sqrt"], key=len, reverse=True)
    pattern = re.compile("|".join([*map(re.escape, words), _NUMBER, r"[-*/^()]"]))
    tokens, rest = [], text
    while rest := rest.lstrip(" _"):
        if not (match := pattern.match(rest)):
            read = text[: len(text) - len(rest)]
            word = (
                re.split(r"\W|_", read)[-1] + rest[0] + re.split(r"\W|_", rest[1:])[0]
            )
            raise FormulaError(f"{word!r} is no known symbol")
        tokens.append(spellings.get(match[0], match[0]))
        rest = rest[match.end() :]
    return tokens


def _take(tokens: list[str], *wanted: str) -> str:
    return tokens.pop() if tokens and tokens[-1] in wanted else ""


def _quotient(tokens: list[str]) -> Product:
    product = _side_by_side(tokens)
    while operator := _take(tokens, "*", "/"):
        product = product.times(_side_by_side(tokens).to(1 if operator == "*" else -1))
    return product


def _side_by_side(tokens: list[str]) -> Product:
    product = _power(tokens)
    while tokens and tokens[-1] not in ("*", "/", ")"):
        product = product.times(_power(tokens))
    return product


def _power(tokens: list[str]) -> Product:
    base = _atom(tokens)
    if not _take(tokens, "^"):
        return base
    sign, exponent = -1 if _take(tokens, "-") else 1, _atom(tokens)
    if exponent.powers:
        raise FormulaError("a power must be a number")
    return base.to(sign * exponent.factor)


def _atom(tokens: list[str]) -> Product:
    if _take(tokens, "sqrt"):
        return _atom(tokens).to(0.5)
    if _take(tokens, "("):
        inner = _quotient(tokens)
        if not _take(tokens, ")"):
            raise FormulaError("a bracket is not closed")
        return inner
    if not tokens or tokens[-1] in "-*/^)":
        raise FormulaError("a symbol is missing")
    token = tokens.pop()
    if re.fullmatch(_NUMBER, token):
        return Product(float(token), {})
    return Product(1.0, {token: 1.0})
