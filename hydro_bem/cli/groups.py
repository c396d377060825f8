"""Options that reach a command together, as one argument."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

Function = Callable[..., Any]


def group(
    argument: str, *options: Callable[[Function], Function]
) -> Callable[[Function], Function]:
    """Add click's `options`. The command receives those given as a dict, `argument`."""

    def decorate(command: Function) -> Function:
        @wraps(command)
        def gathered(*arguments: Any, **named: Any) -> Any:
            values = {name: named.pop(name) for name in names}
            given = {key: one for key, one in values.items() if one not in (None, ())}
            return command(*arguments, **{argument: given}, **named)

        listed = vars(gathered).setdefault("__click_params__", [])
        earlier = len(listed)
        for option in reversed(options):
            option(gathered)
        names = [parameter.name for parameter in listed[earlier:]]
        for parameter in listed[earlier:]:
            parameter.group = argument
        return gathered

    return decorate


def sectioned(**titles: str) -> type[click.Command]:
    """A command whose help has a section for each of these groups, in their order."""

    class Sectioned(click.Command):
        def format_options(
            self, ctx: click.Context, formatter: click.HelpFormatter
        ) -> None:
            sections: dict[str, list] = {"Options": []} | {
                t: [] for t in titles.values()
            }
            for parameter in self.get_params(ctx):
                if record := parameter.get_help_record(ctx):
                    title = titles.get(getattr(parameter, "group", ""), "Options")
                    sections[title].append(record)
            for title, records in sections.items():
                with formatter.section(title):
                    formatter.write_dl(records, col_max=26)

    return Sectioned
