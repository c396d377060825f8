"""Time steps of a linear system, with quadratic roll damping and one more force."""

import numpy as np

from hydro_bem_kernels.compiler import kernel


@kernel
def advance(
    columns: np.ndarray,
    waves: np.ndarray,
    other: np.ndarray,
    roll: np.ndarray,
    state: np.ndarray,
    held: np.ndarray,
    record: np.ndarray,
    first: int,
    last: int,
) -> None:
    """Fill the rows `first` to `last` − 1 of `record` with motions and velocities.

    The next state is the sum of `columns` times the state, the six forces now and the
    six a step later. The forces that depend on the motion are `held` over the step;
    once they are known at its end, the state is corrected for their change. They are
    `other`, and a moment −(roll[0] + roll[1]|φ̇|) φ̇. The size of the state is a
    multiple of three.
    """
    size = state.size
    known = np.empty(size + 12)
    for now in range(first, last):
        for mode in range(6):
            force = other[mode]
            if mode == 3:
                force -= (roll[0] + roll[1] * abs(state[9])) * state[9]
            known[mode] = force - held[mode] if now else 0.0
            held[mode] = force
        for mode in range(6):
            if known[mode] != 0:
                for row in range(size):
                    state[row] += known[mode] * columns[size + 6 + mode, row]
        for row in range(12):
            record[now, row] = state[row]
        later = min(now + 1, waves.shape[0] - 1)
        for mode in range(6):
            known[size + mode] = waves[now, mode] + held[mode]
            known[size + 6 + mode] = waves[later, mode] + held[mode]
        for row in range(size):
            known[row] = state[row]
            state[row] = 0.0
        # Three columns at a time take a third of the loads and stores.
        for column in range(0, size + 12, 3):
            one, two, three = known[column], known[column + 1], known[column + 2]
            for row in range(size):
                state[row] += (
                    one * columns[column, row]
                    + two * columns[column + 1, row]
                    + three * columns[column + 2, row]
                )
