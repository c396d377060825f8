"""Many sections at many wavenumbers: solved at a few, and interpolated between them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.section import Section
from hydro_bem.sections.flow import Flow, solve_flow
from hydro_bem.sections.frank import solve_frank
from hydro_bem.settings import Solver
from hydro_bem.threads import map_threads
from hydro_bem_kernels.sections.estimate import FLOOR

# Up to this many wavenumbers, solving at each costs no more than a grid does.
MOST_SOLVED = 64
# Sections times wavenumbers solved in one call; each keeps about 4 kB.
MAX_FLOWS = 1_000_000
_ROUNDS = 8
# A section and the x part of its normal on each segment, if it surges.
Problem = tuple[Section, np.ndarray | None]


@dataclass(frozen=True, eq=False)
class Sweep:
    """Flows on one common grid of wavenumbers, and the way back to those asked for.

    Attributes:
        grid: Rising wavenumbers, 1/m, at which every flow is solved.
        index, weight: (wavenumber asked for, k): its value is the sum over k of
            weight × the value at grid[index]. k is 4, or 1 if the grid holds them all.
        error: (wavenumber asked for,): estimated relative error, of the worst section.
        as_asked: Whether the grid is the wavenumbers asked for, in their order.
    """

    grid: np.ndarray
    flows: list[Flow]
    index: np.ndarray
    weight: np.ndarray
    error: np.ndarray
    as_asked: bool = False

    def interpolate(self, values: np.ndarray) -> np.ndarray:
        """Take an array from the grid, its first axis, to the wavenumbers asked for.

        The result may be the array itself.
        """
        if self.as_asked:
            return values
        if self.index.shape[1] == 1:
            return values[self.index[:, 0]]
        return _weighted(values, self.index, self.weight)

    def interpolate_passive(self, impedance: np.ndarray) -> np.ndarray:
        """The same for impedance matrices at rest, whose damping is never negative."""
        values = self.interpolate(impedance)
        if self.index.shape[1] > 1:
            # Cubics undershoot where the damping dies away.
            diagonal = np.einsum("...ii->...i", values.imag)
            np.minimum(diagonal, 0.0, out=diagonal)
        return values


def sweep_sections(
    problems: Sequence[Problem],
    wavenumber: np.ndarray,
    solver: Solver,
    depth: float = np.inf,
) -> Sweep:
    """Solve every problem for a flat array of wavenumbers, 1/m, in any order.

    Sections with a gap in their waterline resonate too sharply for any grid to be
    trusted, so with one of those every wavenumber is solved.
    """
    as_asked = bool((wavenumber[1:] > wavenumber[:-1]).all())
    if as_asked:
        grid, index = wavenumber, np.arange(wavenumber.size)
    else:
        grid, index = np.unique(wavenumber, return_inverse=True)
    if (
        solver.interpolate
        and grid.size > MOST_SOLVED
        and solver.method == "galerkin"
        and all(section.waterline.size <= 2 for section, _ in problems)
    ):
        sweep = _interpolated(problems, grid, solver, depth)
        if sweep:
            _warn_of_shortfall(sweep.flows, solver.tolerance)
            rows = sweep.index[index], sweep.weight[index], sweep.error[index]
            return Sweep(sweep.grid, sweep.flows, *rows)
    if len(problems) * grid.size > MAX_FLOWS:
        raise HydroBemError(
            f"{len(problems)} sections at {grid.size} frequencies, each solved without "
            f"interpolation, pass the limit of {MAX_FLOWS}; ask for fewer in one call"
        )
    flows = _solve_all(problems, grid, solver, depth)
    _warn_of_shortfall(flows, solver.tolerance)
    error = reduce(np.maximum, [flow.error for flow in flows])[index]
    return Sweep(grid, flows, index[:, None], np.ones((index.size, 1)), error, as_asked)


def _solve_all(
    problems: Sequence[Problem], grid: np.ndarray, solver: Solver, depth: float
) -> list[Flow]:
    solve = solve_frank if solver.method == "frank" else solve_flow
    return map_threads(
        lambda problem: solve(problem[0], grid, solver.tolerance, problem[1], depth),
        problems,
        solver.threads,
        solver.progress,
    )


def _warn_of_shortfall(flows: list[Flow], tolerance: float) -> None:
    worst = max(flow.shortfall for flow in flows)
    if worst > 3 * tolerance:
        warn(
            f"with the most panels allowed, a section's estimated error is "
            f"{worst:.1e}, above the {tolerance:.0e} asked for; see the result's "
            "`error`"
        )


def _interpolated(
    problems: Sequence[Problem], wanted: np.ndarray, solver: Solver, depth: float
) -> Sweep | None:
    """Refine a grid until cubics in ln K hold; None if that saves nothing."""
    finite = (wanted > 0) & (wanted < np.inf)
    size = max(max(section.beam, section.draft) for section, _ in problems)
    grid = _first_grid(wanted[finite][[0, -1]], size, solver.tolerance)
    if grid.size >= wanted.size or not (np.diff(np.log(grid)) > 1e-9).all():
        return None
    # Zero and infinity are no neighbours of anything: they join the grid as they are.
    grid = np.union1d(grid, wanted[~finite])
    flows = _solve_all(problems, grid, solver, depth)
    inner = slice(int(wanted[0] == 0), -1 if wanted[-1] == np.inf else None)
    first_grid, panel_error = grid, np.max([flow.error for flow in flows], axis=0)
    drafts = np.array([max(item.draft, item.beam / 8) for item, _ in problems])
    for _ in range(_ROUNDS):
        levels = np.log(grid[inner])
        misfit = _misfit(levels, flows, inner, drafts)
        extra = np.exp((levels[1:] + levels[:-1]) / 2)[misfit > solver.tolerance / 2]
        if extra.size == 0:
            break
        if grid.size + extra.size >= wanted.size:
            return None
        order = np.argsort(np.append(grid, extra))
        grid = np.append(grid, extra)[order]
        flows = _extended(problems, flows, extra, order, solver.threads, depth)
    else:
        return None

    index = np.tile(np.searchsorted(grid, wanted)[:, None], 4)
    weight = np.tile([1.0, 0, 0, 0], (wanted.size, 1))
    places = np.log(wanted[finite])
    index[finite], weight[finite] = _cubic_weights(levels, places)
    index[finite] += inner.start
    error = panel_error[
        np.searchsorted(first_grid, wanted).clip(max=first_grid.size - 1)
    ]
    error[finite] += np.interp(places, (levels[1:] + levels[:-1]) / 2, misfit)
    return Sweep(grid, flows, index, weight, error)


def _first_grid(ends: np.ndarray, size: float, tolerance: float) -> np.ndarray:
    """Wavenumbers that lie closest, in ln K, for waves as long as the section."""
    levels = np.linspace(np.log(ends[0]), np.log(ends[1]), 200)
    reduced = np.exp(levels) * size
    # Points for each unit of ln K that ships usually need; `_misfit` has the last word.
    density = 0.35 + 3.3 * np.sqrt(reduced / (0.2 + reduced))
    density += 6 * np.exp(-(np.log(reduced / 1.6) ** 2) / 1.2)
    count = np.cumsum(density) - density[0]
    needed = count[-1] * (levels[1] - levels[0]) * (1e-3 / tolerance) ** 0.25
    # The solver takes eight at a time.
    shares = np.linspace(0, count[-1], 8 * (int(needed / 8) + 1))
    grid = np.exp(np.interp(shares, count, levels))
    grid[[0, -1]] = ends
    return grid


def _cubic_weights(
    levels: np.ndarray, places: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Lagrange's weights on the four nearest levels."""
    first = (np.searchsorted(levels, places) - 2).clip(0, levels.size - 4)
    index = first[:, None] + np.arange(4)
    nodes = levels[index]
    offsets = places[:, None] - nodes
    weight = np.ones(index.shape)
    for shift in (1, 2, 3):
        others = (np.arange(4) + shift) % 4
        weight *= offsets[:, others] / (nodes - nodes[:, others])
    return index, weight


