"""The `vessel` structure of the Marine Systems Simulator, as a MATLAB file.

MSS points y to starboard and z down, refers to midships in the waterline, and counts
headings, in radians, the other way round from us.
"""

from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.io import savemat

from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.io.exchange import completion, reframe
from hydro_bem.radiation.result import Coefficients
from hydro_bem.seakeeping import Response

HEADINGS = np.arange(0.0, 360.0, 10.0)
# MSS's stand-in for infinity, rad/s, and the least length of its RAOs' speed axis.
INFINITE_FREQUENCY, RAO_SPEEDS = 10.0, 10

_SIGNS = np.array([1, -1, -1, 1, -1, -1])


class Vessel(NamedTuple):
    """The response at MSS's headings, and the matrices at its frequencies."""

    waves: Response
    radiation: Coefficients


def prepare(result: Response, files: Collection[str]) -> Vessel:
    """Compute the headings, the zero speed and the limit that `result` lacks."""
    result = reframe.ascending(result, "omega")
    result = reframe.about(result, result.hull.resolve_origin(None))
    speed = np.array([0.0, *np.unique(result.speed[result.speed != 0])])
    omega = result.omega
    if omega[-1] < INFINITE_FREQUENCY:
        omega = np.append(omega, np.inf)
    return Vessel(
        completion.at_cases(result, speed, -HEADINGS % 360),
        completion.coefficients_of(result, omega, speed),
    )


def write(vessel: Vessel, paths: dict[str, Path]) -> None:
    """Write the structure `vessel`."""
    waves, radiation = vessel
    shape = radiation.added_mass.shape
    viscous = np.broadcast_to(waves.extra_damping, shape)
    structure = {
        "main": _particulars(waves),
        "MRB": _matrices(waves.mass_matrix),
        "freqs": np.nan_to_num(radiation.omega, posinf=INFINITE_FREQUENCY),
        "A": _matrices(radiation.added_mass),
        "B": _matrices(radiation.damping),
        "C": _matrices(np.broadcast_to(waves.stiffness + waves.extra_stiffness, shape)),
        "Bv": _matrices(viscous[0]),
        "roll": {"Bv44": viscous[..., 3, 3].T},
        "headings": np.radians(HEADINGS),
        "velocities": waves.speed,
        "forceRAO": _transfer(waves.excitation, waves.omega),
        "motionRAO": _transfer(waves.rao, waves.omega),
    }
    with paths[".mat"].open("wb") as stream:
        savemat(stream, {"vessel": structure}, do_compression=True)


def _matrices(values: np.ndarray) -> np.ndarray:
    """(6, 6, omega, speed) in MSS's axes, from our (speed, omega, 6, 6)."""
    return (np.outer(_SIGNS, _SIGNS) * values).swapaxes(-1, -2).T


def _transfer(values: np.ndarray, omega: np.ndarray) -> dict[str, np.ndarray]:
    """A cell of six (omega, heading, speed) arrays each for amplitude and phase."""
    padding = [(0, 0)] * 3 + [(0, max(RAO_SPEEDS - len(values), 0))]
    turned = np.pad((_SIGNS * values).T, padding)
    cells = {"amp": np.empty(6, dtype=object), "phase": np.empty(6, dtype=object)}
    for mode, one in enumerate(turned):
        cells["amp"][mode], cells["phase"][mode] = np.abs(one), np.angle(one)
    return cells | {"w": omega}


def _particulars(result: Response) -> dict[str, Any]:
    hull, mass, still = result.hull, result.mass, hydrostatics(result.hull)

    def from_keel(point: np.ndarray) -> np.ndarray:
        return (point - result.origin) * (1, -1, 1) + (0, 0, hull.draft)

    return {
        "name": hull.name.encode(errors="replace").decode(),
        "rho": result.rho,
        "g": result.g,
        "water_depth": result.water_depth,
        "m": mass.mass,
        "nabla": still.volume,
        "Lpp": hull.length,
        "Lwl": still.waterline_length,
        "B": still.beam,
        "T": still.draft,
        "S": still.wetted_surface,
        "C_B": still.block_coefficient,
        **dict(zip(("k44", "k55", "k66"), mass.gyradii, strict=True)),
        "GM_T": still.transverse_metacenter - mass.center[2],
        "GM_L": still.longitudinal_metacenter - mass.center[2],
        "CG": from_keel(mass.center),
        "CB": from_keel(still.center_of_buoyancy),
    }
