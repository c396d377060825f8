"""Free decay: coefficients from a record of heave or roll, and heave from a hull."""

from hydro_bem.decay.analysis import analyse
from hydro_bem.decay.estimates import lift_damping, spheroid_wave_damping
from hydro_bem.decay.prediction import predict
from hydro_bem.decay.result import DecayAnalysis, DecayPrediction
from hydro_bem.decay.rig import Rig
from hydro_bem.decay.roll import RollDecay, analyse_roll

__all__ = [
    "DecayAnalysis",
    "DecayPrediction",
    "Rig",
    "RollDecay",
    "analyse",
    "analyse_roll",
    "lift_damping",
    "predict",
    "spheroid_wave_damping",
]
