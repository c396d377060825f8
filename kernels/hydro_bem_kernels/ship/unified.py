"""Surge, heave and pitch by the unified theory, for eight cases at a time.

A case is a speed and a frequency of oscillation, and perhaps a wave. The hull is cut
into equal cells. Forces are for unit density, about midships in the waterline.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro_bem_kernels.arrays import empty, zeros
from hydro_bem_kernels.compiler import in_place, inlined, kernel
from hydro_bem_kernels.lanes import (
    WIDTH,
    Lanes,
    add_product,
    conjugate,
    imag,
    lane,
    load,
    pair,
    real,
    spread,
    store,
    where_below,
)
from hydro_bem_kernels.ship.oscillation import turned
from hydro_bem_kernels.ship.outer_flow import MOST_NODES, fade, source_kernel

# What a section gives: impedances z, source strengths σ, the rate K ∂σ/∂K and the
# surface terms R, in surge (1) and heave (3). The last six follow again for the wave,
# and then the part of its source that tapers with the hull.
Z11, SIGMA1, Z13, Z33, SIGMA, RATE, R13, R33 = range(8)
_WAVE, _TAPERED, _VALUES = 6, 14, 15
# What a case gives.
_RATIO, _FADE, _LOGARITHM, _TURN, _ORBIT, _LONG = range(6)
_GIVEN = 6
# The relative step in K from which σ's rate comes.
STEP = 1e-3


class Cells(NamedTuple):
    """Where the cells lie. Points run over their edges and their middles in turn."""

    x: np.ndarray  # (cell,): the middles
    gaps: np.ndarray  # (station − 1,): from each station to the next
    interval: np.ndarray  # (point,): the station aft of it
    hermite: np.ndarray  # (point, 4): weights of both stations' values, then slopes
    radius: float  # half the beam
    symmetric: bool


class Oscillations(NamedTuple):
    """Each array runs over the cases."""

    wavenumber: np.ndarray  # ω²/g
    tau: np.ndarray  # ωU/g
    ratio: np.ndarray  # U/ω
    along: np.ndarray  # the wave varies as exp(−i along x)
    cosine: np.ndarray  # of its heading
    long: np.ndarray  # the share of its strip forces that the cells are to give
    rows: np.ndarray  # (case, 2, k): the grid points to sum, at K and at K (1 + STEP)
    shares: np.ndarray  # their weights


@inlined
def _put(lanes: np.ndarray, place: int, index: int, value: complex) -> None:
    """Set one lane of complex lanes, seen as a flat array of floats."""
    lanes[2 * WIDTH * place + index] = value.real
    lanes[2 * WIDTH * place + WIDTH + index] = value.imag


@inlined
def _product(one: Lanes, other: Lanes) -> Lanes:
    """The real part of one times the other's conjugate."""
    return real(one) * real(other) + imag(one) * imag(other)


@inlined
def _over(one: Lanes, other: Lanes) -> Lanes:
    """The quotient, or zero where the hull has shrunk to nothing."""
    return one * conjugate(other) / (_product(other, other) + 1e-200)


@inlined
def _move_source(values: np.ndarray, at: int, logarithm: Lanes, way: float) -> None:
    """Take out of each z (`way` 1), or put back (−1), the share of its sources.

    In long waves the outer flow cancels that share, so both must come from one σ.
    """
    for entry in (Z11, Z13, Z33, Z13 + _WAVE, Z33 + _WAVE):
        one = load(values, (at, SIGMA if entry % _WAVE == Z33 else SIGMA1))
        other = load(values, (at, SIGMA + _WAVE * (entry > Z33) if entry else SIGMA1))
        growing, lost = (
            one * other * (logarithm * (1 / math.pi)),
            conjugate(one) * other,
        )
        share = growing + 1j * lost if entry > Z33 else pair(real(growing), real(lost))
        store(values, (at, entry), load(values, (at, entry)) + way * share)


