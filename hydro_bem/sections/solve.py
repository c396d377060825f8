"""Added mass, damping and waves of one section."""

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY
from hydro_bem.errors import warn
from hydro_bem.geometry.section import Section
from hydro_bem.sections.flow import (
    PARITY,
    Flow,
    check_section,
    solve_flow,
    with_divergence,
)
from hydro_bem.sections.result import SectionSolution
from hydro_bem.sections.sweep import sweep_sections
from hydro_bem.settings import Solver, Water

_SIDES = np.array(["port", "starboard"])
_OUTWARDS = np.array([[1j], [-1j]])


def solve_section(
    section: Section,
    omega: ArrayLike,
    *,
    rho: float = DENSITY,
    g: float = GRAVITY,
    accuracy: str | float = "default",
    method: str = "galerkin",
    interpolate: bool = True,
) -> SectionSolution:
    """Solve sway, heave and roll of a section in deep water.

    Args:
        section: The contour.
        omega: Frequencies, rad/s. Zero and infinity give the exact limits.
        rho: Density of the water, kg/m³.
        g: Gravity, m/s².
        accuracy: "coarse", "default" or "tight", or the relative error to aim for.
        method: "galerkin", or "frank" for the classic method on the section's own
            points, irregular frequencies included.
        interpolate: Whether a long sweep may be interpolated, within that accuracy.
    """
    check_section(section)
    omega, water = checks.frequencies(omega, limits=True), Water.checked(rho, g)
    solver, rho, g = (
        Solver.checked(accuracy, method, interpolate, 1),
        water.rho,
        water.g,
    )
    with np.errstate(over="ignore"):
        wavenumber = omega**2 / g
    sweep = sweep_sections([(section, None)], wavenumber, solver)
    flow = sweep.flows[0]
    impedance = sweep.interpolate_passive(flow.impedance[:, 1:, 1:])
    added_mass, rate = rho * impedance.real, sweep.interpolate(flow.rate[:, 1:, 1:])
    kochin = sweep.interpolate(flow.kochin[:, :, 1:])
    if wavenumber.all():
        integral = rate[:, 1, 1] / (2 * wavenumber)
    else:
        still, flux = wavenumber == 0, flow.net_flux[1:]
        integral = rate[:, 1, 1] / np.where(still, 1.0, 2 * wavenumber)
        integral[still] = _still_integral(section, flux[1], solver.tolerance)
        added_mass[still] = with_divergence(added_mass[still], np.outer(flux, flux))
        rate[still], kochin[still, 0] = -np.outer(flux, flux) / np.pi, flux
    moving = np.where(wavenumber < np.inf, omega, 0.0)[:, None, None]
    outgoing = kochin[:, :1] + _OUTWARDS * kochin[:, 1:]
    nodes, contour, stream, potential = _both_sides(flow)
    return SectionSolution(
        omega=omega,
        added_mass=added_mass,
        damping=0.0 - rho * moving * impedance.imag,
        rate=rho * rate,
        surface_integral=integral,
        side=_SIDES.copy(),
        wave_amplitude=1j / g * moving * moving * outgoing,
        excitation=-rho * g * outgoing[:, ::-1],
        y=nodes.real,
        z=nodes.imag,
        contour=contour,
        potential=sweep.interpolate(potential),
        stream=stream,
        error=sweep.error,
        rho=rho,
        g=g,
        accuracy=solver.tolerance,
        method=solver.method,
        section=section,
    )


def _still_integral(section: Section, heave_flux: float, tolerance: float) -> complex:
    """The limit of I = (∂z33/∂K)/2ρ at zero frequency."""
    if heave_flux:
        warn("at zero frequency the heave added mass of a floating section is inf")
        return -np.inf
    wavenumber = np.array([1e-9 / section.draft])
    return solve_flow(section, wavenumber, tolerance).rate[0, 2, 2] / (
        2 * wavenumber[0]
    )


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
