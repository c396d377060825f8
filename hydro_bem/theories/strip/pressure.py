"""The pressure of the radiated and the diffracted waves on the sections."""

from typing import NamedTuple

import numpy as np

from hydro_bem.geometry.axes import section_motion
from hydro_bem.sections.flow import flux_potentials
from hydro_bem.theories.cases import directions, phase_shift
from hydro_bem.theories.strip.cuts import Cuts
from hydro_bem.theories.strip.integrals import Term, project

# Cases times panels times points, in one step.
_ENTRIES = 2_000_000
# A section with less than this share of the greatest impedance takes no extra force.
_FLOOR = 1e-4


class Potentials(NamedTuple):
    """Each is (case, point, ...), with the wave's phase along x left out."""

    radiated: np.ndarray  # for unit velocity in a section's four modes
    diffracted: np.ndarray  # as a pressure over ρg
    impedance: np.ndarray  # the section's own in sway and heave, for unit density


def strip_pressure(
    cuts: Cuts, dynamic: np.ndarray, rao: np.ndarray, points: np.ndarray
) -> np.ndarray:
    """(speed, heading, omega, point), Pa/m, from the `dynamic` force aft of `cuts`.

    Each section has the pressure of a long prism. What the theory adds to the prism's
    force, through the hull's taper or the flow along it, is spread round the section
    like the pressure of its own sway and heave.
    """
    theory, cases = cuts.theory, cuts.cases
    hull, water, shape = theory.hull, theory.water, (*rao.shape[:3], -1)
    found = _between_stations(cuts, points)
    level, slope = section_motion(hull.midship, theory.origin)
    ratio = (cases.speed[:, None, None] / (1j * cases.solved))[..., None]
    x = points[:, 0]
    motion = (rao @ level.T - 2 * ratio * (rao @ slope.T))[..., None, :]
    motion = motion + (x - hull.midship)[:, None] * (rao @ slope.T)[..., None, :]
    radiated = (found.radiated.reshape(motion.shape) * motion).sum(axis=-1)
    along = np.outer(directions(cases.heading)[1], cases.wavenumber)[..., None]
    phase = phase_shift(cases.wavenumber, cases.heading, theory.origin) * np.exp(
        -1j * along * x
    )
    pressure = cases.solved[..., None] ** 2 * radiated
    pressure += water.g * phase * found.diffracted.reshape(shape)

    extra = (
        np.diff(dynamic - _prism(cuts, rao), axis=-2)[..., 1:3]
        / np.diff(cuts.x)[:, None]
    )
    middles = (cuts.x[1:] + cuts.x[:-1]) / 2
    shares = np.array([np.interp(x, middles, unit) for unit in np.eye(middles.size)])
    extra = (shares.T @ extra).reshape(found.impedance.shape)
    floor = _FLOOR * np.abs(cuts.stations.impedance[..., 1:3, 1:3]).max()
    inverse = found.impedance.conj() / (np.abs(found.impedance) ** 2 + floor**2)
    spread = (extra * inverse * found.radiated[..., 1:3]).sum(axis=-1)
    return water.rho * pressure + spread.reshape(shape)


def _prism(cuts: Cuts, rao: np.ndarray) -> np.ndarray:
    """The force aft of each cut that the prisms' pressures give, in sway and heave."""
    aft, cases = cuts.aft, cuts.cases
    turning = -2 * project(aft.motion[0], aft.impedance[0], aft.motion[1])
    terms = [Term("", 0, aft.at_rest(aft.impedance)), Term("", 1, turning)]
    waves = cuts.forces(cuts.x, under_way=False).diffraction
    waves *= (cases.omega / cases.solved)[..., None, None]
    return cuts.radiated(terms, rao) + waves


def _between_stations(cuts: Cuts, points: np.ndarray) -> Potentials:
    """Linear along x, from the nearest places on the stations either side."""
    hull, shape = cuts.theory.hull, (cuts.cases.solved.size, len(points))
    total = Potentials(
        *(np.zeros((*shape, *more), complex) for more in ((4,), (), (2,)))
    )
    wet = np.flatnonzero([section is not None for section in hull.sections])
    for station, unit in zip(wet.tolist(), np.eye(wet.size), strict=True):
        share = np.interp(points[:, 0], hull.x[wet], unit)
        if (near := np.flatnonzero(share)).size:
            place = points[near, 1] + 1j * points[near, 2]
            for whole, one in zip(
                total, _at_station(cuts, station, place), strict=True
            ):
                whole[:, near] += one * share[near].reshape(-1, *[1] * (whole.ndim - 2))
    return total


def _at_station(cuts: Cuts, station: int, places: np.ndarray) -> Potentials:
    stations, cases, sweep = cuts.stations, cuts.cases, cuts.stations.sweep
    section, flow = stations.hull.sections[station], stations.flows[station]
    assert section and flow
    nodes, starts, green = flux_potentials(section, flow, sweep.grid, cases.water.depth)
    first = np.delete(np.arange(nodes.size), starts[1:] - 1)
    step, middle = (
        nodes[first + 1] - nodes[first],
        (nodes[first + 1] + nodes[first]) / 2,
    )
    offset = (places[:, None] - nodes[first]) / step
    along = offset.real.clip(0, 1)
    # A plate has two panels in one place; the one that faces the point is nearer.
    facing = 1e-9 * np.sign(offset.imag) * np.abs(nodes).max()
    panel = (np.abs((offset - along) * step) + facing).argmin(axis=1)
    along, aft = along[np.arange(places.size), panel], first[panel]
    green = green[..., aft] * (1 - along) + green[..., aft + 1] * along

    surge = np.delete(np.diff(flow.stream[:, 0]), flow.starts[1:-1] - 1)
    surge = stations.surge_sign[station] * (
        np.append(surge[::-1], surge) if flow.symmetric else surge
    )
    flux = np.array([surge, step.imag, -step.real, -(middle.conj() * step).real])
    sine, cosine = (one[:, None, None] for one in directions(cases.heading))
    level, rise = cases.profile(middle.imag)
    wavenumber = cases.wavenumber[:, None]
    wave = rise * flux[2] - 1j * level * (sine * flux[1] + cosine * flux[0])
    wave *= -wavenumber * np.exp(-1j * wavenumber * sine * middle.real)
    wave = wave.reshape(-1, first.size)

    count, overtaken = cases.solved.size, cases.solved.ravel() < 0
    diffracted = np.empty((count, places.size), complex)
    for rows in np.array_split(np.arange(count), count * green[0].size // _ENTRIES + 1):
        own = np.einsum("ck,ckpq->cpq", sweep.weight[rows], green[sweep.index[rows]])
        own[overtaken[rows]] = own[overtaken[rows]].conj()
        diffracted[rows] = (wave[rows % len(wave), None] @ own)[:, 0]
    radiated, impedance = (
        np.where(overtaken[:, None, None], one.conj(), one)
        for one in (
            sweep.interpolate((flux @ green).mT),
            sweep.interpolate(stations.impedance[station][:, None, [1, 2], [1, 2]]),
        )
    )
    return Potentials(radiated, diffracted, impedance)
