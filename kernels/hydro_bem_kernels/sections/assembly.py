"""The free-surface part of the quadratic form, for eight frequencies at a time."""

import numpy as np

from hydro_bem_kernels.compiler import in_place
from hydro_bem_kernels.lanes import (
    add_product,
    conjugate,
    imag,
    load,
    real,
    spread,
    store,
)
from hydro_bem_kernels.sections.layout import Layout, column_variable, entry
from hydro_bem_kernels.sections.waves import Waves


@in_place
def assemble(layout: Layout, waves: Waves, rate: int, form: np.ndarray) -> None:
    """Fill (problem, entry) with the real form, times 2π, of the tables in `waves`."""
    _element_means(layout, waves, rate, waves.means)
    for problem in range(form.shape[0]):
        _wave_form(layout, problem, waves.means, waves.induced, form[problem])


@in_place
def _element_means(layout: Layout, waves: Waves, rate: int, means: np.ndarray) -> None:
    """Fill (problem, element, element) with conj(W) ± W of the mirror image.

    W is the mean over both elements. The real part joins source to source, and the
    imaginary part joins the first one's source to the second one's vortex.
    """
    ends, second, lower, inverse = layout.ends, waves.second, waves.lower, waves.inverse
    mirrors, panels = layout.flux.shape[0], layout.flux.shape[2]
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


@in_place
def _wave_form(
    layout: Layout,
    problem: int,
    means: np.ndarray,
    induced: np.ndarray,
    form: np.ndarray,
) -> None:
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
            store(form, entry(row, place), real(value))
    _induce(layout, problem, means, induced)
    for column in range(columns):
        row = column_variable(layout, column)
        for place in range(probes, layout.unknowns):
            value = load(induced, (column, sides[place, 0]))
            value -= load(induced, (column, sides[place, 1]))
            store(form, entry(max(row, place), min(row, place)), imag(value))
        for other in range(column + 1):
            total = spread(0.0)
            for panel in range(panels):
                strength = flux[problem, other, panel]
                total += strength * real(load(induced, (column, panel)))
            store(form, entry(row, column_variable(layout, other)), total)


@in_place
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
