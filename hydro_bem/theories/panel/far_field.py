"""The waves that a body sends out, from the flow on its panels."""

import numpy as np

from hydro_bem.theories.panel.panels import Panels
from hydro_bem_kernels.lanes import WIDTH
from hydro_bem_kernels.surfaces.far_field import kochin


def profile(k: np.ndarray, z: np.ndarray, depth: float) -> tuple[np.ndarray, ...]:
    """A wave's f = cosh k(z + h)/cosh kh and its derivative, each (k, z)."""
    k = k[:, None]
    direct = np.exp(k * z)
    if depth == np.inf:
        return direct, k * direct
    echo, scale = np.exp(-k * (z + 2 * depth)), 1 + np.exp(-2 * k * depth)
    return (direct + echo) / scale, k * (direct - echo) / scale


def compass(mesh: Panels, k: float) -> np.ndarray:
    """Directions x + iy at equal steps, enough to integrate and to differentiate."""
    turns = k * np.hypot(*mesh.centre[:, :2].T).max()
    count = WIDTH * int((2 * turns + 5 * np.cbrt(turns) + 4) / WIDTH + 1)
    return np.exp(2j * np.pi * np.arange(count) / count)


def amplitudes(
    mesh: Panels,
    potential: np.ndarray,
    velocity: np.ndarray,
    k: np.ndarray,
    depth: float,
    around: np.ndarray,
) -> np.ndarray:
    """(flow, direction d): Kochin's H = ∫(∂φ/∂n − φ ∂/∂n) f(z) exp(ik x·d) dS.

    `potential` and `velocity` are (flow, panel), in single precision.
    """
    single, (z, up, area) = k.astype("f"), mesh.shape[:, [2, 5, 6]].T.astype("f")
    value, slope = profile(single, z, depth)
    sources = velocity * (value * (area * ~mesh.thin)) - potential * (
        slope * (area * up)
    )
    dipoles = potential * (value * area * single[:, None]) * np.complex64(-1j)
    plan = np.ascontiguousarray(mesh.shape[:, [0, 1, 3, 4]])
    directions = np.array([around.real, around.imag]).reshape(2, -1, WIDTH)
    return kochin(k, plan, sources, dipoles, directions)


def power_factor(k: np.ndarray, depth: float) -> np.ndarray:
    """The waves' power is this times ρω and the mean of |H|² over all directions."""
    steep = np.minimum(k * depth, 50.0) if depth < np.inf else 50.0
    return k / (4 * (np.tanh(steep) + steep / np.cosh(steep) ** 2))


def impedance_of(
    mesh: Panels, potential: np.ndarray, k: float, depth: float
) -> np.ndarray:
    """(a + b/(iω))/ρ, (6, 6), from the modes' potentials.

    The damping is that of the waves sent out. Unlike that of the pressure, it is never
    negative, and keeps its relative accuracy where it is small beside the added mass.
    """
    mass = mesh.forces @ potential.real.T
    each, modes = np.full(6, k), mesh.modes.astype("f")
    waves = amplitudes(mesh, potential, modes, each, depth, compass(mesh, k))
    loss = (
        2
        * power_factor(each[0], depth)
        * (waves @ waves.conj().T).real
        / waves.shape[1]
    )
    # Couplings that symmetry forbids hold only rounding.
    size = np.sqrt(np.diag(loss))
    return mass - 1j * loss * (np.abs(loss) > 1e-5 * np.outer(size, size))
