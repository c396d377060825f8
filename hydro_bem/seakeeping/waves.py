"""Regular waves in deep water: their directions, phases and frequencies."""

import numpy as np

from hydro_bem.geometry.hull import Hull
from hydro_bem.radiation.frequencies import default_frequencies
from hydro_bem.seakeeping.spectra import SeaState

# Frequencies over a sea's peak frequency, from a half to three, that describe it.
_SEA_RATIO = 1.1
_SEA = _SEA_RATIO ** np.arange(-7, 13)


def directions(heading: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sine and cosine of degrees: exact on the axes, and alike in every quadrant."""
    turned = np.abs(heading) % 360
    half = np.minimum(turned, 360 - turned)
    acute = np.minimum(half, 180 - half)
    side = np.where((turned > 180) != (heading < 0), -1.0, 1.0)
    return side * np.sin(np.radians(acute)), np.sin(np.radians(90 - half))


def from_ahead(heading: np.ndarray) -> np.ndarray:
    """Which headings are head and bow seas, where the added resistance holds."""
    return directions(heading)[1] < 0


def encounter_omega(
    speed: np.ndarray, heading: np.ndarray, omega: np.ndarray, g: float
) -> np.ndarray:
    """ω − kU cos(heading), (speed, heading, omega)."""
    return omega - np.outer(speed, directions(heading)[1])[..., None] * (omega**2 / g)


def phase_shift(
    wavenumber: np.ndarray, heading: np.ndarray, step: np.ndarray
) -> np.ndarray:
    """(heading, omega, 1): takes phases against the wave at `step` further on."""
    sine, cosine = directions(heading)
    travel = step[0] * cosine + step[1] * sine
    return np.exp(1j * np.outer(travel, wavenumber))[..., None]


def wave_frequencies(hull: Hull, g: float, sea: SeaState | None = None) -> np.ndarray:
    """About 50 round frequencies, rad/s, of waves from 25 hull lengths to a tenth.

    With a `sea` there are more, where those are too few for it or end too soon.
    """
    coarse = default_frequencies(hull, g)
    step, unit = (coarse[1] - coarse[0]) / 2, np.sqrt(g / hull.length)
    counts = np.arange(round(0.5 * unit / step), round(8 * unit / step) + 1)
    omega = (step * counts).round(12)
    if sea is None:
        return omega
    more = np.array([float(f"{value:.3g}") for value in sea.peak_omega * _SEA])
    needed = ((_SEA_RATIO - 1) * more < step) | (more > omega[-1])
    return np.union1d(omega, more[needed])
