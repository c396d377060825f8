"""One station's wave forces for each unit of length, in every case.

Moments are about y = z = 0, where the wave has its crest. A wave is a frequency and a
heading, numbered heading × frequencies + frequency; a case is a speed and a wave,
numbered likewise.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro_bem_kernels.compiler import helper, inlined, kernel
from hydro_bem_kernels.lanes import WIDTH, Lanes, lane, load, spread, store
from hydro_bem_kernels.ship.incident import Pressures, integrate_wave, make_shape

# What the incident wave gives. Its pressure's gradient over the area, and the moments
# of that, are still to be multiplied by the sine or the cosine of its heading.
AREA, AREA_Y, AREA_Z, LIFT, ROLL, MEAN = range(6)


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
    way: float,
    share: float,
    incident: np.ndarray,
    wave: int,
    station: int,
) -> None:
    """Froude–Krylov forces over ρg; `way` is −1 for the image of a wave."""
    side = math.copysign(1.0, sine)
    area_z, turn = _sided(pressures.area_z, side), complex(0.0, way * share)
    incident[wave, station, AREA] += turn * _sided(pressures.area, side)
    incident[wave, station, AREA_Y] += turn * _sided(pressures.area_y, side)
    incident[wave, station, AREA_Z] += turn * area_z
    incident[wave, station, LIFT] += share * _sided(pressures.lift, side)
    roll = _sided(pressures.lift_y, side) - 1j * sine * area_z
    incident[wave, station, ROLL] += share * roll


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


@kernel
def add_station(
    outline: tuple[np.ndarray, np.ndarray],
    panels: tuple[np.ndarray, np.ndarray],
    flow: tuple[np.ndarray, np.ndarray, bool, float],
    station: int,
    cases: GridCases,
    strength: np.ndarray,
    results: tuple[np.ndarray, np.ndarray],
) -> None:
    """Add waves exp(kz) to this station's part of `results`.

    `flow` holds the surge stream function, the potentials, the symmetry and the sign
    of surge. `strength` is (2, frequency): of the wave's pressure and of its rise.
    The first result is (wave, station, 6), from `AREA` to the `MEAN` rise over the
    section's breadth. The second is (case, station, 4): Haskind's integrals, which are
    the diffraction forces at rest over ρ and the frequency of encounter.
    """
    stream, potential, symmetric, surge_sign = flow
    incident, haskind = results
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
        share, rise = strength[0, frequency], strength[1, frequency]
        known, way = -1.0, math.copysign(1.0, wavenumber)
        for heading in cases.order:
            sine, cosine = cases.sine[heading], cases.cosine[heading]
            if abs(sine) != known:
                known = abs(sine)
                pressures = integrate_wave(shape, wavenumber, known, decay, flux)
            wave = heading * cases.omega.size + frequency
            side = math.copysign(1.0, sine)
            _add_pressures(pressures, sine, way, share, incident, wave, station)
            incident[wave, station, MEAN] += rise * _sided(pressures.mean, side)
            _velocity_weights(
                flux, symmetric, side, surge_sign * cosine, parity, weights
            )
            for index in range(cases.speed.size):
                case = index * incident.shape[0] + wave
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
                # A negative frequency has the conjugate potential.
                turn = complex(0.0, math.copysign(1.0, cases.encounter[case]))
                for mode in range(4):
                    value = lane(total, mode) + turn * lane(total, mode + 4)
                    haskind[case, station, mode] += omega * share * value
