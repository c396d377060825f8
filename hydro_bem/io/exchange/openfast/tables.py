"""WAMIT's .1, .3 and .hst, as HydroDyn understands them."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from hydro_bem.errors import warn
from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.io.exchange import needs
from hydro_bem.io.exchange.wamit import writer as wamit
from hydro_bem.seakeeping import Response
from hydro_bem.seakeeping.mass import restoring_matrix

frequencies, write = needs.memory_frequencies, wamit.write

_MOTIONS = np.linspace(2, 5, 13)  # ω√(L/g), where the added mass is checked
_STEPS = 1000


def prepare(result: Response, files: Collection[str]) -> wamit.Tables:
    """WAMIT's tables with buoyancy's stiffness alone: ElastoDyn adds the weight."""
    still, limits = wamit.prepare(result, files)
    _check_memory(still, limits[1])
    # A weight at the origin has no moment.
    at = still.origin
    buoyancy = restoring_matrix(hydrostatics(still.hull), at, at, still.rho, still.g)
    return wamit.Tables(replace(still, stiffness=buoyancy), limits)


def _check_memory(still: Response, infinite: np.ndarray) -> None:
    """HydroDyn builds the added mass from A∞ and the damping in the file."""
    omega, mass, damping = still.omega, still.added_mass[0, 0], still.damping[0, 0]
    omega, mass, damping = omega[::-1], mass[::-1], damping[::-1]
    at = np.clip(_MOTIONS * np.sqrt(still.g / still.hull.length), omega[0], omega[-1])
    even = np.linspace(0, omega[-1], _STEPS + 1)
    damping = needs.resampled(np.r_[0, omega], np.r_[[0 * infinite], damping], even)
    time = np.linspace(0, np.pi / even[1], 2 * _STEPS + 1)
    found = infinite.diagonal() + needs.memory_mass(even, damping, time, at)
    true = needs.resampled(omega, mass, at)
    if wrong := needs.misled_modes(found, true, still.mass_matrix):
        warn(
            "from the damping at these frequencies HydroDyn will miss the added mass "
            f"in {wrong}; {needs.CURE}"
        )
