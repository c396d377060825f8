"""The waves that suit a hull and a sea."""

import numpy as np

from hydro_bem.geometry.hull import Hull
from hydro_bem.radiation.frequencies import default_frequencies
from hydro_bem.seakeeping.spectra import SeaState
from hydro_bem.theories.cases import directions

# Frequencies over a sea's peak frequency, from a half to three, that describe it.
_SEA_RATIO = 1.1
_SEA = _SEA_RATIO ** np.arange(-7, 13)


def from_ahead(heading: np.ndarray) -> np.ndarray:
    """Which headings are head and bow seas, where the added resistance holds."""
    return directions(heading)[1] < 0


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
