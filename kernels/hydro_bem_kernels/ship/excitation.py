"""One station's share of the wave forces on a hull, in every case.

Forces are about the point x = y = z = 0, and so is the wave's phase. A wave is a
frequency and a heading, numbered heading × frequencies + frequency; a case is a speed
and a wave, numbered likewise.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro_bem_kernels.compiler import helper, inlined, kernel
from hydro_bem_kernels.lanes import WIDTH, Lanes, lane, load, spread, store
from hydro_bem_kernels.ship.incident import Pressures, integrate_wave, make_shape


class GridCases(NamedTuple):
    """The waves and speeds, and where each case lies on the grid of section solves."""

    omega: np.ndarray
    wavenumber: np.ndarray
    sine: np.ndarray
    cosine: np.ndarray
    order: np.ndarray  # of the headings, such that equal |sine| are adjacent
    speed: np.ndarray
    encounter: np.ndarray  # (case,): signed, never zero
    rows: np.ndarray  # (case, 4): the grid points to sum
    shares: np.ndarray  # (case, 4): their weights


@helper
def _in_lanes(potential: np.ndarray, surge_sign: float) -> np.ndarray:
    """(grid, node, lane): the real parts of the four modes, then the imaginary ones."""
    table = np.empty((potential.shape[0], potential.shape[2], WIDTH))
    for row in range(table.shape[0]):
        for mode in range(4):
            sign = 1.0 if mode else surge_sign
            for node in range(table.shape[1]):
                value = potential[row, mode, node]
                table[row, node, mode] = sign * value.real
                table[row, node, mode + 4] = sign * value.imag
    return table


@inlined
def _velocity_weights(
    flux: np.ndarray,
    symmetric: bool,
    side: float,
    forward: float,
    parity: np.ndarray,
    weights: np.ndarray,
) -> None:
    """Fill in, for each node and mode, the weight of the wave's normal velocity."""
    even_lanes, odd_lanes = load(parity, 0), load(parity, 1)
    for node in range(flux.shape[0]):
        across, along = flux[node, 0], flux[node, 1]
        even = complex(across.real, -forward * along.real)
        odd = side * complex(forward * along.imag, across.imag)
        if symmetric:
            store(weights, node, even_lanes * (2 * even) + odd_lanes * (2 * odd))
        else:
            store(weights, node, spread(even + odd))


@inlined
def _sided(value: complex, side: float) -> complex:
    return complex(value.real, side * value.imag)


@inlined
def _add_pressures(
    pressures: Pressures,
    sine: float,
    cosine: float,
    plain: complex,
    lever: complex,
    force: np.ndarray,
    wave: int,
) -> None:
    """Froude–Krylov forces over ρg, by Gauss's theorem, which includes end faces."""
    side = math.copysign(1.0, sine)
    area, lift = 1j * _sided(pressures.area, side), _sided(pressures.lift, side)
    area_y, area_z = (
        1j * _sided(pressures.area_y, side),
        1j * _sided(pressures.area_z, side),
    )
    force[wave, 0] += plain * (cosine * area)
    force[wave, 1] += plain * (sine * area)
    force[wave, 2] += plain * lift
    force[wave, 3] += plain * (_sided(pressures.lift_y, side) - sine * area_z)
    force[wave, 4] += plain * (cosine * area_z) - lever * lift
    force[wave, 5] += lever * (sine * area) - plain * (cosine * area_y)


@inlined
def _haskind(
    table: np.ndarray,
    weights: np.ndarray,
    rows: tuple[int, int, int, int],
    shares: tuple[float, float, float, float],
) -> Lanes:
    """The weighted sum of the potentials, which are interpolated between four rows."""
    total = spread(0j)
    for node in range(table.shape[1]):
        potential = shares[0] * load(table, (rows[0], node))
        potential += shares[1] * load(table, (rows[1], node))
        potential += shares[2] * load(table, (rows[2], node))
        potential += shares[3] * load(table, (rows[3], node))
        total += load(weights, node) * potential
    return total


