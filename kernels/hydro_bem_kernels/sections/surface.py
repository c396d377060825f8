"""The real part that the free surface of deep water adds to the quadratic form.

Less 2 (γ + ln K) exp(−KD), which is a standing wave, W is a power series in K:

    ln D + 2 Σ (−KD)ⁿ (ln D − 1 − … − 1/n) / n!,   from n = 1

So its form is a series too, whose matrices are assembled once for a whole sweep. Waves
too short for that series, or too few to repay it, are assembled pair by pair.
"""

import math

import numpy as np

from hydro_bem_kernels.compiler import in_place
from hydro_bem_kernels.lanes import WIDTH, add_product, load, spread, store
from hydro_bem_kernels.sections.assembly import assemble
from hydro_bem_kernels.sections.layout import Layout
from hydro_bem_kernels.sections.terms import Standing, Terms
from hydro_bem_kernels.sections.waves import (
    FINITE,
    IMAGE_SIGN,
    LOG_WAVENUMBER,
    POWER_GROUPS,
    WAVENUMBER,
    Waves,
    tabulate,
    tabulate_powers,
)

# Groups of the series that cost as much as eight frequencies do pair by pair.
_GROUPS_FOR_A_BATCH = 2


@in_place
def _sum_series(series: Terms, groups: int, form: np.ndarray) -> None:
    """Fill the form with Σ tₙ, and its rate with Σ n tₙ: the sum of all the tails."""
    (matrices, weights), last = series, form.shape[2] - 1
    for problem in range(form.shape[1]):
        # Three entries at a time share the weights, and do not wait for each other.
        for one in range(0, last + 1, 3):
            two, three = min(one + 1, last), min(one + 2, last)
            a = b = c = a_rate = b_rate = c_rate = spread(0.0)
            for group in range(groups - 1, -1, -1):
                for term in range(WIDTH - 1, -1, -1):
                    weight = load(weights, (0, group * WIDTH + term))
                    a_rate, b_rate, c_rate = a_rate + a, b_rate + b, c_rate + c
                    a = add_product(a, matrices[group, problem, one, term], weight)
                    b = add_product(b, matrices[group, problem, two, term], weight)
                    c = add_product(c, matrices[group, problem, three, term], weight)
            store(form, (0, problem, one), a)
            store(form, (0, problem, two), b)
            store(form, (0, problem, three), c)
            store(form, (1, problem, one), a_rate)
            store(form, (1, problem, two), b_rate)
            store(form, (1, problem, three), c_rate)


@in_place
def surface_form(
    layout: Layout,
    waves: Waves,
    series: Terms,
    ready: int,
    span: tuple[float, float],
    batches: int,
    rates: int,
    form: np.ndarray,
) -> tuple[int, Standing]:
    """Fill the form for the wavenumbers in the lanes, which lie within `span`.

    `ready` groups of the series have been assembled. More may be, if so many `batches`
    can repay them. Returns how many have been now, and the wave that the form lacks.
    """
    reach = span[1] * waves.diameter
    groups = int((4 + 6.5 * math.sqrt(reach) + 1.7 * reach) / WIDTH) + 1
    if groups > min(POWER_GROUPS, ready + _GROUPS_FOR_A_BATCH * batches):
        tabulate(waves, layout.nodes, span[0], span[1], rates)
        for rate in range(rates):
            assemble(layout, waves, rate, form[rate])
        return ready, (spread(0.0), spread(0.0))
    for group in range(ready, groups):
        tabulate_powers(waves, layout.nodes, group)
        assemble(layout, waves, 0, series.matrices[group])
    finite, step = load(waves.batch, FINITE), load(waves.batch, WAVENUMBER)
    power = 2.0 * finite
    store(series.weights, (0, 0), load(waves.batch, IMAGE_SIGN) + power)
    for n in range(1, groups * WIDTH):
        power *= step * waves.diameter
        store(series.weights, (0, n), power)
    _sum_series(series, groups, form)
    strength = load(waves.batch, LOG_WAVENUMBER) * (1 / math.pi)
    return max(ready, groups), (strength, spread(1 / math.pi))
