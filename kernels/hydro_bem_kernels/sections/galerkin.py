"""The radiation problem on given panels, by the symmetric Galerkin method.

The impedance is the stationary value of a quadratic form in the potential. Its error
is thus the square of the potential's, it is symmetric, its damping is the radiated
energy, and its derivative in K needs no further solve.
"""

import math
from typing import NamedTuple

import numpy as np

from hydro_bem_kernels.compiler import helper
from hydro_bem_kernels.contours.panelling import Panels
from hydro_bem_kernels.lanes import (
    WIDTH,
    add_product,
    conjugate,
    imag,
    lane,
    load,
    pair,
    real,
    spread,
    store,
)
from hydro_bem_kernels.sections.assembly import element_means, radiating_rows, wave_form
from hydro_bem_kernels.sections.layout import Layout, make_layout
from hydro_bem_kernels.sections.rankine import rankine_form
from hydro_bem_kernels.sections.waves import (
    FINITE,
    IMAGE_SIGN,
    make_waves,
    radiating_means,
    set_frequencies,
    tabulate,
)

# Of the order of the form's own entries, which absorbs sloshing best.
_PROBE_RESISTANCE = 3.0
# A diagonal entry this large holds its variable at zero.
_PINNED = 1e100


class Radiation(NamedTuple):
    """Results for unit density, with the modes surge, sway, heave and roll."""

    impedance: np.ndarray  # (frequency, 4, 4): a + b/(iω)
    rate: np.ndarray  # (frequency, 4, 4): K times the derivative in K
    kochin: np.ndarray  # (frequency, 2, 4): the waves even and odd in y
    potential: np.ndarray  # (frequency, 4, node)


@helper
def _combine(
    layout: Layout,
    problem: int,
    batch: np.ndarray,
    rankine: np.ndarray,
    form: np.ndarray,
    rows: np.ndarray,
    matrix: np.ndarray,
) -> None:
    """Sum the parts of the form into the lower triangle of the complex matrix."""
    for row in range(layout.size):
        wave = load(rows, (0, row))
        for place in range(row + 1):
            steady = load(form, (row, place)) + rankine[problem, row, place]
            radiating = real(wave * conjugate(load(rows, (0, place))))
            store(matrix, (row, place), pair(steady, radiating))
    for probe in range(layout.probes):
        index = (probe, probe)
        store(matrix, index, load(matrix, index) + 1j * _PROBE_RESISTANCE)
    infinite = (1.0 - load(batch, FINITE)) * (1.0 - load(batch, IMAGE_SIGN))
    for node in range(layout.nodes.size):
        index = (layout.variable[node], layout.variable[node])
        if layout.nodes[node].imag == 0:
            store(matrix, index, load(matrix, index) + _PINNED * infinite)
        elif problem == 1 and layout.nodes[node].real == 0:
            store(matrix, index, spread(_PINNED + 0j))


@helper
def eliminate(matrix: np.ndarray, unknowns: int, solution: np.ndarray) -> None:
    """Factor a symmetric matrix as L D Lᵀ in place, up to the variable `unknowns`.

    The rest of the lower triangle becomes the Schur complement, and row m of
    `solution` the stationary point for a unit value of the m-th remaining variable.
    Lanes cannot pivot apart; the semi-definite imaginary part keeps pivots off zero.
    """
    size = unknowns + solution.shape[0]
    # Column by column, two rows at a time, which shares the loads of the column.
    for place in range(size):
        done = min(place, unknowns)
        value = load(matrix, (place, place))
        for earlier in range(done):
            unscaled = load(matrix, (place, earlier))
            scaled = unscaled * load(matrix, (earlier, earlier))
            store(matrix, (place, earlier), scaled)
            value -= scaled * unscaled
        store(matrix, (place, place), 1.0 / value if place < unknowns else value)
        for row in range(place + 1, size, 2):
            below = min(row + 1, size - 1)
            first, second = load(matrix, (row, place)), load(matrix, (below, place))
            for earlier in range(done):
                scaled = load(matrix, (place, earlier)) * -1.0
                first = add_product(first, load(matrix, (row, earlier)), scaled)
                second = add_product(second, load(matrix, (below, earlier)), scaled)
            store(matrix, (row, place), first)
            store(matrix, (below, place), second)
    for mode in range(solution.shape[0]):
        for row in range(unknowns, size):
            store(solution, (mode, row), spread((row == unknowns + mode) + 0j))
        for place in range(unknowns - 1, -1, -1):
            value = load(matrix, (unknowns + mode, place))
            for row in range(place + 1, unknowns):
                factor = load(matrix, (row, place))
                value = add_product(value, factor, load(solution, (mode, row)))
            store(solution, (mode, place), value * -1.0)


@helper
def _project(rows: np.ndarray, solution: np.ndarray, amplitudes: np.ndarray) -> None:
    """Fill (rate, mode, 2) with each solution's cosine and sine wave."""
    for rate in range(2):
        for mode in range(solution.shape[0]):
            cosine = sine = spread(0j)
            for row in range(solution.shape[1]):
                wave, value = load(rows, (rate, row)), load(solution, (mode, row))
                cosine += real(wave) * value
                sine += imag(wave) * value
            store(amplitudes, (rate, mode, 0), cosine)
            store(amplitudes, (rate, mode, 1), sine)


