"""Wave forces, motions in regular and irregular seas, and memory functions."""

from hydro_bem.seakeeping.mass import MassProperties
from hydro_bem.seakeeping.memory import retardation
from hydro_bem.seakeeping.motions import response
from hydro_bem.seakeeping.result import Response, Retardation
from hydro_bem.seakeeping.spectra import SeaState

__all__ = [
    "MassProperties",
    "Response",
    "Retardation",
    "SeaState",
    "response",
    "retardation",
]
