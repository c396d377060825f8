"""Wave drift damping, after Aranha and Martins."""

from hydro_bem.drift.matrix import drift_damping, waterline_damping
from hydro_bem.drift.result import (
    DriftDamping,
    DriftTable,
    ObliqueSolution,
    TableDamping,
)
from hydro_bem.drift.section import solve_oblique
from hydro_bem.drift.table import table_damping

__all__ = [
    "DriftDamping",
    "DriftTable",
    "ObliqueSolution",
    "TableDamping",
    "drift_damping",
    "solve_oblique",
    "table_damping",
    "waterline_damping",
]
