"""Wave forces, motions in regular and irregular seas, and memory functions."""

from hydro_bem.seakeeping.limits import Operability, ScatterDiagram, operability
from hydro_bem.seakeeping.mass import MassProperties
from hydro_bem.seakeeping.measures import Exposure
from hydro_bem.seakeeping.memory import retardation
from hydro_bem.seakeeping.motions import response
from hydro_bem.seakeeping.resonance import NaturalPeriods
from hydro_bem.seakeeping.result import Response, Retardation
from hydro_bem.seakeeping.spectra import MixedSea, Sea, SeaState, TabulatedSea
from hydro_bem.seakeeping.statistics import (
    SeaStatistics,
    natural_periods,
    sea_statistics,
)

__all__ = [
    "Exposure",
    "MassProperties",
    "MixedSea",
    "NaturalPeriods",
    "Operability",
    "Response",
    "Retardation",
    "ScatterDiagram",
    "Sea",
    "SeaState",
    "SeaStatistics",
    "TabulatedSea",
    "natural_periods",
    "operability",
    "response",
    "retardation",
    "sea_statistics",
]