@in_place
def _at_stations(values: np.ndarray, given: np.ndarray, symmetric: bool) -> None:
    """Turn the sections' raw values into those that are smooth along the hull."""
    rest, orbit = (1 - load(given, _FADE)) * (1 / math.pi), load(given, _ORBIT)
    for at in range(values.shape[0]):
        sigma, sigma1 = load(values, (at, SIGMA)), load(values, (at, SIGMA1))
        store(values, (at, RATE), (load(values, (at, RATE)) - sigma) * (1 / STEP))
        store(values, (at, R13), load(values, (at, R13)) + rest * sigma * sigma1)
        store(values, (at, R33), load(values, (at, R33)) + rest * sigma * sigma)
        felt, z33 = load(values, (at, Z33 + _WAVE)), load(values, (at, Z33))
        share = _over(felt, z33)
        store(values, (at, _TAPERED), share * sigma)
        store(values, (at, RATE + _WAVE), share * load(values, (at, RATE)))
        # The wave's orbit also surges past the section, as the hull does in long waves.
        share = _over(felt, z33 + orbit * load(values, (at, Z13)))
        r13, r33 = load(values, (at, R13)), load(values, (at, R33))
        store(values, (at, SIGMA + _WAVE), share * (sigma + orbit * sigma1))
        store(values, (at, R13 + _WAVE), share * r13)
        store(values, (at, R33 + _WAVE), share * (r33 + orbit * r13))
        _move_source(values, at, load(given, _LOGARITHM), 1.0)
        # Only a section whose sides differ has more damping than its source.
        for entry in (Z11, Z13, Z33):
            z = load(values, (at, entry))
            store(values, (at, entry), pair(real(z), imag(z) * (1.0 - symmetric)))


@inlined
def _end_slope(near: Lanes, far: Lanes, first: float, second: float) -> Lanes:
    slope = near + (near - far) * (first / (first + second))
    slope = where_below(slope * near, 0.0, spread(0.0), slope)
    return where_below(9 * near * near, slope * slope, 3 * near, slope)


@in_place
def _interpolate(
    values: np.ndarray, cells: Cells, slopes: np.ndarray, found: np.ndarray
) -> None:
    """Real lanes from the stations to the points, by cubics that do not overshoot."""
    gaps, last = cells.gaps, cells.gaps.size
    for value in range(values.shape[1]):
        before = after = (load(values, (1, value)) - load(values, (0, value))) / gaps[0]
        store(slopes, 0, after)
        for at in range(1, last):
            rise = load(values, (at + 1, value)) - load(values, (at, value))
            before, after = after, rise * (1 / gaps[at])
            aft, fore = 2 * gaps[at] + gaps[at - 1], gaps[at] + 2 * gaps[at - 1]
            mean = (aft + fore) * before * after / (aft * after + fore * before)
            store(slopes, at, where_below(1e-200, before * after, mean, spread(0.0)))
            if at == 1:
                store(slopes, 0, _end_slope(before, after, gaps[0], gaps[1]))
        store(slopes, last, _end_slope(after, before, gaps[-1], gaps[max(last - 2, 0)]))
        for point in range(cells.interval.size):
            at, weights = cells.interval[point], cells.hermite
            total = weights[point, 0] * load(values, (at, value))
            total = add_product(total, weights[point, 1], load(values, (at + 1, value)))
            total = add_product(total, weights[point, 2], load(slopes, at))
            total = add_product(total, weights[point, 3], load(slopes, at + 1))
            store(found, (point, value), total)


@in_place
def _factorise(kernel: np.ndarray, found: np.ndarray, matrix: np.ndarray) -> None:
    """Crout's factors of π + diag(t) F, with the pivots inverted.

    Each leading block is the equation of a shorter hull, so none is singular.
    """
    count = matrix.shape[0]
    for row in range(count):
        sigma = load(found, (2 * row + 1, SIGMA))
        scattering = _over(imag(sigma), conjugate(sigma))
        for column in range(count):
            entry = scattering * load(kernel, count - 1 + row - column)
            store(matrix, (row, column), entry + math.pi * (row == column))
        for inner in range(row):
            factor = load(matrix, (row, inner)) * load(matrix, (inner, inner))
            store(matrix, (row, inner), factor)
            factor = -1.0 * factor
            for column in range(inner + 1, count):
                entry = load(matrix, (row, column))
                entry = add_product(entry, factor, load(matrix, (inner, column)))
                store(matrix, (row, column), entry)
        store(matrix, (row, row), 1.0 / load(matrix, (row, row)))