@inlined
def _add_diffraction(
    total: Lanes,
    encounter: float,
    plain: complex,
    lever: complex,
    force: np.ndarray,
    case: int,
) -> tuple[complex, complex]:
    """Add a section's share, and give its integrals in surge and heave."""
    # A negative frequency has the conjugate potential.
    turn = complex(0.0, math.copysign(1.0, encounter))
    surge = lane(total, 0) + turn * lane(total, 4)
    sway = lane(total, 1) + turn * lane(total, 5)
    heave = lane(total, 2) + turn * lane(total, 6)
    force[case, 0] += plain * surge
    force[case, 1] += plain * sway
    force[case, 2] += plain * heave
    force[case, 3] += plain * (lane(total, 3) + turn * lane(total, 7))
    force[case, 4] -= lever * heave
    force[case, 5] += lever * sway
    return surge, heave


@kernel
def add_station(
    outline: tuple[np.ndarray, np.ndarray],
    panels: tuple[np.ndarray, np.ndarray],
    flow: tuple[np.ndarray, np.ndarray, bool, float],
    place: tuple[float, float],
    along: np.ndarray,
    cases: GridCases,
    results: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
) -> None:
    """Add to the Froude–Krylov force over ρg and the diffraction force over ρ.

    `flow` holds the surge stream function, the potentials, the symmetry and the sign
    of surge. `place` is x, and the sign of the speeds at which the flow leaves the hull
    here, or zero. `along` is the station's row of `wave_weights`. The third of
    `results` is filled with the mean of each wave over the section's breadth, and the
    fourth with each case's Haskind integrals in surge and heave, as at a positive
    frequency.
    """
    stream, potential, symmetric, surge_sign = flow
    (x, trailing), (froude_krylov, diffraction, mean_wave, haskind) = place, results
    shape = make_shape(outline, panels, stream, symmetric)
    table, count = _in_lanes(potential, surge_sign), shape.nodes.size
    decay, flux = np.empty(count), np.empty((count, 2), np.complex128)
    weights, parity = np.empty((count, WIDTH), np.complex128), np.zeros((2, WIDTH))
    for index in range(WIDTH):
        parity[index % 2, index] = 1.0
    rows, shares = cases.rows, cases.shares
    pressures = Pressures(0j, 0j, 0j, 0j, 0j, 0j)
    for frequency in range(cases.omega.size):
        omega, wavenumber = cases.omega[frequency], cases.wavenumber[frequency]
        for node in range(count):
            decay[node] = math.exp(wavenumber * shape.nodes[node].imag)
        known = -1.0
        for heading in cases.order:
            sine, cosine = cases.sine[heading], cases.cosine[heading]
            if abs(sine) != known:
                known = abs(sine)
                pressures = integrate_wave(shape, wavenumber, known, decay, flux)
            wave, side = (
                heading * cases.omega.size + frequency,
                math.copysign(1.0, sine),
            )
            plain, lever, phase = along[wave, 0], along[wave, 1], along[wave, 2]
            _add_pressures(pressures, sine, cosine, plain, lever, froude_krylov, wave)
            mean_wave[wave] = phase * _sided(pressures.mean, side)
            _velocity_weights(
                flux, symmetric, side, surge_sign * cosine, parity, weights
            )
            for index in range(cases.speed.size):
                case, speed = index * along.shape[0] + wave, cases.speed[index]
                total = _haskind(
                    table,
                    weights,
                    (rows[case, 0], rows[case, 1], rows[case, 2], rows[case, 3]),
                    (
                        shares[case, 0],
                        shares[case, 1],
                        shares[case, 2],
                        shares[case, 3],
                    ),
                )
                encounter, carried = cases.encounter[case], complex(0, -omega * speed)
                end = trailing * phase if trailing * speed > 0 else 0j
                force = omega * encounter * plain + carried * end
                moment = omega * encounter * lever + carried * (plain + x * end)
                surge, heave = _add_diffraction(
                    total, encounter, force, moment, diffraction, case
                )
                if haskind.size:
                    way = math.copysign(1.0, encounter)
                    haskind[case, 0] = -_sided(surge, way)
                    haskind[case, 1] = -_sided(heave, way)
