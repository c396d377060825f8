"""Added mass, damping and waves of one section."""

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY
from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.section import Section
from hydro_bem.sections.flow import PARITY, Flow, with_divergence
from hydro_bem.sections.result import SectionSolution
from hydro_bem.sections.settings import METHODS, tolerance_of, wavenumber_of
from hydro_bem.sections.sweep import sweep_sections

_SIDES = np.array(["port", "starboard"])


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
    if not isinstance(section, Section):
        raise HydroBemError(
            f"{type(section).__name__} is no Section; use Section(y, z)"
        )
    omega = checks.frequencies(omega, limits=True)
    rho, g = checks.positive("rho", rho), checks.positive("g", g)
    tolerance, method = tolerance_of(accuracy), checks.choice("method", method, METHODS)
    wavenumber = wavenumber_of(omega, g)
    still = wavenumber == 0
    # I = (∂z/∂K)/2ρ at zero frequency is its value in waves too long to matter.
    nearly = np.where(still, 1e-9 / section.draft, wavenumber)
    asked = np.append(wavenumber, nearly[still])
    sweep = sweep_sections(
        [(section, None)], asked, tolerance, method=method, interpolate=interpolate
    )
    flow, count = sweep.flows[0], omega.size
    impedance = rho * sweep.interpolate_passive(flow.impedance[:, 1:, 1:])[:count]
    rate = sweep.interpolate(flow.rate[:, 1:, 1:])
    kochin = sweep.interpolate(flow.kochin[:, :, 1:])[:count]
    heave_rate = rate[:count, 1, 1].copy()
    heave_rate[still] = rate[count:, 1, 1]
    added_mass, integral = impedance.real.copy(), heave_rate / (2 * nearly)
    if still.any():
        flux = flow.net_flux[1:]
        added_mass[still] = with_divergence(added_mass[still], np.outer(flux, flux))
        rate[:count][still], kochin[still, 0] = -np.outer(flux, flux) / np.pi, flux
        if flux[1]:
            integral[still] = -np.inf
            warn("at zero frequency the heave added mass of a floating section is inf")
    moving = np.where(wavenumber < np.inf, omega, 0.0)[:, None, None]
    outgoing = kochin[:, :1] + np.array([[1j], [-1j]]) * kochin[:, 1:]
    nodes, contour, stream, potential = _both_sides(flow)
    return SectionSolution(
        omega=omega,
        added_mass=added_mass,
        damping=0.0 - moving * impedance.imag,
        rate=rho * rate[:count],
        surface_integral=integral,
        side=_SIDES,
        wave_amplitude=1j * moving**2 / g * outgoing,
        excitation=-rho * g * outgoing[:, ::-1],
        y=nodes.real,
        z=nodes.imag,
        contour=contour,
        potential=sweep.interpolate(potential)[:count],
        stream=stream,
        error=sweep.error[:count],
        rho=rho,
        g=g,
        accuracy=tolerance,
        method=method,
        section=section,
    )


def _both_sides(flow: Flow) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Nodes, their contour, stream functions and potentials, starboard side first."""
    contour = np.repeat(np.arange(flow.starts.size - 1), np.diff(flow.starts))
    nodes, stream, potential = flow.nodes, flow.stream.T[1:], flow.potential[:, 1:]
    if not flow.symmetric:
        return nodes, contour, stream, potential
    parity, parts = PARITY[1:, None], flow.starts.size - 1
    return (
        np.concatenate([-nodes[::-1].conj(), nodes]),
        np.concatenate([parts - 1 - contour[::-1], parts + contour]),
        np.concatenate([-parity * stream[:, ::-1], stream], axis=1),
        np.concatenate([parity * potential[:, :, ::-1], potential], axis=2),
    )
