"""The added mass and damping of a hull."""

from dataclasses import dataclass

import numpy as np

from hydro_bem import checks
from hydro_bem.geometry.hull import Hull
from hydro_bem.results import Result, quantity
from hydro_bem.theories.strip.integrals import Densities
from hydro_bem.theories.strip.matrices import impedance_terms, mass_and_damping
from hydro_bem.theories.strip.stations import solve_stations

_MATRIX = ("speed", "omega", "force_mode", "motion_mode")
_MASS, _DAMPING = "kg, kg m, kg m^2", "kg/s, kg m/s, kg m^2/s"

# The steady flow and the radiated waves interact without bound at ωU/g = 1/4.
FLAGGED_TAU = 0.3
PARTS = ("zero_speed", "body", "surface", "transom")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Coefficients(Result):
    """Entry [i, j] is the force in mode i from motion in mode j: F = −a ξ̈ − b ξ̇.

    Attributes:
        omega: Frequency of oscillation.
        part: Names of the terms whose sum is the whole: the value at rest, the speed
            terms on the body, Ogilvie and Tuck's Ω terms on the free surface, and the
            end terms of a transom.
        x: Position of each station.
        station_mode: Surge, sway, heave and roll about y = z = 0.
        sectional_added_mass, sectional_damping: Each section's own diagonal terms, per
            unit length. `distribution` has all terms, at speed too.
        near_critical: Where the hull is under way with |ωU/g| near or below 1/4.
        error: Estimated relative error of the section solutions.
    """

    speed: np.ndarray = quantity("speed", units="m/s")
    omega: np.ndarray = quantity("omega", units="rad/s")
    added_mass: np.ndarray = quantity(*_MATRIX, units=_MASS)
    damping: np.ndarray = quantity(*_MATRIX, units=_DAMPING)
    part: np.ndarray = quantity("part")
    added_mass_parts: np.ndarray = quantity("part", *_MATRIX, units=_MASS)
    damping_parts: np.ndarray = quantity("part", *_MATRIX, units=_DAMPING)
    x: np.ndarray = quantity("x", units="m")
    station_mode: np.ndarray = quantity("station_mode")
    sectional_added_mass: np.ndarray = quantity(
        "x", "omega", "station_mode", units="kg/m, kg m"
    )
    sectional_damping: np.ndarray = quantity(
        "x", "omega", "station_mode", units="kg/(m s), kg m/s"
    )
    near_critical: np.ndarray = quantity("speed", "omega")
    error: np.ndarray = quantity("omega")
    origin: np.ndarray = quantity("xyz", units="m")
    rho: float = quantity(units="kg/m^3")
    g: float = quantity(units="m/s^2")
    theory: str
    transom: bool
    accuracy: float
    method: str
    hull: Hull

    @property
    def tau(self) -> np.ndarray:
        """ωU/g, (speed, omega)."""
        return reduced_frequency(self.speed[:, None], self.omega, self.g)

    @property
    def froude(self) -> np.ndarray:
        """Froude number of each speed."""
        return self.speed / np.sqrt(self.g * self.hull.length)

    @property
    def parts(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """Added mass and damping of each term, by the names in `part`."""
        return {
            str(name): (self.added_mass_parts[index], self.damping_parts[index])
            for index, name in enumerate(self.part)
        }

    def distribution(self) -> tuple[np.ndarray, np.ndarray]:
        """Added mass and damping per unit length: (x, speed, omega, 6, 6) each.

        Their integrals over `x` are the hull's, without a transom's end terms.
        """
        omega = checks.frequencies(self.omega, limits=bool(self.omega.all()))
        stations = solve_stations(
            self.hull, omega**2 / self.g, self.accuracy, method=self.method
        )
        total = np.zeros((2, self.x.size, *self.added_mass.shape))
        for term in impedance_terms(Densities(stations, self.origin), self.theory):
            matrix = stations.sweep.interpolate(term.matrix.swapaxes(0, 1))
            matrix = self.rho * matrix.swapaxes(0, 1)[:, None]
            mass, damping = mass_and_damping(term, matrix, self.speed[:, None], omega)
            total[0] += mass
            total[1] += damping
        return total[0], total[1]


def reduced_frequency(speed: np.ndarray, omega: np.ndarray, g: float) -> np.ndarray:
    """τ = ωU/g, which is zero at rest even for an infinite frequency."""
    return speed * np.where(speed == 0, 0.0, omega) / g


def near_critical(speed: np.ndarray, omega: np.ndarray, g: float) -> np.ndarray:
    """Whether the hull is under way with |τ| near or below 1/4."""
    return (speed != 0) & (np.abs(reduced_frequency(speed, omega, g)) < FLAGGED_TAU)
