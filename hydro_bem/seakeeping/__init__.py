"""Wave forces, motions in regular and irregular seas, and memory functions."""

from hydro_bem.seakeeping.mass import MassProperties
from hydro_bem.seakeeping.motions import response
from hydro_bem.seakeeping.result import Response, Retardation

__all__ = ["MassProperties", "Response", "Retardation", "response"]
