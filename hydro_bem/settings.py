"""The water and the solver's settings: checked once, at the door, then passed on."""

from dataclasses import dataclass
from typing import Self

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY
from hydro_bem.errors import HydroBemError
from hydro_bem.threads import Progress

ACCURACIES = {"coarse": 1e-2, "default": 1e-3, "tight": 1e-4}
METHODS = ("galerkin", "frank")
TIGHTEST, LOOSEST = 1e-5, 0.1


@dataclass(frozen=True)
class Water:
    """Density in kg/m³ and gravity in m/s²."""

    rho: float = DENSITY
    g: float = GRAVITY

    @classmethod
    def checked(cls, rho: float, g: float) -> Self:
        """From a user's arguments."""
        return cls(checks.positive("rho", rho), checks.positive("g", g))


@dataclass(frozen=True)
class Solver:
    """The arguments of `coefficients`; `tolerance` is the relative error to aim for."""

    tolerance: float = ACCURACIES["default"]
    method: str = "galerkin"
    interpolate: bool = True
    threads: int | None = None
    progress: Progress | None = None

    @classmethod
    def checked(
        cls,
        accuracy: str | float = "default",
        method: str = "galerkin",
        interpolate: bool = True,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> Self:
        """From a user's arguments."""
        tolerance = _tolerance(accuracy)
        method = checks.choice("method", method, METHODS)
        return cls(tolerance, method, bool(interpolate), threads, progress)


def _tolerance(accuracy: str | float) -> float:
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
