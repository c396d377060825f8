"""Options that reach a command together, as one argument."""

from collections.abc import Callable
from functools import wraps
from typing import Any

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
        return gathered

    return decorate
