"""The options of every command that loads a hull."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

_AXES = click.Choice(
    [sign + axis for axis in "xyz" for sign in ("", "+", "-")], case_sensitive=False
)

# Each is named like its argument of `load_hull`.
_OPTIONS: dict[str, dict[str, Any]] = {
    "draft": {
        "type": float,
        "help": "Height of the waterline in the file's own z, after scaling, m.",
    },
    "scale": {"type": float, "help": "Multiply every length of the hull by this."},
    "units": {"metavar": "UNIT", "help": "The file's unit: m, cm, mm, ft or in."},
    "up": {"type": _AXES, "metavar": "AXIS", "help": "The file's upward axis: z, y..."},
    "bow": {"type": _AXES, "metavar": "AXIS", "help": "Where its bow points: x, -x..."},
    "trim": {"type": float, "help": "Degrees, positive bow down."},
    "heel": {"type": float, "help": "Degrees, positive starboard down."},
    "displacement": {"type": float, "help": "Float the hull at this mass, kg."},
    "center_of_gravity": {
        "type": float,
        "nargs": 3,
        "metavar": "X Y Z",
        "help": "With --displacement, find trim and heel too; Z is measured like "
        "--draft, m.",
    },
    "length": {
        "type": float,
        "help": "Length between perpendiculars, m; sizes numbered stations and "
        "built-in hulls.",
    },
    "beam": {
        "type": float,
        "help": "Beam of a table of fractions or built-in hull, m.",
    },
    "design_draft": {
        "type": float,
        "help": "The T of a table of fractions or built-in hull, m.",
    },
    "mirror": {
        "type": click.Choice(["none", "y", "x", "xy"], case_sensitive=False),
        "help": "Complete a half or quarter mesh by mirroring these coordinates.",
    },
    "stations": {"type": int, "help": "Number of stations at which to slice a mesh."},
    "sheet": {"metavar": "NAME", "help": "The sheet of a workbook."},
}


def hull_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options. The command receives those given as one dict, `hull_options`.

    Pass it on as `load_hull(source, rho=rho, **hull_options)`.
    """

    @wraps(command)
    def gathered(*arguments: Any, **options: Any) -> Any:
        values = {name: options.pop(f"hull_{name}") for name in _OPTIONS}
        given = {name: value for name, value in values.items() if value is not None}
        return command(*arguments, hull_options=given, **options)

    for name, settings in reversed(_OPTIONS.items()):
        flag = "--" + name.replace("_", "-")
        click.option(flag, f"hull_{name}", **settings)(gathered)
    return gathered
