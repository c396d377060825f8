"""The real part that the free surface of deep water adds to the quadratic form.

Less 2 (γ + ln K) exp(−KD), which is a standing wave, W is a power series in K:

    ln D + 2 Σ (−KD)ⁿ (ln D − 1 − … − 1/n) / n!,   from n = 1

So its form is a series too, whose matrices are assembled once for a whole sweep. Waves
too short for that series, or too few to repay it, are assembled pair by pair.
"""

import math

import numpy as np

from hydro_bem_kernels.compiler import in_place
from hydro_bem_kernels.lanes import WIDTH, load, spread, store
from hydro_bem_kernels.sections.assembly import assemble
from hydro_bem_kernels.sections.layout import Layout
from hydro_bem_kernels.sections.terms import Terms, add_standing, sum_terms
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
def surface_form(
    layout: Layout,
    waves: Waves,
    series: Terms,
    ready: int,
    span: tuple[float, float],
    batches: int,
    rates: int,
    rows: np.ndarray,
    form: np.ndarray,
) -> int:
    """Fill the form for the wavenumbers in the lanes, which lie within `span`.

    `ready` groups of the series have been assembled; returns how many have been now.
    More may be, if so many `batches` can repay them. `rows` are these waves.
    """
    reach = span[1] * waves.diameter
    groups = int((4 + 6.5 * math.sqrt(reach) + 1.7 * reach) / WIDTH) + 1
    if groups > min(POWER_GROUPS, ready + _GROUPS_FOR_A_BATCH * batches):
        tabulate(waves, layout.nodes, span[0], span[1], rates)
        for rate in range(rates):
            assemble(layout, waves, rate, form[rate])
        return ready
    for group in range(ready, groups):
        tabulate_powers(waves, layout.nodes, group)
        assemble(layout, waves, 0, series.matrices[group])
    finite, step = load(waves.batch, FINITE), load(waves.batch, WAVENUMBER)
    power = 2.0 * finite
    store(series.weights, (0, 0), load(waves.batch, IMAGE_SIGN) + power)
    for n in range(1, groups * WIDTH):
        power *= step * waves.diameter
        store(series.weights, (0, n), power)
        store(series.weights, (1, n), n * power)
    sum_terms(series, groups, False, form)
    strength = load(waves.batch, LOG_WAVENUMBER) * (1 / math.pi)
    add_standing(rows, strength, spread(1 / math.pi), form)
    return max(ready, groups)