@in_place
def _substitute(matrix: np.ndarray, vector: np.ndarray) -> None:
    count = matrix.shape[0]
    for step in range(2 * count):
        row = step if step < count else 2 * count - 1 - step
        total = spread(0j)
        for column in range(row) if step < count else range(row + 1, count):
            total = add_product(
                total, load(matrix, (row, column)), load(vector, column)
            )
        total = load(vector, row) - total
        store(vector, row, total if step < count else total * load(matrix, (row, row)))


@in_place
def _mode(
    mode: int,
    cells: Cells,
    given: np.ndarray,
    wave: np.ndarray,
    found: np.ndarray,
    system: tuple[np.ndarray, np.ndarray, np.ndarray],
    density: np.ndarray,
) -> None:
    """The forces of surge, heave, pitch or the wave, for each unit of length.

    They are those along x, along z, and the one that works on the slope of a mode.
    """
    kernel, matrix, strength = system
    s, w = load(given, _RATIO), load(given, _FADE)
    count, step, felt = cells.x.size, cells.x[1] - cells.x[0], _WAVE * (mode == 3)
    surge, solid = 1.0 * (mode == 0), load(given, _LONG) if felt else spread(1 + 0j)
    tapered = _TAPERED if felt else SIGMA
    for cell in range(count):
        at = 2 * cell + 1
        slope = spread((-1 + 0j) * (mode == 2))
        shape = slope * cells.x[cell] + 1.0 * (mode == 1)
        if felt:
            shape, slope = load(wave, cell), load(wave, cell) * load(given, _TURN)
        velocity = shape - s * slope
        taper = load(found, (at + 1, tapered)) - load(found, (at - 1, tapered))
        rate = load(found, (at, RATE + felt))
        carried = taper * shape * (1 / step) + 2 * rate * slope
        source = load(found, (at, SIGMA + felt)) * velocity - w * s * carried
        store(strength, cell, source + surge * load(found, (at, SIGMA1)))
        r13, r33 = load(found, (at, R13 + felt)), load(found, (at, R33 + felt))
        z13 = load(found, (at, Z13 + felt))
        forward = surge * load(found, (at, Z11)) + solid * z13 * velocity
        upward = surge * z13 + solid * load(found, (at, Z33 + felt)) * velocity
        store(density, (cell, 0), forward - s * r13 * slope)
        store(density, (cell, 1), upward - s * r33 * slope)
        store(density, (cell, 2), r33 * velocity + surge * r13)
    _substitute(matrix, strength)
    for cell in range(count):
        at, outer = 2 * cell + 1, spread(0j)
        for other in range(count):
            entry = load(kernel, count - 1 + cell - other)
            outer = add_product(outer, entry, load(strength, other))
        taper = load(found, (at + 1, SIGMA)) - load(found, (at - 1, SIGMA))
        forward = load(density, (cell, 0)) + load(found, (at, SIGMA1)) * outer
        upward = load(density, (cell, 1)) + load(found, (at, SIGMA)) * outer
        moment = load(density, (cell, 2)) + 2 * w * load(found, (at, RATE)) * outer
        store(density, (cell, 0), forward)
        store(density, (cell, 1), upward + w * s * taper * outer * (1 / step))
        store(density, (cell, 2), s * (upward + moment))


