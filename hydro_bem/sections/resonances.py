"""Sweeps of a section whose waves resonate in a gap, by rational functions of ln K.

A resonance is a pole. Its flanks reach far, so a barycentric fit to values and rates
finds it however narrow it is. The fit's error is greatest where its denominator is
least: those wavenumbers are solved next, until the fit has foretold them.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hydro_bem.sections.flow import (
    Fineness,
    Flow,
    Problem,
    diagonal,
    edge_phases,
    outgoing_waves,
    relative_change,
    shortest_wave,
    solve_flow,
)
from hydro_bem.sections.panels import panel_nodes
from hydro_bem.sections.rational import Fit
from hydro_bem_kernels.sections.estimate import GAIN
from hydro_bem_kernels.sections.refinement import DEFAULT_DENSITY, REFINED_NODES

# Above this K times the beam, the resonances are too many for one fit.
WIDEST = 200.0
# How many wavenumbers each round solves, after those that are spread evenly.
_FIRST, _ROUNDS = 32, (16, 8, 8, 16, 16, 32)
# The error of a potential is the root of the impedance's, and may be this much more.
_SLACK = 10.0


class Followed(NamedTuple):
    """A section's flow: by a fit if one converged, and solved at the rest."""

    problem: Problem
    fits: tuple[Fit, Fit] | None  # the last, and the one before it
    rest: Flow | None
    shortfall: float

    def on(self, grid: np.ndarray, tolerance: float) -> Flow:
        """The flow on a rising grid, which holds all the wavenumbers of `rest`."""
        problem, fits, rest, shortfall = self
        if not fits:
            assert rest
            return rest
        if rest:
            grid = np.setdiff1d(grid, rest.wavenumber, assume_unique=True)
        fit, flow = fits[0], fits[0].flow
        # A false pole, with which a fit may match the solver's rounding, shows in the
        # waves and the potentials. No two fits have the same one.
        last, before = (
            one.by_mode(one.cauchy(grid), _watched(problem, one.flow)) for one in fits
        )
        size = np.maximum(abs(last).max(axis=2), np.sqrt(problem.floors))
        doubtful = (abs(last - before).max(axis=2) > _SLACK * tolerance * size).any(
            axis=1
        )
        solved, grid = grid[doubtful], grid[~doubtful]
        cauchy = fit.cauchy(grid)
        impedance, rate = fit.with_rate(grid, cauchy)
        np.minimum(diagonal(impedance.imag), 0.0, out=diagonal(impedance.imag))
        waves = last[~doubtful, :, :2].mT * edge_phases(problem, grid)
        found = replace(
            flow,
            wavenumber=grid,
            impedance=impedance,
            rate=rate,
            kochin=np.array([[0.5, 0.5], [-0.5j, 0.5j]]) @ waves,
            potential=fit.by_mode(cauchy, flow.potential),
            error=np.zeros(grid.size),
            shortfall=shortfall,
        )
        if solved.size:
            assert flow.fineness
            found = found.joined(solve_flow(problem, solved, flow.fineness))
        return found.joined(rest) if rest else found


def _watched(problem: Problem, flow: Flow) -> np.ndarray:
    """(row, mode, any): both waves, turning slowly, then the potential at part ends."""
    waves = outgoing_waves(flow.kochin) / edge_phases(problem, flow.wavenumber)
    ends = np.append(flow.starts[:-1], flow.starts[1:] - 1)
    return np.concatenate([waves.mT, flow.potential[..., ends]], axis=2)


def follow(
    problem: Problem, wanted: np.ndarray, fitted: np.ndarray, tolerance: float
) -> tuple[Followed, np.ndarray, np.ndarray]:
    """Fit those of the rising wavenumbers that are `fitted`, and solve the others.

    Also returns the impedance and its error at all of them.
    """
    # Twice the usual density, which the kernel too gives to a resonance that it meets.
    usual = max(DEFAULT_DENSITY * (1e-3 / tolerance) ** (1 / 3), 1.0)
    density, shortest = 2 * usual, shortest_wave(problem, wanted)
    nodes = sum(map(len, panel_nodes(problem.section, shortest)))
    most = DEFAULT_DENSITY * REFINED_NODES / nodes
    impedance, rate, coarse = np.empty((3, wanted.size, 4, 4), complex)
    while True:
        density, rest = min(density, most), None
        fine, half = Fineness(density, shortest), Fineness(density / 2, shortest)
        fit, before, misfit = _converged(problem, wanted[fitted], tolerance, fine)
        if misfit > tolerance / 2:
            rest = solve_flow(problem, wanted, tolerance)
            return (
                Followed(problem, None, rest, rest.shortfall),
                rest.impedance,
                rest.error,
            )
        cauchy = fit.cauchy(wanted[fitted])
        impedance[fitted], rate[fitted] = fit.with_rate(wanted[fitted], cauchy)
        coarse_fit = Fit(solve_flow(problem, fit.flow.wavenumber, half), problem)
        coarse[fitted] = coarse_fit.impedance(cauchy)
        if not fitted.all():
            rest = solve_flow(problem, wanted[~fitted], fine)
            impedance[~fitted], rate[~fitted] = rest.impedance, rest.rate
            coarse[~fitted] = solve_flow(problem, wanted[~fitted], half).impedance
        # As in the kernel's own estimate, a value that is right at a frequency within
        # the tolerance calls for no more panels.
        miss = (impedance - coarse) / (GAIN - 1)
        sizes = np.maximum(abs(diagonal(impedance)), problem.floors)
        shortfall = relative_change(
            miss, np.maximum(sizes, 0.2 * abs(diagonal(rate)))
        ).max()
        if shortfall <= tolerance or density == most:
            error = relative_change(miss, sizes) + misfit * fitted
            return Followed(problem, (fit, before), rest, shortfall), impedance, error
        density *= 1.2 * (shortfall / tolerance) ** 0.28


def in_reach(wavenumber: np.ndarray, beam: float) -> np.ndarray:
    """Which wavenumbers one fit can take."""
    return (wavenumber > 0) & (wavenumber < WIDEST / beam)


def _converged(
    problem: Problem, wanted: np.ndarray, tolerance: float, fineness: Fineness
) -> tuple[Fit, Fit, float]:
    """The last fit, the one before it, and that one's miss where it was least sure."""
    # Resonances are evenly spaced in K, and all else is smooth in ln K.
    reduced = wanted * max(problem.section.beam, problem.section.draft)
    spread = reduced / 8 + 2.5 * np.log(reduced + 0.02) + 0.5 * np.log(reduced)
    first = np.interp(
        np.linspace(spread[0], spread[-1], _FIRST), spread, np.log(wanted)
    )
    fit = Fit(solve_flow(problem, np.exp(first), fineness), problem)
    for count in _ROUNDS:
        picks = wanted[fit.least_sure(wanted, count)]
        if not picks.size:
            return fit, fit, 0.0
        more, cauchy = solve_flow(problem, picks, fineness), fit.cauchy(picks)
        sizes = np.maximum(abs(diagonal(more.impedance)), problem.floors)
        miss = abs(fit.by_mode(cauchy, fit.flow.potential) - more.potential).max(axis=2)
        miss /= np.maximum(abs(more.potential).max(axis=2), np.sqrt(problem.floors))
        misfit = max(
            relative_change(fit.impedance(cauchy) - more.impedance, sizes).max(),
            miss.max() / _SLACK,
        )
        fit, before = Fit(fit.flow.joined(more), problem), fit
        if misfit <= tolerance / 2:
            break
    return fit, before, misfit
