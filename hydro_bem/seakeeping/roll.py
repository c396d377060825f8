"""Roll damping as a fraction of critical."""

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.hull import Hull
from hydro_bem.seakeeping.mass import MassProperties
from hydro_bem.theories.strip.integrals import Integrals
from hydro_bem.theories.strip.stations import solve_stations

# Trial frequencies, over the natural one without water.
_TRIALS = np.geomspace(0.15, 1.3, 16)
_TOLERANCE = 1e-2


def critical_roll_damping(
    hull: Hull, mass: MassProperties, stiffness: np.ndarray, rho: float, g: float
) -> float:
    """2 C44/ωn, in N m s, from the `stiffness` about the centre of gravity.

    ωn is the frequency of a roll decay test: at rest, and free to sway and yaw.
    """
    restoring = stiffness[3, 3]
    if stiffness[2, 2] > 0:
        restoring -= stiffness[2, 3] * stiffness[3, 2] / stiffness[2, 2]
    if restoring <= 0:
        raise HydroBemError(
            "roll_damping is a fraction of critical, which a hull that is unstable in "
            "roll does not have; lower the centre of gravity, or give extra_damping"
        )
    omega = _TRIALS * np.sqrt(restoring / mass.inertia[0, 0])
    stations = solve_stations(hull, omega**2 / g, _TOLERANCE, threads=1)
    integrals = Integrals(stations, mass.center)
    total = mass.matrix(mass.center) + rho * integrals.at_rest(integrals.impedance).real
    inertia = 1 / np.linalg.inv(total[:, 1::2, 1::2])[:, 1, 1]
    fine = np.geomspace(omega[0], omega[-1], 2000)
    past = fine**2 * np.interp(fine, omega, inertia) >= restoring
    return float(2 * restoring / fine[past.argmax() if past.any() else -1])
