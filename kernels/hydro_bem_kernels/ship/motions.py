"""The equations of motion in every case, and the added resistance that follows."""

import math

import numpy as np

from hydro_bem_kernels.compiler import inlined, kernel
from hydro_bem_kernels.ship.excitation import GridCases


@kernel
def case_matrices(
    terms: np.ndarray, cases: GridCases, mass: np.ndarray, damping: np.ndarray
) -> None:
    """Fill in added mass and damping, (case, 36).

    `terms` is (astern, grid, power, real or imaginary, 36): the factors of
    (U/iω)**power in the impedance, going ahead and going astern.
    """
    waves, values = cases.encounter.size // cases.speed.size, np.empty(6 * 36)
    flat = terms.reshape(2, terms.shape[1], 6 * 36)
    for case in range(cases.encounter.size):
        speed, omega = cases.speed[case // waves], abs(cases.encounter[case])
        astern, ratio = int(speed < 0), speed / omega
        for entry in range(6 * 36):
            values[entry] = 0.0
        for place in range(cases.rows.shape[1]):
            row, share = cases.rows[case, place], cases.shares[case, place]
            for entry in range(6 * 36):
                values[entry] += share * flat[astern, row, entry]
        # Where the damping at rest dies away, interpolation must not make it negative.
        for entry in range(36, 72, 7):
            values[entry] = min(values[entry], 0.0)
        for entry in range(36):
            mass[case, entry] = values[entry] + ratio * (
                values[108 + entry] - ratio * values[144 + entry]
            )
            damping[case, entry] = (
                speed * (values[72 + entry] + ratio * values[180 + entry])
                - omega * values[36 + entry]
            )


@inlined
def _solve(system: np.ndarray) -> None:
    """Gaussian elimination with pivoting on a 6×7 system; its last column is solved."""
    for column in range(6):
        pivot, largest = column, -1.0
        for row in range(column, 6):
            size = abs(system[row, column].real) + abs(system[row, column].imag)
            if size > largest:
                pivot, largest = row, size
        value = system[pivot, column]
        inverse = value.conjugate() * (1 / (value.real**2 + value.imag**2))
        for place in range(column + 1, 7):
            scaled = system[pivot, place] * inverse
            system[pivot, place] = system[column, place]
            system[column, place] = scaled
        system[pivot, column] = system[column, column]
        for row in range(column + 1, 6):
            factor = system[row, column]
            if factor != 0:
                for place in range(column + 1, 7):
                    system[row, place] -= factor * system[column, place]
    for row in range(4, -1, -1):
        for place in range(row + 1, 6):
            system[row, 6] -= system[row, place] * system[place, 6]


@kernel
def solve_motions(
    encounter: np.ndarray,
    constant: np.ndarray,
    mass: np.ndarray,
    damping: np.ndarray,
    force: np.ndarray,
) -> np.ndarray:
    """(case, 6) motions; `constant` is (3, 36): more mass, damping and stiffness."""
    motions, system = np.empty_like(force), np.empty((6, 7), np.complex128)
    for case in range(encounter.size):
        omega = encounter[case]
        for row in range(6):
            for column in range(6):
                entry = 6 * row + column
                inertia = omega * omega * (constant[0, entry] + mass[case, entry])
                loss = omega * (constant[1, entry] + damping[case, entry])
                system[row, column] = complex(constant[2, entry] - inertia, loss)
            system[row, 6] = force[case, row]
        _solve(system)
        for row in range(6):
            motions[case, row] = system[row, 6]
    return motions


@kernel
def radiated_power(
    stations: np.ndarray,
    heave: np.ndarray,
    mean_wave: np.ndarray,
    transom: bool,
    cases: GridCases,
    motions: np.ndarray,
) -> np.ndarray:
    """½∫(b33 − U da33/dx)|V|² dx, V being a section's vertical speed through the wave.

    `stations` is (3, station): x, y and the length that each stands for. `heave` is the
    sectional impedance, (grid, station), and `mean_wave` is (wave, station).
    """
    count, waves = stations.shape[1], mean_wave.shape[0]
    power, sectional = np.empty(motions.shape[0]), np.empty(count + 2, np.complex128)
    for case in range(power.size):
        wave, speed, encounter = (
            case % waves,
            cases.speed[case // waves],
            cases.encounter[case],
        )
        for station in range(count):
            sectional[station + 1] = 0j
        for place in range(cases.rows.shape[1]):
            row, share = cases.rows[case, place], cases.shares[case, place]
            for station in range(count):
                sectional[station + 1] += share * heave[row, station]
        # The added mass drops to zero at each end, unless the flow leaves a transom.
        sectional[0] = sectional[1] * (1.0 if transom and speed > 0 else -1.0)
        sectional[-1] = sectional[-2] * (1.0 if transom and speed < 0 else -1.0)
        roll, pitch = encounter * motions[case, 3], encounter * motions[case, 4]
        level = encounter * motions[case, 2] - 1j * speed * motions[case, 4]
        omega, total = cases.omega[wave % cases.omega.size], 0.0
        for station in range(count):
            velocity = (
                level - stations[0, station] * pitch + stations[1, station] * roll
            )
            velocity -= omega * mean_wave[wave, station]
            damping = -math.fabs(encounter) * sectional[station + 1].imag
            growth = (sectional[station + 2].real - sectional[station].real) / 2
            resistance = stations[2, station] * damping - speed * growth
            total += resistance * (velocity.real**2 + velocity.imag**2)
        # In short waves the speed term can outweigh the damping; no power comes back.
        power[case] = 0.0 if total < 0 else total / 2
    return power
