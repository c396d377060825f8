"""Added mass, damping and waves of one section."""

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY
from hydro_bem.errors import warn
from hydro_bem.geometry.section import Section
from hydro_bem.sections.depth import wave_gain
from hydro_bem.sections.flow import (
    PARITY,
    Flow,
    Problem,
    check_section,
    edge_phases,
    outgoing_waves,
    solve_flow,
    with_divergence,
)
from hydro_bem.sections.result import SectionSolution
from hydro_bem.sections.sweep import Sweep, sweep_sections
from hydro_bem.settings import Solver, Water

_MIRRORED = -PARITY[1:, None]
_SIDES = np.array(["port", "starboard"])


def solve_section(
    section: Section,
    omega: ArrayLike,
    *,
    rho: float = DENSITY,
    g: float = GRAVITY,
    water_depth: float = np.inf,
    accuracy: str | float = "default",
    method: str = "galerkin",
    interpolate: bool = True,
) -> SectionSolution:
    """Solve sway, heave and roll of a section.

    Args:
        section: The contour.
        omega: Frequencies, rad/s. Zero and infinity give the exact limits.
        rho: Density of the water, kg/m³.
        g: Gravity, m/s².
        water_depth: From the waterline to a level bottom, m.
        accuracy: "coarse", "default" or "tight", or the relative error to aim for.
        method: "galerkin", or "frank" for the classic method on the section's own
            points, irregular frequencies included.
        interpolate: Whether a long sweep may be interpolated, within that accuracy.
    """
    check_section(section)
    omega = checks.frequencies(omega, limits=True)
    water = Water.checked(rho, g, water_depth)
    solver = Solver.checked(accuracy, method, interpolate, threads=1)
    rho, g, depth = water.rho, water.g, water.depth
    with np.errstate(over="ignore"):
        wavenumber = omega**2 / g
    problem = Problem(section, None, depth)
    sweep = sweep_sections([problem], wavenumber, solver)
    flow = sweep.flows[0]
    impedance = sweep.interpolate_passive(flow.impedance[:, 1:, 1:])
    rate = sweep.interpolate(flow.rate[:, 1:, 1:])
    outgoing = _outgoing(sweep, problem, wavenumber)
    moving = np.where(wavenumber < np.inf, omega, 0.0)[:, None, None]
    added_mass, damping = rho * impedance.real, 0.0 - rho * moving * impedance.imag
    height, still = 1j / g * moving * moving, wavenumber == 0
    integral, rate = rate[:, 1, 1] / (2 * wavenumber + still), rho * rate
    if depth < np.inf:
        _warn_of_clearance(section, depth)
        height *= wave_gain(wavenumber, depth)[:, None, None]
    if sweep.grid[0] == 0:
        flux = flow.net_flux[1:]
        square, outgoing[still] = np.outer(flux, flux), flux
        integral[still] = _still_integral(problem, flux[1], solver.tolerance)
        if depth < np.inf:
            damping[still], rate[still] = rho / 2 * np.sqrt(g / depth) * square, 0.0
            rate.imag[still] = with_divergence(0 * square, square)
        else:
            added_mass[still] = with_divergence(added_mass[still], square)
            rate[still] = -rho / np.pi * square
    nodes, contour, stream, potential = _both_sides(flow)
    return SectionSolution(
        omega=omega,
        added_mass=added_mass,
        damping=damping,
        rate=rate,
        surface_integral=integral,
        side=_SIDES.copy(),
        wave_amplitude=height * outgoing,
        excitation=-rho * g * outgoing[:, ::-1],
        y=nodes.real,
        z=nodes.imag,
        contour=contour,
        potential=sweep.interpolate(potential),
        stream=stream,
        error=sweep.error,
        rho=rho,
        g=g,
        water_depth=depth,
        accuracy=solver.tolerance,
        method=solver.method,
        section=section,
    )


def _outgoing(sweep: Sweep, problem: Problem, wavenumber: np.ndarray) -> np.ndarray:
    waves = outgoing_waves(sweep.flows[0].kochin[:, :, 1:])
    if sweep.index.shape[1] == 1:
        return sweep.interpolate(waves)
    slow = sweep.interpolate(waves / edge_phases(problem, sweep.grid))
    return slow * edge_phases(problem, wavenumber)


def _warn_of_clearance(section: Section, depth: float) -> None:
    if depth < 1.05 * section.draft:
        warn(
            f"only {depth - section.draft:.3g} m of water lie under the keel, not "
            "even 5 % of the draft; linear theory holds only for motions far smaller"
        )


def _still_integral(problem: Problem, heave_flux: float, tolerance: float) -> complex:
    """The limit of I = (∂z33/∂K)/2ρ at zero frequency."""
    if heave_flux and problem.depth < np.inf:
        return complex(0.0, np.inf)
    if heave_flux:
        warn("at zero frequency the heave added mass of a floating section is inf")
        return -np.inf
    wavenumber = np.array([1e-9 / problem.section.draft])
    flow = solve_flow(problem, wavenumber, tolerance)
    return flow.rate[0, 2, 2] / (2 * wavenumber[0])


def _both_sides(flow: Flow) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Nodes, their contour, stream functions and potentials, starboard side first."""
    parts, count = flow.starts.size - 1, flow.nodes.size
    lengths = flow.starts[1:] - flow.starts[:-1]
    nodes, stream, potential = flow.nodes, flow.stream.T[1:], flow.potential[:, 1:]
    if not flow.symmetric:
        return nodes, np.arange(parts).repeat(lengths), stream, potential
    whole = np.empty((*potential.shape[:2], 2 * count), complex)
    whole[:, :, count:] = potential
    # Sway and roll are odd.
    whole[:, 1, :count] = potential[:, 1, ::-1]
    whole[:, ::2, :count] = (-flow.potential.view(float)).view(complex)[:, 1::2, ::-1]
    return (
        np.concatenate([-nodes[::-1].conj(), nodes]),
        np.arange(2 * parts).repeat(np.concatenate([lengths[::-1], lengths])),
        np.concatenate([_MIRRORED * stream[:, ::-1], stream], axis=1),
        whole,
    )
