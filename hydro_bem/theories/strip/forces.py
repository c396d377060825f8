"""Wave forces by Salvesen, Tuck and Faltinsen, and the mean force of resistance."""

from typing import NamedTuple

import numpy as np

from hydro_bem.geometry.axes import origin_shift
from hydro_bem.sections.panels import packed
from hydro_bem.sections.sweep import Sweep
from hydro_bem.theories.cases import Cases, directions
from hydro_bem.theories.strip.stations import Stations
from hydro_bem_kernels.ship.excitation import GridCases, add_station
from hydro_bem_kernels.ship.motions import radiated_power
from hydro_bem_kernels.ship.oscillation import wave_weights


class Forces(NamedTuple):
    """For unit density and a wave of unit amplitude, with its crest at the origin."""

    froude_krylov: np.ndarray  # (wave, 6)
    diffraction: np.ndarray  # (case, 6)
    mean_wave: np.ndarray  # (wave, station): its mean over each section's breadth
    haskind: np.ndarray  # (station, case): z33 times its share of the wave, at |ωe|


def on_grid(cases: Cases, sweep: Sweep) -> GridCases:
    """The cases as the kernels take them."""
    sine, cosine = directions(cases.heading)
    waves = cases.omega, cases.wavenumber, sine, cosine, np.argsort(np.abs(sine))
    stencil = (0, 0), (0, 4 - sweep.index.shape[1])
    rows, shares = np.pad(sweep.index, stencil, "edge"), np.pad(sweep.weight, stencil)
    return GridCases(*waves, cases.speed, cases.solved.ravel(), rows, shares)


def wave_forces(
    stations: Stations, cases: GridCases, origin: np.ndarray, g: float, transom: bool
) -> Forces:
    """Integrate the incident and the diffracted wave's pressure along the hull."""
    hull, x = stations.hull, stations.hull.x - stations.hull.midship
    along = np.outer(cases.cosine, cases.wavenumber).ravel()
    across = np.outer(cases.sine, cases.wavenumber).ravel()
    weights = wave_weights(x, hull.bulge, along)
    incident = np.zeros((along.size, 6), complex)
    diffracted = np.zeros((cases.encounter.size, 6), complex)
    mean_wave = np.zeros((x.size, along.size), complex)
    haskind = np.zeros((x.size, cases.encounter.size), complex)
    trailing = {0: 1.0, x.size - 1: -1.0} if transom else {}
    for station, section in enumerate(hull.sections):
        flow, sign = stations.flows[station], stations.surge_sign[station]
        if section and flow:
            add_station(
                packed(section),
                (flow.nodes, flow.starts),
                (flow.stream[:, 0].copy(), flow.potential, flow.symmetric, sign),
                (x[station], trailing.get(station, 0.0)),
                weights[station],
                cases,
                (incident, diffracted, mean_wave[station], haskind[station]),
            )
    ahead, aside = origin[0] - hull.midship, origin[1]
    phase = np.exp(1j * (along * ahead + across * aside))[:, None]
    shift = origin_shift(np.array([hull.midship, 0.0, 0.0]), origin)
    diffracted = (diffracted @ shift).reshape(-1, along.size, 6) * phase
    return Forces(
        g * phase * (incident @ shift),
        diffracted.reshape(-1, 6),
        np.multiply(mean_wave.T, phase, order="C"),
        haskind,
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
