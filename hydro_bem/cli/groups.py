"""Options that reach a command together, as one argument."""

from collections.abc import Callable, Collection
from functools import wraps
from typing import Any

import click

Function = Callable[..., Any]


def group(
    argument: str, *options: Function, into: Function = dict
) -> Callable[[Function], Function]:
    """Add click's `options`. The command receives them as one `argument`.

    `into` makes that from those that have a value, which it takes as keywords. An
    option may itself be a group.
    """

    def decorate(command: Function) -> Function:
        @wraps(command)
        def gathered(*arguments: Any, **named: Any) -> Any:
            values = {name: named.pop(name) for name in names}
            given = {key: one for key, one in values.items() if one not in (None, ())}
            return command(*arguments, **{argument: into(**given)}, **named)

        listed = vars(gathered).setdefault("__click_params__", [])
        earlier = len(listed)
        for option in reversed(options):
            gathered = option(gathered)
        added = listed[earlier:]
        names = dict.fromkeys(getattr(one, "group", one.name) for one in added[::-1])
        for parameter in added:
            vars(parameter).setdefault("group", argument)
        return gathered

    return decorate


def given_flags(*among: str, but: Collection[str] = ()) -> list[str]:
    """The flags that the user typed: all, or those `among` these options and groups."""
    context = click.get_current_context()
    source = context.get_parameter_source
    return [
        one.opts[-1]
        for one in context.command.params
        if source(one.name or "") is click.core.ParameterSource.COMMANDLINE
        and (not among or one.name in among or getattr(one, "group", "") in among)
        and one.name not in but
    ]


def sectioned(**titles: str) -> type[click.Command]:
    """A command whose help has a section for each of these groups or options."""

    class Sectioned(click.Command):
        def format_options(
            self, ctx: click.Context, formatter: click.HelpFormatter
        ) -> None:
            sections: dict[str, list] = {"Options": []} | {
                t: [] for t in titles.values()
            }
            for parameter in self.get_params(ctx):
                if record := parameter.get_help_record(ctx):
                    own = titles.get(parameter.name or "", "Options")
                    title = titles.get(getattr(parameter, "group", ""), own)
                    sections[title].append(record)
            for title, records in sections.items():
                with formatter.section(title):
                    formatter.write_dl(records, col_max=26)

    return Sectioned
