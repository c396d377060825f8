"""The frequencies and headings that other programs want, and what misleads them."""

import numpy as np

from hydro_bem.constants import MODES
from hydro_bem.geometry.hull import Hull
from hydro_bem.seakeeping.waves import wave_frequencies

# An export completes this half circle.
HEADINGS = np.arange(0.0, 181.0, 10.0)
# MSS's stand-in for infinity, and the least frequency that it takes from VERES, rad/s.
MSS_INFINITY, MSS_LOWEST = 10.0, 0.1

CURE = (
    "it needs a causal theory, such as panel or stf, at frequencies from near zero to "
    "where the damping has died out, in steps that resolve every peak"
)

# Values of ω√(L/g): where the damping of a fine hull has died out, and the top for MSS.
_DIED_OUT, _MSS_TOP = 30, 12
# MCSimPython's simulators take their constant matrices from row 31 or 42.
_MSS_ROWS = 42
_RAFT_TOP = 2 * np.pi  # rad/s; by default RAFT asks for every frequency up to 1 Hz.
# An error in added mass misleads past this share of it, plus this of the ship's mass.
_OF_ADDED_MASS, _OF_MASS = 0.05, 0.001


def memory_frequencies(hull: Hull, g: float) -> np.ndarray:
    """Equal steps from near zero to where the damping has died out, rad/s.

    Programs that build the fluid memory from the damping need them.
    """
    step, top = _step(hull, g) / 2, _DIED_OUT * np.sqrt(g / hull.length)
    top = np.clip(_RAFT_TOP, top, 1.5 * top)
    return (step * np.arange(1, np.ceil(top / step) + 1)).round(12)


def mss_frequencies(hull: Hull, g: float) -> np.ndarray:
    """Equal steps from 0.1 to below 10 rad/s, and no further than the hull needs."""
    step, top = _step(hull, g), min(_MSS_TOP * np.sqrt(g / hull.length), MSS_INFINITY)
    while (top - MSS_LOWEST) / step < _MSS_ROWS + 1:
        step /= 2
    omega = (step * np.arange(1, top / step)).round(12)
    return omega[(omega >= MSS_LOWEST) & (omega < MSS_INFINITY)]


def _step(hull: Hull, g: float) -> float:
    """That of the default frequencies, so that an export holds those too."""
    first, second = wave_frequencies(hull, g)[:2]
    return second - first


def memory_mass(
    omega: np.ndarray, damping: np.ndarray, time: np.ndarray, at: np.ndarray
) -> np.ndarray:
    """A(at) − A∞ by Ogilvie's relation, from `damping` (omega, mode) alone.

    As in other programs, it is zero outside `omega`, and the kernel ends with `time`.
    """
    cosines = np.cos(np.outer(time, omega)) * _weights(omega)
    sines = np.sin(np.outer(at, time)) * _weights(time)
    return -2 / np.pi * (sines @ (cosines @ damping)) / at[:, None]


def _weights(x: np.ndarray) -> np.ndarray:
    """Of the trapezoidal rule."""
    return np.convolve(np.diff(x), [0.5, 0.5]) if x.size > 1 else np.zeros(1)


def resampled(omega: np.ndarray, matrices: np.ndarray, at: np.ndarray) -> np.ndarray:
    """The diagonals of (omega, 6, 6) at other frequencies: (at, mode)."""
    return np.transpose([np.interp(at, omega, matrices[:, i, i]) for i in range(6)])


def misled_modes(found: np.ndarray, true: np.ndarray, mass: np.ndarray) -> str:
    """The worst of the added masses (..., mode) that a program would find wrongly."""
    size = np.abs(true).reshape(-1, 6).max(axis=0)
    error = np.abs(found - true).reshape(-1, 6).max(axis=0)
    excess = error / (_OF_ADDED_MASS * size + _OF_MASS * np.diag(mass))
    worst = excess.argmax()
    if excess[worst] <= 1:
        return ""
    return f"{MODES[worst]} by {error[worst] / size[worst]:.0%}".replace("%", " %")
