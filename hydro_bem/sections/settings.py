"""The choice of accuracy and method, and the wavenumber that the solver takes."""

import numpy as np

from hydro_bem import checks
from hydro_bem.errors import HydroBemError

ACCURACIES = {"coarse": 1e-2, "default": 1e-3, "tight": 1e-4}
METHODS = ("galerkin", "frank")
TIGHTEST, LOOSEST = 1e-5, 0.1


def wavenumber_of(omega: np.ndarray, g: float) -> np.ndarray:
    """K = ω²/g, 1/m. A frequency too high to square counts as infinite."""
    with np.errstate(over="ignore"):
        return omega**2 / g


def tolerance_of(accuracy: str | float) -> float:
    """The relative error that a name or a number asks for."""
    try:
        tolerance = float(accuracy)
    except (TypeError, ValueError):
        return ACCURACIES[checks.choice("accuracy", accuracy, ACCURACIES)]
    if not TIGHTEST <= tolerance <= LOOSEST:
        raise HydroBemError(
            f"accuracy is {accuracy}; give a relative error from {TIGHTEST:g} to "
            f"{LOOSEST:g}, or one of {', '.join(ACCURACIES)}"
        )
    return tolerance