@kernel
def unified_forces(
    table: np.ndarray,
    haskind: np.ndarray,
    cells: Cells,
    cases: Oscillations,
    amplitudes: np.ndarray,
    chosen: np.ndarray,
    results: tuple[np.ndarray, np.ndarray],
) -> None:
    """Fill in the forces of the `chosen` cases; equal ones should be adjacent.

    `table` is (grid, station, lanes): z11, σ1, z13, z33, σ3, nothing, ż13 and ż33.
    `haskind` is (station, case, 2): what z13 and z33 are for the wave; without
    waves it is empty. The first result is (case, 3, mode), the forces in surge, heave
    and pitch. Unless the modes' `amplitudes` are empty, the second gains their sum of
    the densities of `_mode`: (case, cell, 3).
    """
    totals, densities = results
    stations, count, step = table.shape[1], cells.x.size, cells.x[1] - cells.x[0]
    raw = zeros((stations, 2 * _VALUES, WIDTH))
    points = empty((2 * count + 1, 2 * _VALUES, WIDTH))
    values = raw.reshape(stations, _VALUES, 2 * WIDTH).view(np.complex128)
    found = points.reshape(-1, _VALUES, 2 * WIDTH).view(np.complex128)
    # One store for the case, the wave on the cells, the kernel, and a vector.
    lanes = zeros((_GIVEN + 4 * count, WIDTH), np.complex128)
    wave, kernel = lanes[_GIVEN : _GIVEN + count], lanes[_GIVEN + count : -count]
    system = kernel, empty((count, count, WIDTH), np.complex128), lanes[-count:]
    flat, raw_flat = lanes.reshape(-1).view(np.float64), raw.reshape(-1)
    density, slopes = (
        empty((count, 3, WIDTH), np.complex128),
        empty((stations, WIDTH)),
    )
    work, row = (
        empty((6, MOST_NODES // WIDTH, WIDTH)),
        zeros(2 * count - 1, np.complex128),
    )
    known = (-1.0, 0.0)
    for first in range(0, chosen.size, WIDTH):
        for index in range(WIDTH):
            case = chosen[min(first + index, chosen.size - 1)]
            reduced, tau = cases.wavenumber[case] * step, cases.tau[case]
            if (reduced, tau) != known:
                known = reduced, tau
                source_kernel(reduced, tau, cells.radius / step, work, row)
            for place in range(row.size):
                _put(flat, _GIVEN + count + place, index, row[place])
            _put(flat, _RATIO, index, complex(0.0, -cases.ratio[case]))
            _put(flat, _FADE, index, complex(fade(tau)))
            _put(flat, _LOGARITHM, index, complex(-math.log1p(1 / (reduced * count))))
            along = cases.along[case]
            _put(flat, _TURN, index, complex(0.0, -along))
            _put(flat, _ORBIT, index, complex(0.0, -cases.cosine[case]))
            _put(flat, _LONG, index, complex(cases.long[case]))
            # Waves too short for the cells must not pass for long ones.
            phase = turned(-along * cells.x[0]) * math.exp(-((along * step / 2.4) ** 8))
            advance = turned(-along * step)
            for cell in range(count):
                _put(flat, _GIVEN + cell, index, phase)
                phase *= advance
            for at in range(stations):
                here = ahead = spread(0j)
                for near in range(cases.rows.shape[2]):
                    value = load(table, (cases.rows[case, 0, near], at))
                    here = add_product(here, cases.shares[case, 0, near], value)
                    value = load(table, (cases.rows[case, 1, near], at))
                    ahead = add_product(ahead, cases.shares[case, 1, near], value)
                for place in range(WIDTH):
                    _put(raw_flat, at * _VALUES + place, index, lane(here, place))
                _put(raw_flat, at * _VALUES + RATE, index, lane(ahead, SIGMA))
                for place in range(haskind.shape[2]):
                    felt = haskind[at, case, place]
                    _put(raw_flat, at * _VALUES + Z13 + _WAVE + place, index, felt)
        _at_stations(values, lanes, cells.symmetric)
        _interpolate(raw, cells, slopes, points)
        for at in range(1, 2 * count, 2):
            _move_source(found, at, load(lanes, _LOGARITHM), -1.0)
        _factorise(kernel, found, system[1])
        for mode in range(totals.shape[2]):
            _mode(mode, cells, lanes, wave, found, system, density)
            surge = heave = pitch = spread(0j)
            for cell in range(count):
                upward = load(density, (cell, 1))
                surge, heave = surge + load(density, (cell, 0)), heave + upward
                pitch -= cells.x[cell] * upward + load(density, (cell, 2))
            for index in range(min(WIDTH, chosen.size - first)):
                case = chosen[first + index]
                totals[case, 0, mode] = step * lane(surge, index)
                totals[case, 1, mode] = step * lane(heave, index)
                totals[case, 2, mode] = step * lane(pitch, index)
                for place in range(3 * count if amplitudes.size else 0):
                    entry = load(density, (place // 3, place % 3))
                    entry = entry * amplitudes[case, mode]
                    densities[case, place // 3, place % 3] += lane(entry, index)
