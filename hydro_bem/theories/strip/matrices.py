"""From solved stations to 6×6 added mass and damping, by any theory."""

import numpy as np

from hydro_bem import checks
from hydro_bem.errors import HydroBemError
from hydro_bem.theories.strip import gerritsma, ogilvie_tuck, salvesen
from hydro_bem.theories.strip.integrals import Integrals, Term

THEORIES = {
    "ogilvie-tuck": ogilvie_tuck.speed_terms,
    "stf": salvesen.speed_terms,
    "gerritsma": gerritsma.speed_terms,
}


def check_theory(theory: str, transom: bool) -> str:
    """The name of a known theory that goes with the choice of end terms."""
    theory = checks.choice("theory", theory, THEORIES)
    if transom and theory != "stf":
        raise HydroBemError(
            f"transom end terms belong to the theory stf, not to {theory}; choose stf "
            "or leave them out"
        )
    return theory


def impedance_terms(
    integrals: Integrals, theory: str, transom: bool = False
) -> list[Term]:
    """All terms of the hull's impedance, on the grid of its stations."""
    terms = [Term("zero_speed", 0, integrals.at_rest(integrals.impedance))]
    terms += THEORIES[theory](integrals)
    return terms + salvesen.end_terms(integrals) if transom else terms


def mass_and_damping(
    term: Term, matrix: np.ndarray, speed: np.ndarray, omega: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """One term's a and b, from its `matrix` at each `omega`, which may be infinite.

    `speed`, `omega` and the leading axes of `matrix` broadcast together.
    """
    speed, omega = speed[..., None, None], omega[..., None, None]
    if term.power == 0:
        return matrix.real, -np.where(omega < np.inf, omega, 0.0) * matrix.imag
    speed = np.where(speed * term.direction >= 0, speed, 0.0)
    ratio = speed / np.where(speed == 0, 1.0, omega)
    if term.power == 1:
        return ratio * matrix.imag, speed * matrix.real
    return -(ratio**2) * matrix.real, ratio * speed * matrix.imag
