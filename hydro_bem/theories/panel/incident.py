"""The incident wave ψ = f(z) exp(−ik(x cos β + y sin β)), whose pressure is ρgψ."""

import numpy as np

from hydro_bem.geometry.hull import Hull
from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.theories.cases import Cases, directions
from hydro_bem.theories.panel.panels import Panels


def profile(
    k: np.ndarray, z: np.ndarray, depth: float
) -> tuple[np.ndarray, np.ndarray]:
    """f = cosh k(z + h)/cosh kh and its derivative, each (k, z)."""
    k = k[:, None]
    direct = np.exp(k * z)
    if depth == np.inf:
        return direct, k * direct
    echo, scale = np.exp(-k * (z + 2 * depth)), 1 + np.exp(-2 * k * depth)
    return (direct + echo) / scale, k * (direct - echo) / scale


def wave_vectors(cases: Cases) -> tuple[np.ndarray, np.ndarray]:
    """k and (k cos β, k sin β), for each heading and frequency in turn."""
    sine, cosine = directions(cases.heading)
    vectors = np.stack([cosine, sine], axis=1)[:, None] * cases.wavenumber[:, None]
    return np.tile(cases.wavenumber, sine.size), vectors.reshape(-1, 2)


def incident(
    panels: Panels, k: np.ndarray, vectors: np.ndarray, depth: float
) -> tuple[np.ndarray, np.ndarray]:
    """ψ and ∂ψ/∂n at the centres, each (wave, panel), for a crest amidships."""
    value, slope = profile(k, panels.centre[:, 2], depth)
    phase = np.exp(-1j * (vectors @ panels.centre[:, :2].T))
    across = vectors @ panels.normal[:, :2].T
    return value * phase, (slope * panels.normal[:, 2] - 1j * value * across) * phase


def hydrostatic_moments(hull: Hull) -> np.ndarray:
    """(4, 6): the forces about amidships of the pressures 1, x, y and z."""
    still, middle = hydrostatics(hull), np.array([hull.midship, 0.0, 0.0])
    centre = np.r_[1.0, (still.center_of_flotation - middle)[:2], 0.0]
    plane = still.waterplane_area * np.outer(centre, centre)
    plane[1:3, 1:3] += [
        [still.longitudinal_inertia, still.product_of_inertia],
        [still.product_of_inertia, still.transverse_inertia],
    ]
    moments = np.zeros((4, 6))
    moments[:, 2:5] = np.column_stack([plane[0], plane[2], -plane[1]])
    turning = np.cross(still.center_of_buoyancy - middle, np.eye(3))
    moments[1:] -= still.volume * np.hstack([np.eye(3), turning])
    return moments


def long_wave_terms(
    k: np.ndarray, vectors: np.ndarray, depth: float, length: float
) -> np.ndarray:
    """(wave, 4): ψ in powers of 1, x, y and z, faded out where that fails."""
    terms = np.column_stack([np.ones(k.size), -1j * vectors, k * np.tanh(k * depth)])
    return terms * np.exp(-((k * length / 4) ** 2))[:, None]
