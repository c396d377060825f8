"""Roll damping as a fraction of critical."""

from dataclasses import replace

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.seakeeping.mass import MassProperties
from hydro_bem.settings import Solver
from hydro_bem.theories.interface import Theory

# Trial frequencies, over the natural one without water.
_TRIALS = np.geomspace(0.15, 1.3, 16)
_SOLVER = Solver(1e-2, threads=1)


def critical_roll_damping(
    theory: Theory, mass: MassProperties, stiffness: np.ndarray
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
    rough = replace(theory, solver=_SOLVER, origin=mass.center)
    total = (
        mass.matrix(mass.center) + rough.radiation(np.zeros(1), omega).parts[0, 0, 0]
    )
    inertia = 1 / np.linalg.inv(total[:, 1::2, 1::2])[:, 1, 1]
    fine = np.geomspace(omega[0], omega[-1], 2000)
    past = fine**2 * np.interp(fine, omega, inertia) >= restoring
    return float(2 * restoring / fine[past.argmax() if past.any() else -1])
