"""The Marine Systems Simulator's MATLAB structures.

MSS points y to starboard and z down, refers to midships in the waterline, and counts
headings, in radians, the other way round from us.
"""

from pathlib import Path

import numpy as np
from scipy.io import savemat

SIGNS = np.array([1, -1, -1, 1, -1, -1])


def matrices(values: np.ndarray) -> np.ndarray:
    """(6, 6, omega, speed) in MSS's axes, from our (speed, omega, 6, 6) or its end."""
    return (np.outer(SIGNS, SIGNS) * values).swapaxes(-1, -2).T


def write_structure(path: Path, name: str, structure: dict[str, object]) -> None:
    """Write a MATLAB file with one variable. Arrays of objects become cells."""
    with path.open("wb") as stream:
        savemat(stream, {name: structure}, do_compression=True)