def _weighted(values: np.ndarray, index: np.ndarray, weight: np.ndarray) -> np.ndarray:
    shape = (-1,) + (1,) * (values.ndim - 1)
    total = weight[:, 0].reshape(shape) * values[index[:, 0]]
    for column in range(1, index.shape[1]):
        total += weight[:, column].reshape(shape) * values[index[:, column]]
    return total


def _misfit(
    levels: np.ndarray, flows: list[Flow], inner: slice, drafts: np.ndarray
) -> np.ndarray:
    """Relative error of the cubics in the middle of each interval.

    Hermite's cubic, from the exact derivatives, is nine times nearer the truth, so the
    distance to it measures the error without another solve.
    """
    modes = np.arange(1, 4)
    value = np.stack([flow.impedance[inner, modes, modes] for flow in flows], axis=1)
    rate = np.stack([flow.rate[inner, modes, modes] for flow in flows], axis=1)
    step = np.diff(levels)[:, None, None]
    hermite = (value[1:] + value[:-1]) / 2 + step * (rate[:-1] - rate[1:]) / 8
    lagrange = _weighted(value, *_cubic_weights(levels, (levels[1:] + levels[:-1]) / 2))
    floor = FLOOR * drafts[:, None] ** np.array([2, 2, 4])
    return (abs(hermite - lagrange) / np.maximum(abs(hermite), floor)).max(axis=(1, 2))


def _extended(
    problems: Sequence[Problem],
    flows: list[Flow],
    extra: np.ndarray,
    order: np.ndarray,
    threads: int | None,
    depth: float,
) -> list[Flow]:
    """The flows with more wavenumbers, solved on the same panels."""

    def extend(item: tuple[Problem, Flow]) -> Flow:
        (section, normal), flow = item
        more = solve_flow(section, extra, 1.0, normal, depth, like=flow)
        merged = {
            name: np.concatenate([getattr(flow, name), getattr(more, name)])[order]
            for name in ("impedance", "rate", "kochin", "potential", "error")
        }
        return replace(flow, **merged)

    return map_threads(extend, list(zip(problems, flows, strict=True)), threads)
