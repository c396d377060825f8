"""Free heave: added mass and damping from a record, and the record from a hull."""

from hydro_bem.decay.analysis import analyse
from hydro_bem.decay.estimates import lift_damping, spheroid_wave_damping
from hydro_bem.decay.prediction import predict
from hydro_bem.decay.result import DecayAnalysis, DecayPrediction
from hydro_bem.decay.rig import Rig

__all__ = [
    "DecayAnalysis",
    "DecayPrediction",
    "Rig",
    "analyse",
    "lift_damping",
    "predict",
    "spheroid_wave_damping",
]
