"""Wave forces by Salvesen, Tuck and Faltinsen, and the mean force of resistance."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from hydro_bem.geometry.axes import origin_shift
from hydro_bem.sections.panels import packed
from hydro_bem.sections.sweep import Sweep
from hydro_bem.settings import Water
from hydro_bem.theories.cases import Cases, directions
from hydro_bem.theories.interface import Theory
from hydro_bem.theories.strip.stations import Stations
from hydro_bem.threads import map_threads
from hydro_bem_kernels.ship.excitation import GridCases, add_station
from hydro_bem_kernels.ship.motions import radiated_power
from hydro_bem_kernels.ship.oscillation import wave_weights

# Stations are summed in this many groups, whatever the threads, so results are equal.
# Up to so few cases, starting a thread costs more than it saves.
_GROUPS, _FEW = 4, 100


class Forces(NamedTuple):
    """For unit density and a wave of unit amplitude, with its crest at the origin."""

    froude_krylov: np.ndarray  # (wave, 6)
    diffraction: np.ndarray  # (case, 6)
    mean_wave: np.ndarray  # (wave, station): its mean rise over each section
    haskind: np.ndarray  # (station, case, 2): z13 and z33 for the wave; if asked for


def on_grid(cases: Cases, sweep: Sweep) -> GridCases:
    """The cases as the kernels take them."""
    sine, cosine = directions(cases.heading)
    waves = cases.omega, cases.wavenumber, sine, cosine, np.argsort(np.abs(sine))
    stencil = (0, 0), (0, 4 - sweep.index.shape[1])
    rows, shares = np.pad(sweep.index, stencil, "edge"), np.pad(sweep.weight, stencil)
    return GridCases(*waves, cases.speed, cases.solved.ravel(), rows, shares)


def exponentials(
    cases: GridCases, water: Water, draft: float
) -> Iterator[tuple[GridCases, np.ndarray]]:
    """The incident wave as a sum of waves exp(kz), each with its weight (wave,).

    Over a bottom the second is the first one's image, with −k for k. Their `omega` is
    gk/ω: the water's velocity for each unit of pressure head.
    """
    if water.depth == np.inf:
        yield cases, np.ones(cases.sine.size * cases.omega.size)
        return
    wavenumber = cases.wavenumber
    image = np.tile(np.exp(-2 * wavenumber * water.depth), cases.sine.size)
    velocity = water.g * wavenumber / cases.omega
    yield cases._replace(omega=velocity), 1 / (1 + image)
    # Shorter waves would overflow at the keel, and there their weight is nothing.
    reach = np.minimum(wavenumber, 300 / draft)
    turned = cases._replace(sine=-cases.sine, cosine=-cases.cosine)
    yield turned._replace(omega=-velocity, wavenumber=-reach), image / (1 + image)


def add_section(
    stations: Stations,
    station: int,
    cases: GridCases,
    weights: np.ndarray,
    results: tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray],
    trailing: float = 0.0,
) -> None:
    """Call `add_station` for one station, if the hull has a section there."""
    hull, flow = stations.hull, stations.flows[station]
    if (section := hull.sections[station]) and flow:
        sign = stations.surge_sign[station]
        add_station(
            packed(section),
            (flow.nodes, flow.starts),
            (flow.stream[:, 0].copy(), flow.potential, flow.symmetric, sign),
            (hull.x[station] - hull.midship, trailing),
            weights,
            cases,
            results,
        )


def wave_forces(
    theory: Theory, stations: Stations, cases: GridCases, *, haskind: bool = False
) -> Forces:
    """Integrate the incident and the diffracted wave's pressure along the hull."""
    hull, origin, g = theory.hull, theory.origin, theory.water.g
    x = hull.x - hull.midship
    along = np.outer(cases.cosine, cases.wavenumber).ravel()
    across = np.outer(cases.sine, cases.wavenumber).ravel()
    weights = wave_weights(x, hull.bulge, along, np.inf)
    mean_wave = np.zeros((x.size, along.size), complex)
    felt = np.zeros((x.size, cases.encounter.size * haskind, 2), complex)
    trailing = {0: 1.0, x.size - 1: -1.0} if theory.transom else {}

    def add_group(first: int) -> tuple[np.ndarray, np.ndarray]:
        incident = np.zeros((along.size, 6), complex)
        diffracted = np.zeros((cases.encounter.size, 6), complex)
        for wave, share in exponentials(cases, theory.water, hull.draft):
            rise = np.tile(wave.omega / cases.omega, cases.sine.size)
            for station in range(first, x.size, _GROUPS):
                mean, own = (
                    np.zeros(along.size, complex),
                    weights[station] * share[:, None],
                )
                results = incident, diffracted, mean, felt[station]
                add_section(
                    stations, station, wave, own, results, trailing.get(station, 0.0)
                )
                mean_wave[station] += rise * mean
        return incident, diffracted

    threads = theory.solver.threads if cases.encounter.size > _FEW else 1
    groups = map_threads(add_group, range(_GROUPS), threads)
    incident, diffracted = (reduce(np.add, sums) for sums in zip(*groups, strict=True))
    ahead, aside = origin[0] - hull.midship, origin[1]
    phase = np.exp(1j * (along * ahead + across * aside))[:, None]
    shift = origin_shift(np.array([hull.midship, 0.0, 0.0]), origin)
    diffracted = (diffracted @ shift).reshape(-1, along.size, 6) * phase
    return Forces(
        g * phase * (incident @ shift),
        diffracted.reshape(-1, 6),
        np.multiply(mean_wave.T, phase, order="C"),
        felt,
    )


def added_resistance(
    stations: Stations,
    cases: GridCases,
    forces: Forces,
    rao: np.ndarray,
    origin: np.ndarray,
    transom: bool,
) -> np.ndarray:
    """(case,), for unit density: Gerritsma and Beukelman's radiated momentum."""
    hull = stations.hull
    middle = [
        0.0 if not flow or flow.symmetric else _middle(flow.nodes, flow.starts)
        for flow in stations.flows
    ]
    places = np.array([hull.x - origin[0], middle - origin[1], hull.weights[0]])
    heave = stations.impedance[:, :, 2, 2].T.copy()
    power = radiated_power(places, heave, forces.mean_wave, transom, cases, rao)
    against = np.outer(-cases.cosine, cases.wavenumber).ravel()
    return (against * (power / cases.encounter).reshape(-1, against.size)).ravel()


def _middle(nodes: np.ndarray, starts: np.ndarray) -> float:
    """The mean y of a section's panels, weighted like the mean wave."""
    breadth = np.abs(np.diff(nodes.real))
    breadth[starts[1:-1] - 1] = 0.0
    return float(breadth @ (nodes[1:] + nodes[:-1]).real / (2 * breadth.sum()))
