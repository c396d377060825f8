"""The free-surface part of the quadratic form, for eight frequencies at a time."""

import math

import numpy as np

from hydro_bem_kernels.compiler import helper, inlined
from hydro_bem_kernels.lanes import (
    add_product,
    conjugate,
    imag,
    load,
    pair,
    real,
    spread,
    store,
)
from hydro_bem_kernels.sections.layout import Layout
from hydro_bem_kernels.sections.rankine import column_variable
from hydro_bem_kernels.sections.waves import Waves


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
    layout: Layout,
    problem: int,
    means: np.ndarray,
    induced: np.ndarray,
    form: np.ndarray,
) -> None:
    """Fill the lower triangle of (variable, variable) with the real form, times 2π.

    `means` has a spare row and column of zeros. `induced` is work space, (column,
    element), likewise with a spare element.
    """
    sides, flux, probes = layout.sides, layout.flux, layout.probes
    problems, columns, panels = flux.shape
    # A mirror turns vortices round, so they pair as the other problem's sources do.
    opposite = problems - 1 - problem
    for row in range(probes, layout.unknowns):
        before, after = sides[row, 0], sides[row, 1]
        for place in range(probes, row + 1):
            value = load(means, (opposite, before, sides[place, 0]))
            value -= load(means, (opposite, before, sides[place, 1]))
            value -= load(means, (opposite, after, sides[place, 0]))
            value += load(means, (opposite, after, sides[place, 1]))
            store(form, (row, place), real(value))
    _induce(layout, problem, means, induced)
    for column in range(columns):
        row = column_variable(layout, column)
        for place in range(probes, layout.unknowns):
            value = load(induced, (column, sides[place, 0]))
            value -= load(induced, (column, sides[place, 1]))
            store(form, (max(row, place), min(row, place)), imag(value))
        for other in range(column + 1):
            total = spread(0.0)
            for panel in range(panels):
                strength = flux[problem, other, panel]
                total += strength * real(load(induced, (column, panel)))
            store(form, (row, column_variable(layout, other)), total)


@inlined
def _induce(
    layout: Layout, problem: int, means: np.ndarray, induced: np.ndarray
) -> None:
    """What each column of sources induces on each element."""
    flux, elements = layout.flux, layout.ends.shape[0]
    columns, panels = flux.shape[1:]
    for probe in range(layout.probes):
        for element in range(elements):
            store(induced, (probe, element), spread(0j))
        for panel in range(panels):
            strength = flux[problem, probe, panel]
            for element in range(elements if strength else 0):
                value = strength * load(means, (problem, panel, element))
                store(
                    induced, (probe, element), load(induced, (probe, element)) + value
                )
    # Modes come in twos, which halves the reading of `means`.
    for column in range(layout.probes, columns, 2):
        for element in range(elements):
            first = second = spread(0j)
            for panel in range(panels):
                mean = load(means, (problem, panel, element))
                first = add_product(first, flux[problem, column, panel], mean)
                second = add_product(second, flux[problem, column + 1, panel], mean)
            store(induced, (column, element), first)
            store(induced, (column + 1, element), second)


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
