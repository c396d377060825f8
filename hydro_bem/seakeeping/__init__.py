"""Wave forces, motions in regular and irregular seas, and in time."""

from hydro_bem.seakeeping.limits import Operability, ScatterDiagram, operability
from hydro_bem.seakeeping.load_statistics import SeaLoads, sea_loads
from hydro_bem.seakeeping.loads import Loads, loads
from hydro_bem.seakeeping.mass import MassProperties
from hydro_bem.seakeeping.mean_drift import MeanDrift, mean_drift
from hydro_bem.seakeeping.measures import Exposure
from hydro_bem.seakeeping.motions import response
from hydro_bem.seakeeping.pressure import Pressure, pressure
from hydro_bem.seakeeping.resonance import NaturalPeriods
from hydro_bem.seakeeping.result import Response, Retardation
from hydro_bem.seakeeping.roll.viscous import ViscousRoll, viscous_roll
from hydro_bem.seakeeping.roll_settings import BilgeKeel, RollCoefficients
from hydro_bem.seakeeping.spectra import MixedSea, Sea, SeaState, TabulatedSea
from hydro_bem.seakeeping.statistics import (
    SeaStatistics,
    natural_periods,
    sea_statistics,
)
from hydro_bem.seakeeping.time_domain.memory import retardation
from hydro_bem.seakeeping.time_domain.model import StateSpace, state_space
from hydro_bem.seakeeping.time_domain.simulation import Simulation, simulate
from hydro_bem.seakeeping.time_domain.waves import RegularWave
from hydro_bem.seakeeping.weights import Weights

__all__ = [
    "BilgeKeel",
    "Exposure",
    "Loads",
    "MassProperties",
    "MeanDrift",
    "MixedSea",
    "NaturalPeriods",
    "Operability",
    "Pressure",
    "RegularWave",
    "Response",
    "Retardation",
    "RollCoefficients",
    "ScatterDiagram",
    "Sea",
    "SeaLoads",
    "SeaState",
    "SeaStatistics",
    "Simulation",
    "StateSpace",
    "TabulatedSea",
    "ViscousRoll",
    "Weights",
    "loads",
    "mean_drift",
    "natural_periods",
    "operability",
    "pressure",
    "response",
    "retardation",
    "sea_loads",
    "sea_statistics",
    "simulate",
    "state_space",
    "viscous_roll",
]
