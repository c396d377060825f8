"""The mean force and yaw moment, from the waves that a body sends out.

Waves of power P carry momentum at the rate kP/ω. The body takes from the incident wave
what it sends out and what it absorbs, and feels the difference of the two momenta
(Maruo, 1960; the moment is Newman's, 1967). In this form no large terms cancel.
"""

from typing import NamedTuple

import numpy as np

from hydro_bem.settings import Water
from hydro_bem.theories.panel.incident import profile
from hydro_bem.theories.panel.panels import Panels
from hydro_bem_kernels.lanes import WIDTH
from hydro_bem_kernels.surfaces.far_field import kochin


class Disturbance(NamedTuple):
    """The scattered and radiated flow of some cases on one mesh, each (case, panel)."""

    panels: Panels
    potential: np.ndarray
    velocity: np.ndarray


def kochin_function(
    flow: Disturbance, k: np.ndarray, depth: float, angles: np.ndarray
) -> np.ndarray:
    """(case, angle): ∫(∂φ/∂n − φ ∂/∂n) f(z) exp(ik(x cos θ + y sin θ)) dS."""
    panels, single = flow.panels, k.astype(np.float32)
    value, slope = profile(single, panels.centre[:, 2].astype(np.float32), depth)
    area, up = np.float32(panels.area), np.float32(panels.normal[:, 2])
    sources = flow.velocity * (value * (area * ~panels.thin))
    sources -= flow.potential * (slope * (area * up))
    dipoles = flow.potential * (value * area * single[:, None]) * np.complex64(-1j)
    plan = np.ascontiguousarray(panels.shape[:, [0, 1, 3, 4]])
    around = np.array([np.cos(angles), np.sin(angles)]).reshape(2, -1, WIDTH)
    return kochin(k, plan, sources, dipoles, around)


def angles_for(panels: Panels, k: float) -> np.ndarray:
    """Equal steps round the circle, enough to integrate and differentiate."""
    turns = k * np.hypot(*panels.centre[:, :2].T).max()
    count = WIDTH * int((2 * turns + 5 * np.cbrt(turns) + 4) / WIDTH + 1)
    return np.linspace(0, 2 * np.pi, count, endpoint=False)


def outgoing(
    amplitude: np.ndarray,
    k: np.ndarray,
    heading: np.ndarray,
    omega: np.ndarray,
    water: Water,
) -> tuple[np.ndarray, np.ndarray]:
    """From Kochin's function for waves of wavenumber k, for unit density.

    Returns the power over ω, and (case, 3): the rates of the momentum along x and y
    that the waves carry off, and of the angular momentum that the water loses.
    `heading`, in radians, and `omega` are the incident wave's.
    """
    count = amplitude.shape[1]
    steep = np.minimum(k * water.depth, 50.0)
    shoaling = 1 / (np.tanh(steep) + steep / np.cosh(steep) ** 2)
    weight = k * shoaling / (4 * count)
    orders = np.fft.fftfreq(count, 1 / count)
    harmonics = np.fft.fft(amplitude, axis=1) / count
    action = weight[:, None] * np.abs(amplitude) ** 2
    carried = k * (action @ np.exp(2j * np.pi * np.arange(count) / count))
    spin = -weight * count * (np.abs(harmonics) ** 2 @ orders)
    turned = np.sum(orders * harmonics * np.exp(1j * np.outer(heading, orders)), axis=1)
    taken = water.g / (2 * omega) * turned.real
    return action.sum(axis=1), np.column_stack(
        [carried.real, carried.imag, spin - taken]
    )
