"""The symbols that a heading may hold: their spellings, dimensions and values."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hydro_bem.constants import KNOT, MODES
from hydro_bem.geometry.hull import Hull
from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.geometry.section import Section

# The value of each symbol: one number, or one for each row.
Values = Mapping[str, Any]

# Powers of kilogram, metre and second.
_ONE, _LENGTH, _RATE = (0, 0, 0), (0, 1, 0), (0, 0, -1)

_DIGITS = range(1, 7)
RADIATION = {
    f"{letter}{i}{j}": (1, (i > 3) + (j > 3), -(letter == "B"))
    for i in _DIGITS
    for j in _DIGITS
    for letter in "AB"
}
# These are per unit amplitude of the wave, or for W of the motion.
FORCES = {f"F{i}": (1, int(i > 3), -2) for i in _DIGITS}
MOTIONS = {mode: (0, -(index > 2), 0) for index, mode in enumerate(MODES)}
RADIATED = {f"W{i}": (0, int(i > 3), 0) for i in (2, 3, 4)}
QUANTITIES = RADIATION | FORCES | MOTIONS | RADIATED | {"Raw": (1, -1, -2)}

FREQUENCIES = {
    "omega": _RATE,
    "frequency": _RATE,
    "period": (0, 0, 1),
    "lambda": _LENGTH,
    "k": (0, -1, 0),
    "omega_e": _RATE,
}
SPEEDS = {"U": (0, 1, -1), "Fn": _ONE, "knots": _ONE}
_BODY = {
    "rho": (1, -3, 0),
    "g": (0, 1, -2),
    **dict.fromkeys("LBTR", _LENGTH),
    "V": (0, 3, 0),
    "m": (1, 0, 0),
    "Aw": (0, 2, 0),
    "C33": (1, 0, -2),
    "C55": (1, 2, -2),
    **dict.fromkeys(("pi", "zeta", "heading", "phase", "amplitude"), _ONE),
}
_DIMENSIONS = QUANTITIES | FREQUENCIES | SPEEDS | _BODY
# A section has these per unit length.
_SPREAD = {*RADIATION, *FORCES, "V", "m", "Aw", "C33"}

_ALIASES = {
    "omega": "ω w",
    "omega_e": "ωe ω_e we w_e omegae",
    "frequency": "freq f",
    "lambda": "λ wavelength",
    "k": "wavenumber",
    "U": "speed",
    "Fn": "fr froude",
    "heading": "β beta",
    "rho": "ρ",
    "V": "∇ volume area",
    "m": "δ mass",
    "pi": "π",
    "zeta": "ζ ζa ζ_a zeta_a",
    "amplitude": "amp rao",
    "Raw": "r_aw added_resistance",
    **{f"F{i}": f"m{i}" for i in (4, 5, 6)},
    **{mode: f"eta{i} η{i} xi{i} ξ{i}" for i, mode in enumerate(MODES, 1)},
}
SPELLINGS = (
    {name.lower(): name for name in _DIMENSIONS}
    | {word: name for name, words in _ALIASES.items() for word in words.split()}
    | {"added resistance": "Raw", "froude number": "Fn"}
)


class Points(NamedTuple):
    """The speed in m/s, heading in degrees and frequency in rad/s of each row."""

    speed: np.ndarray
    heading: np.ndarray
    omega: np.ndarray

    def encounter(self, g: float) -> np.ndarray:
        """ω − kU cos(heading)."""
        along = self.speed * np.cos(np.radians(self.heading))
        return self.omega - self.omega**2 / g * along

    def where(self, chosen: np.ndarray) -> "Points":
        return Points(*(values[chosen] for values in self))


def dimension(symbol: str, of_section: bool) -> np.ndarray:
    """Powers of kilogram, metre and second."""
    return np.subtract(_DIMENSIONS[symbol], (0, of_section and symbol in _SPREAD, 0))


def body_symbols(body: Hull | Section, rho: float, g: float) -> dict[str, float]:
    """The values that do not change from row to row."""
    values = {"rho": rho, "g": g, "B": body.beam, "R": body.beam / 2, "T": body.draft}
    if isinstance(body, Section):
        values |= {"V": body.area, "Aw": body.waterline_beam}
    else:
        still = hydrostatics(body)
        values |= {"L": body.length, "V": body.volume, "Aw": still.waterplane_area}
        values["C55"] = rho * g * still.longitudinal_inertia
    values |= {"m": rho * values["V"], "C33": rho * g * values["Aw"]}
    return values | {"pi": math.pi, "zeta": 1.0, "amplitude": 1.0}


def row_symbols(points: Points, constants: dict[str, float]) -> Values:
    """`constants`, with the speed and the frequency in all their forms."""
    g, omega = constants["g"], points.omega
    values = {"omega": omega, "frequency": omega, "period": 2 * np.pi / omega}
    values |= {"k": omega**2 / g, "lambda": 2 * np.pi * g / omega**2}
    values |= {"omega_e": np.abs(points.encounter(g))}
    values |= {"U": points.speed, "knots": points.speed / KNOT}
    if "L" in constants:
        values["Fn"] = points.speed / math.sqrt(g * constants["L"])
    return {**constants, **values}
