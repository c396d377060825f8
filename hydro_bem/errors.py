"""The error that bad input raises, and the warning that doubtful input gives."""

import sys
import warnings
from types import FrameType


class HydroBemError(ValueError):
    """Bad input. The message names the place and the cure."""


class HydroBemWarning(UserWarning):
    """The result stands, but the input or the theory is doubtful."""


def warn(message: str) -> None:
    """Give a `HydroBemWarning`, attributed to the caller's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("hydro_bem."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, HydroBemWarning, stacklevel=level)
