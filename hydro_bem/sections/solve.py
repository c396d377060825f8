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
    check_section,
    solve_flow,
    with_divergence,
)
from hydro_bem.sections.result import SectionSolution
from hydro_bem.sections.sweep import Sweep, sweep_sections
from hydro_bem.settings import Solver, Water

_SIDES = np.array(["port", "starboard"])
_OUTWARDS = np.array([[1j], [-1j]])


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
    sweep = sweep_sections([(section, None)], wavenumber, solver, depth)
    flow = sweep.flows[0]
    impedance = sweep.interpolate_passive(flow.impedance[:, 1:, 1:])
    rate = sweep.interpolate(flow.rate[:, 1:, 1:])
    outgoing = _outgoing(sweep, section, omega, water)
    moving = np.where(wavenumber < np.inf, omega, 0.0)[:, None, None]
    added_mass, damping = rho * impedance.real, 0.0 - rho * moving * impedance.imag
    height, still = 1j / g * moving * moving, wavenumber == 0
    integral, rate = rate[:, 1, 1] / (2 * wavenumber + still), rho * rate
    if depth < np.inf:
        _warn_of_clearance(section, depth)
        height *= wave_gain(wavenumber, depth)[:, None, None]
    if still.any():
        flux = flow.net_flux[1:]
        square, outgoing[still] = np.outer(flux, flux), flux
        integral[still] = _still_integral(section, flux[1], solver.tolerance, depth)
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


def _outgoing(
    sweep: Sweep, section: Section, omega: np.ndarray, water: Water
) -> np.ndarray:
    """(omega, side, mode): Kochin's function of the wave to each side."""
    kochin = sweep.flows[0].kochin
    waves = kochin[:, :1, 1:] + _OUTWARDS * kochin[:, 1:, 1:]
    if sweep.index.shape[1] == 1 or not section.waterline.size:
        return sweep.interpolate(waves)
    # Short waves start at the waterline: their phase at y = 0 turns too fast to follow.
    edges = np.array([[section.waterline[-1]], [-section.waterline[0]]])
    solved, asked = (
        np.exp(
            1j
            * edges
            * water.wavenumber(np.where(one < 1e100, one, 0.0))[:, None, None]
        )
        for one in (np.sqrt(water.g * sweep.grid), omega)
    )
    return sweep.interpolate(waves / solved) * asked


def _warn_of_clearance(section: Section, depth: float) -> None:
    if depth < 1.05 * section.draft:
        warn(
            f"only {depth - section.draft:.3g} m of water lie under the keel, not "
            "even 5 % of the draft; linear theory holds only for motions far smaller"
        )


def _still_integral(
    section: Section, heave_flux: float, tolerance: float, depth: float
) -> complex:
    """The limit of I = (∂z33/∂K)/2ρ at zero frequency."""
    if heave_flux and depth < np.inf:
        return complex(0.0, np.inf)
    if heave_flux:
        warn("at zero frequency the heave added mass of a floating section is inf")
        return -np.inf
    wavenumber = np.array([1e-9 / section.draft])
    flow = solve_flow(section, wavenumber, tolerance, depth=depth)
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
    whole[:, :, :count] = potential[:, :, ::-1]
    # Sway and roll are odd.
    whole.view(float)[:, ::2, : 2 * count] *= -1.0
    return (
        np.concatenate([-nodes[::-1].conj(), nodes]),
        np.arange(2 * parts).repeat(np.concatenate([lengths[::-1], lengths])),
        np.concatenate([-PARITY[1:, None] * stream[:, ::-1], stream], axis=1),
        whole,
    )
