"""The options of every command that needs a hull's mass."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from hydro_bem.cli.numbers import Numbers
from hydro_bem.cli.options import POINT

# Each is named like its argument of `MassProperties.for_hull`.
_OPTIONS: dict[str, dict[str, Any]] = {
    "mass": {"type": float, "help": "Mass, kg.  [default: the displacement]"},
    "center": {
        "type": POINT,
        "help": "Centre of gravity, with z from the waterline, m.  [default: over the "
        "centre of buoyancy, in the waterline or as low as stability needs]",
    },
    "gm": {"type": float, "help": "Metacentric height, instead of --center, m."},
    "gyradii": {
        "type": Numbers("kxx,kyy,kzz", 3),
        "help": "Radii of gyration about the centre of gravity, m.  "
        "[default: 0.35 B, 0.25 L, 0.25 L]",
    },
}

_DIAGONAL = Numbers("x1,...,x6", 6)
_EXTRAS: dict[str, dict[str, Any]] = {
    "roll-damping": {
        "type": float,
        "default": 0.0,
        "metavar": "FRACTION",
        "help": "Roll damping beyond the waves', as a fraction of critical, such as "
        "0.05.",
    },
    "extra-damping": {
        "type": _DIAGONAL,
        "help": "In each mode, about the origin; SI units.",
    },
    "extra-stiffness": {"type": _DIAGONAL, "help": "Likewise, as of a mooring."},
}


def mass_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options. The command receives those given as one dict, `mass_options`."""

    @wraps(command)
    def gathered(*arguments: Any, **options: Any) -> Any:
        known = {name: options.pop(name) for name in _OPTIONS}
        known = {name: value for name, value in known.items() if value is not None}
        return command(*arguments, mass_options=known, **options)

    return _with_options(gathered, _OPTIONS)


def extra_matrices(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options for extra damping and stiffness, named as in `response`."""
    return _with_options(command, _EXTRAS)


def _with_options(
    command: Callable[..., Any], options: dict[str, dict[str, Any]]
) -> Callable[..., Any]:
    for name, settings in reversed(options.items()):
        click.option(f"--{name}", **settings)(command)
    return command
