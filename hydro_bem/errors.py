"""The error that bad input raises, and the warning that doubtful input gives."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

_COLLECTED: ContextVar[list[str] | None] = ContextVar("collected", default=None)


class HydroBemError(ValueError):
    """Bad input. The message names the place and the cure."""


class HydroBemWarning(UserWarning):
    """The result stands, but the input or the theory is doubtful."""


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather this thread's warnings instead of giving them; safe among threads."""
    collected: list[str] = []
    token = _COLLECTED.set(collected)
    try:
        yield collected
    finally:
        _COLLECTED.reset(token)


def warn(message: str) -> None:
    """Give a `HydroBemWarning`, attributed to the caller's own line."""
    if (collected := _COLLECTED.get()) is not None:
        collected.append(message)
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("hydro_bem."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, HydroBemWarning, stacklevel=level)
