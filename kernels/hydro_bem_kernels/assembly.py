"""The free-surface part of the quadratic form, for eight frequencies at a time."""

import math

import numpy as np

from hydro_bem_kernels.compiler import helper
from hydro_bem_kernels.lanes import conjugate, imag, load, pair, real, spread, store
from hydro_bem_kernels.layout import Layout
from hydro_bem_kernels.rankine import column_variable
from hydro_bem_kernels.waves import Waves


@helper
def element_means(layout: Layout, waves: Waves, rate: int, means: np.ndarray) -> None:
    """Fill (problem, element, element) with conj(W) ± W of the mirror image.

    W is the mean over both elements. The real part joins source to source, and the
    imaginary part joins the first one's source to the second one's vortex.
    """
    nodes, ends, second, lower = layout.nodes, layout.ends, waves.second, waves.lower
    mirrors, panels = layout.flux.shape[0], layout.flux.shape[2]
    inverse = np.empty(panels, np.complex128)
    for panel in range(panels):
        inverse[panel] = -1j / (nodes[ends[panel, 1]] - nodes[ends[panel, 0]])
    for one in range(ends.shape[0]):
        a, b = ends[one, 0], ends[one, 1]
        for other in range(one + 1):
            c, d = ends[other, 0], ends[other, 1]
            direct = mirrored = spread(0j)
            for mirror in range(mirrors):
                if one < panels:
                    mean = load(second, (rate, mirror, b, d))
                    mean -= load(second, (rate, mirror, b, c))
                    mean -= load(second, (rate, mirror, a, d))
                    mean += load(second, (rate, mirror, a, c))
                    across = inverse[other] if mirror else inverse[other].conjugate()
                    mean *= inverse[one] * across
                else:
                    point = waves.surface[a]
                    mean = load(lower, (rate, mirror, point, c, 0))
                    if other < panels:
                        mean = load(lower, (rate, mirror, point, d, 1))
                        mean -= load(lower, (rate, mirror, point, c, 1))
                        mean *= inverse[other]
                    mean = mean if mirror else conjugate(mean)
                direct, mirrored = (direct, mean) if mirror else (mean, mirrored)
            for problem in range(mirrors):
                store(means, (problem, one, other), conjugate(direct) + mirrored)
                store(means, (problem, other, one), direct + mirrored)
                mirrored *= -1.0


@helper
def wave_form(
    layout: Layout, problem: int, means: np.ndarray, form: np.ndarray
) -> None:
    """Fill the lower triangle of (variable, variable) with the real form, times 2π."""
    jumps, flux, spare = layout.jumps, layout.flux, layout.size
    problems, columns, panels = flux.shape
    for row in range(spare + 1):
        for place in range(row + 1):
            store(form, (row, place), spread(0.0))
    # A mirror turns vortices round, so they pair as the other problem's sources do.
    opposite = problems - 1 - problem
    for one in range(jumps.shape[0]):
        for other in range(one + 1):
            value = real(load(means, (opposite, one, other)))
            for side in range(4):
                row, place = jumps[one, side // 2], jumps[other, side % 2]
                if one == other and side == 1:
                    continue
                weight = 2.0 if row == place and one != other else 1.0
                weight = weight if side // 2 == side % 2 else -weight
                index = (max(row, place), min(row, place))
                store(form, index, load(form, index) + weight * value)
    for column in range(columns):
        row = column_variable(layout, column)
        for element in range(jumps.shape[0]):
            total = spread(0j)
            for panel in range(panels):
                if flux[problem, column, panel] != 0:
                    mean = load(means, (problem, panel, element))
                    total += flux[problem, column, panel] * mean
            for side in range(2):
                place = jumps[element, side]
                index = (max(row, place), min(row, place))
                store(form, index, load(form, index) + (2 * side - 1) * imag(total))
            for other in range(column + 1 if element < panels else 0):
                index = (row, column_variable(layout, other))
                value = flux[problem, other, element] * real(total)
                store(form, index, load(form, index) + value)


@helper
def radiating_rows(
    layout: Layout, problem: int, means: np.ndarray, rows: np.ndarray
) -> None:
    """Fill (rate, variable) with each variable's cosine + i sine wave.

    They are scaled so that the imaginary part of the form is the sum of their squares.
    """
    problems, columns, panels = layout.flux.shape
    scale = math.sqrt(2 * math.pi * problems)
    cosine = scale if problem == 0 else 0.0
    sine = scale if problem == problems - 1 else 0.0
    for rate in range(2):
        for row in range(layout.size + 1):
            store(rows, (rate, row), spread(0j))
        for element in range(layout.jumps.shape[0]):
            mean = load(means, (rate, element))
            for side in range(2):
                index = (rate, layout.jumps[element, side])
                vortex = pair(cosine * imag(mean), sine * real(mean))
                store(rows, index, load(rows, index) + (2 * side - 1) * vortex)
            source = pair(cosine * real(mean), -sine * imag(mean))
            for column in range(columns if element < panels else 0):
                index = (rate, column_variable(layout, column))
                strength = layout.flux[problem, column, element]
                store(rows, index, load(rows, index) + strength * source)