@helper
def _record_values(
    layout: Layout,
    problem: int,
    matrix: np.ndarray,
    amplitudes: np.ndarray,
    solution: np.ndarray,
    first: int,
    result: Radiation,
) -> None:
    modes, problems = layout.modes[problem], layout.modes.shape[0]
    count = min(WIDTH, result.impedance.shape[0] - first)
    for one in range(modes.size):
        for other in range(one + 1):
            # Damping is the radiated energy, without the trace that probes absorb.
            energy = spread(0.0)
            for side in range(2):
                wave = load(amplitudes, (0, other, side))
                energy += real(load(amplitudes, (0, one, side)) * conjugate(wave))
            value = load(matrix, (layout.unknowns + one, layout.unknowns + other))
            value = pair(real(value), energy) * (-problems / (2 * math.pi))
            for index in range(count):
                entry = lane(value, index)
                result.impedance[first + index, modes[one], modes[other]] = entry
                result.impedance[first + index, modes[other], modes[one]] = entry
        for side in range(2):
            value = load(amplitudes, (0, one, side)) * math.sqrt(problems / 2 / math.pi)
            for index in range(count):
                result.kochin[first + index, side, modes[one]] = lane(value, index)
        for node in range(result.potential.shape[2]):
            value = load(solution, (one, layout.variable[node]))
            for index in range(count):
                result.potential[first + index, modes[one], node] = lane(value, index)


@helper
def _record_rates(
    layout: Layout,
    problem: int,
    form: np.ndarray,
    amplitudes: np.ndarray,
    solution: np.ndarray,
    first: int,
    rate: np.ndarray,
) -> None:
    """Evaluate the derivative of the form at the solutions."""
    modes, problems = layout.modes[problem], layout.modes.shape[0]
    for one in range(modes.size):
        for other in range(modes.size):
            # Half of the value: the lower triangle, and one factor of the waves.
            half = spread(0j)
            for row in range(layout.size):
                total = 0.5 * load(form, (row, row)) * load(solution, (other, row))
                for place in range(row):
                    total += load(form, (row, place)) * load(solution, (other, place))
                half += total * load(solution, (one, row))
            for side in range(2):
                wave = load(amplitudes, (1, other, side))
                half += 1j * load(amplitudes, (0, one, side)) * wave
            half *= -problems / (2 * math.pi)
            for index in range(min(WIDTH, rate.shape[0] - first)):
                rate[first + index, modes[one], modes[other]] += lane(half, index)
                rate[first + index, modes[other], modes[one]] += lane(half, index)


@helper
def solve_panels(
    panels: Panels, symmetric: bool, wavenumber: np.ndarray, complete: bool
) -> Radiation:
    """Solve at each wavenumber, fastest if they are sorted.

    Rates and potentials are left out unless `complete`.
    """
    layout = make_layout(panels, symmetric)
    rankine, waves = rankine_form(layout), make_waves(layout)
    problems, modes = layout.modes.shape
    size, elements, count = layout.size, layout.ends.shape[0], wavenumber.size
    means = np.zeros((problems, elements + 1, elements + 1, WIDTH), np.complex128)
    induced = np.zeros((layout.flux.shape[1], elements + 1, WIDTH), np.complex128)
    radiating = np.empty((2, elements, WIDTH), np.complex128)
    rows = np.empty((2, size + 1, WIDTH), np.complex128)
    form = np.empty((size, size, WIDTH))
    matrix = np.empty((size, size, WIDTH), np.complex128)
    solutions = np.empty((problems, modes, size, WIDTH), np.complex128)
    amplitudes = np.empty((problems, 2, modes, 2, WIDTH), np.complex128)
    result = Radiation(
        np.zeros((count, 4, 4), np.complex128),
        np.zeros((count, 4, 4), np.complex128),
        np.zeros((count, 2, 4), np.complex128),
        np.zeros((count, 4, layout.nodes.size * complete), np.complex128),
    )
    for first in range(0, count, WIDTH):
        least, greatest = set_frequencies(waves, layout.nodes, wavenumber, first)
        tabulate(waves, layout.nodes, least, greatest)
        radiating_means(waves, layout, radiating)
        for rate in range(1 + complete):
            element_means(layout, waves, rate, means)
            for problem in range(problems):
                solution, far = solutions[problem], amplitudes[problem]
                wave_form(layout, problem, means, induced, form)
                if rate:
                    _record_rates(
                        layout, problem, form, far, solution, first, result.rate
                    )
                    continue
                radiating_rows(layout, problem, radiating, rows)
                _combine(layout, problem, waves.batch, rankine, form, rows, matrix)
                eliminate(matrix, layout.unknowns, solution)
                _project(rows, solution, far)
                _record_values(layout, problem, matrix, far, solution, first, result)
    return result
