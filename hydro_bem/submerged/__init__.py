"""Sway and yaw damping of a submerged slender body of revolution under way."""

from hydro_bem.submerged.damping import body_damping, spheroid_damping
from hydro_bem.submerged.lamb import LambCoefficients, lamb_coefficients
from hydro_bem.submerged.result import SubmergedDamping

__all__ = [
    "LambCoefficients",
    "SubmergedDamping",
    "body_damping",
    "lamb_coefficients",
    "spheroid_damping",
]
