"""Lists and ranges of numbers, as people type them."""

import math
import re
from decimal import Decimal
from typing import Any

import click

from hydro_bem.errors import HydroBemError

MAX_VALUES = 100_000
_FORMS = "a number, a list 1,2,3, a range START:STOP:STEP or START:STOP/COUNT"


def parse_numbers(text: str) -> list[float]:
    """Read numbers and ranges, apart by commas or spaces. A range holds both ends."""
    values: list[float] = []
    for item in text.replace("\N{MINUS SIGN}", "-").replace(",", " ").split():
        try:
            values += _range(item) if ":" in item else [float(item)]
        except HydroBemError:
            raise
        except (ValueError, ArithmeticError):
            raise HydroBemError(f"cannot read {item!r}; give {_FORMS}") from None
        _check_count(text, len(values))
    if not values or any(map(math.isnan, values)):
        raise HydroBemError(f"{text!r} is not a number; give {_FORMS}")
    return values


def _range(item: str) -> list[float]:
    # In decimal arithmetic 0.1:0.5:0.1 holds 0.3 itself, and ends on 0.5.
    ends, slash, count_text = item.partition("/")
    if slash:
        start, stop = map(Decimal, ends.split(":"))
        count = int(count_text)
        if count < 2:
            raise HydroBemError(f"{item} has too few values; give a COUNT of 2 or more")
        step = (stop - start) / (count - 1)
    else:
        start, stop, step = map(Decimal, ends.split(":"))
        if step == 0 or (stop != start and (stop - start) / step < 1):
            raise HydroBemError(
                f"steps of {step} do not lead from {start} to {stop}; write "
                "START:STOP:STEP, or START:STOP/COUNT for a number of values"
            )
        count = int((stop - start) // step) + 1
    _check_count(item, count)
    return [float(round(start + index * step, 15)) for index in range(count)]


def _check_count(text: str, count: int) -> None:
    if count > MAX_VALUES:
        raise HydroBemError(
            f"{text[:40]} holds more than {MAX_VALUES} values; give fewer"
        )


class Numbers(click.ParamType):
    """An option's list of numbers, of a fixed `count` if that is given."""

    def __init__(self, name: str, count: int | None = None) -> None:
        self.name, self.count = name, count

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> list[float]:
        try:
            values = parse_numbers(value) if isinstance(value, str) else list(value)
        except HydroBemError as error:
            self.fail(str(error), param, ctx)
        if self.count not in (None, len(values)):
            wanted = f"{self.count} numbers: {self.name.upper()}"
            self.fail(f"{value!r} holds {len(values)}; give {wanted}", param, ctx)
        return values


def join_lists(command: click.Command, arguments: list[str]) -> list[str]:
    """Turn `--speed 0 5 10` into `--speed 0,5,10`, as click takes one word each."""
    flags = {
        flag
        for parameter in command.params
        if isinstance(parameter.type, Numbers)
        for flag in parameter.opts
    }
    joined: list[str] = []
    for word in arguments:
        if len(joined) > 1 and joined[-2] in flags and _is_numeric(word):
            joined[-1] += f",{word}"
        else:
            joined.append(word)
    return joined


def _is_numeric(word: str) -> bool:
    try:
        for item in re.split("[,:/]", word.strip(",")):
            float(item)
    except ValueError:
        return False
    return True
