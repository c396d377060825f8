"""The `vessel` structure of the Marine Systems Simulator, as a MATLAB file.

MSS points y to starboard and z down, refers to midships in the waterline, and counts
headings, in radians, the other way round from us.
"""

from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import savemat

from hydro_bem.errors import collected_warnings, warn
from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.io.exchange import reframe
from hydro_bem.seakeeping import Response, response

HEADINGS = np.arange(0.0, 360.0, 10.0)
# MSS's stand-in for infinity, rad/s, and the least length of its RAOs' speed axis.
INFINITE_FREQUENCY, RAO_SPEEDS = 10.0, 10

_SIGNS = np.array([1, -1, -1, 1, -1, -1])


def write(result: Response, paths: dict[str, Path]) -> None:
    """Write `vessel`, computing the headings and the zero speed that `result` lacks."""
    result = reframe.ascending(result, "omega")
    result = reframe.about(result, result.hull.resolve_origin(None))
    speed = np.array([0.0, *np.unique(result.speed[result.speed != 0])])
    force, motion = _all_headings(result, speed)
    vessel = {
        "main": _particulars(result),
        "MRB": _matrices(result.mass_matrix),
        **_radiation(result, speed),
        "headings": np.radians(HEADINGS),
        "velocities": speed,
        "forceRAO": _transfer(force, result.omega),
        "motionRAO": _transfer(motion, result.omega),
    }
    with paths[".mat"].open("wb") as stream:
        savemat(stream, {"vessel": vessel}, do_compression=True)


def _all_headings(result: Response, speed: np.ndarray) -> np.ndarray:
    """Forces and motions, (2, speed, heading, omega, mode), at MSS's headings."""
    heading = -HEADINGS % 360
    values = np.zeros((2, speed.size, heading.size, result.omega.size, 6), complex)
    held = np.zeros(values.shape[1:3], dtype=bool)

    def fill(source: Response) -> None:
        same_speed = speed[:, None] == source.speed
        apart = (heading[:, None] - source.heading + 180) % 360 - 180
        same_heading = np.abs(apart) < 1e-9
        new = np.outer(same_speed.any(axis=1), same_heading.any(axis=1)) & ~held
        cases = np.ix_(same_speed.argmax(axis=1), same_heading.argmax(axis=1))
        values[:, new] = source.excitation[cases][new], source.rao[cases][new]
        held[new] = True

    fill(result)
    if reframe.is_symmetric(result):
        fill(reframe.mirrored(result))
    if not held.all():
        fill(_computed(result, speed[~held.all(axis=1)], heading[~held.all(axis=0)]))
    return values


def _computed(result: Response, speed: np.ndarray, heading: np.ndarray) -> Response:
    with collected_warnings():
        more = response(result.hull, result.omega, heading, speed, **result.options)
    if more.low_encounter.any():
        warn(
            f"MSS needs every tenth degree of heading, and {more.low_encounter.sum()} "
            "of the cases added for it meet the waves at a frequency near or below "
            "zero, where strip theory does not hold"
        )
    return more


def _radiation(result: Response, speed: np.ndarray) -> dict[str, Any]:
    """The matrices on a plain grid of frequencies of oscillation."""
    omega = listed = result.omega
    if omega[-1] < INFINITE_FREQUENCY:
        omega, listed = np.append(omega, np.inf), np.append(omega, INFINITE_FREQUENCY)
    solved = reframe.coefficients_of(result, omega, speed)
    shape = solved.added_mass.shape
    viscous = np.broadcast_to(result.extra_damping, shape)
    stiffness = np.broadcast_to(result.stiffness + result.extra_stiffness, shape)
    return {
        "freqs": listed,
        "A": _matrices(solved.added_mass),
        "B": _matrices(solved.damping),
        "C": _matrices(stiffness),
        "Bv": _matrices(viscous[0]),
        "roll": {"Bv44": viscous[..., 3, 3].T},
    }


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
