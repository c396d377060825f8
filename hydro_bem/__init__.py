"""Added mass, damping and motions of ships at forward speed, by strip theory.

Names are imported on first use, so that the command line starts without numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

_MODULES = ("decay", "drift", "seakeeping", "submerged", "validation")
_NAMES = {
    "Coefficients": "strip.result",
    "Database": "io.database_result",
    "Hull": "geometry.hull",
    "HydroBemError": "errors",
    "HydroBemWarning": "errors",
    "MassProperties": "seakeeping",
    "Response": "seakeeping",
    "Section": "geometry.section",
    "SectionSolution": "sections.result",
    "coefficients": "strip.coefficients",
    "hydrostatics": "geometry.hydrostatics",
    "load": "io.store",
    "load_hull": "io.hulls",
    "open_batch": "batch",
    "read_database": "io.database",
    "response": "seakeeping",
    "retardation": "seakeeping",
    "run_batch": "batch",
    "save": "io.store",
    "solve_section": "sections.solve",
    "to_xarray": "io.store",
}
__all__ = sorted([*_MODULES, *_NAMES])

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in _MODULES:
            return import_module(f"{__name__}.{name}")
        if name in _NAMES:
            value = getattr(import_module(f"{__name__}.{_NAMES[name]}"), name)
            globals()[name] = value
            return value
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
