"""Describe the public interface. After a release, run this to record it."""

import dataclasses
import inspect
import json
import pkgutil
from importlib import import_module
from pathlib import Path

import click

import hydro_bem as hb
from hydro_bem import plots
from hydro_bem.cli import COMMANDS, main

RECORD = Path(__file__).with_name("released.json")


def parameters(function):
    """Those that may be given by position, then the rest, as "name=default"."""
    listed = [[], []]
    for item in inspect.signature(function).parameters.values():
        plain = isinstance(item.default, str | int | float | None)
        default = "" if item.default is item.empty else "="
        text = item.name + default + (repr(item.default) if plain else "")
        listed[item.kind >= item.KEYWORD_ONLY].append(text)
    return listed


def names():
    """Each public name by its dotted path, with its parameters if it takes any."""
    modules = [
        hb,
        hb.seakeeping,
        hb.submerged,
        hb.decay,
        hb.drift,
        hb.validation,
        plots,
    ]
    paths = [f"plots.{item.name}" for item in pkgutil.iter_modules(plots.__path__)]
    paths += ["geometry.parametric", "io.decay_record"]
    modules += [import_module(f"hydro_bem.{path}") for path in paths]
    found = {}
    for module in modules:
        own = [
            name
            for name, value in vars(module).items()
            if getattr(value, "__module__", "") == module.__name__
        ]
        for name in getattr(module, "__all__", own):
            if not name.startswith("_"):
                found |= _described(f"{module.__name__}.{name}", getattr(module, name))
    return found


def _described(path, value):
    if not inspect.isclass(value) or issubclass(value, Exception):
        return {path: parameters(value) if inspect.isfunction(value) else None}
    found = {path: parameters(value)}
    if dataclasses.is_dataclass(value):
        found |= {f"{path}.{item.name}": None for item in dataclasses.fields(value)}
    for name in dir(value):
        if not name.startswith("_"):
            member = getattr(value, name)
            function = inspect.isfunction(member) or inspect.ismethod(member)
            found[f"{path}.{name}"] = parameters(member) if function else None
    return found


def flags():
    """Each command's flags, and whether they take a value."""
    commands = {name: main.get_command(click.Context(main), name) for name in COMMANDS}
    return {
        f"{name} {flag}": not option.is_flag
        for name, command in commands.items()
        for option in command.params
        if isinstance(option, click.Option)
        for flag in option.opts + option.secondary_opts
    }


if __name__ == "__main__":
    rows = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in (names() | flags()).items())
    RECORD.write_text("{\n" + ",\n".join(rows) + "\n}\n")
