"""Wave drift damping, after Aranha and Martins.

Names are imported on first use, so that tables and geometric optics need no numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

_NAMES = {
    "DriftDamping": "result",
    "DriftTable": "result",
    "ObliqueSolution": "result",
    "TableDamping": "result",
    "drift_damping": "matrix",
    "solve_oblique": "section",
    "table_damping": "table",
    "waterline_damping": "matrix",
}
__all__ = sorted(_NAMES)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _NAMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_NAMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
