"""The mean force of waves so short that the hull reflects them like a wall."""

import numpy as np
from scipy.special import i1e, k1e

from hydro_bem.geometry.outline import lit_pieces
from hydro_bem.theories.cases import Cases, directions


def reflected_share(depth: np.ndarray) -> np.ndarray:
    """Ursell's share of energy that a wall reflects, for wavenumber times its draft."""
    x = np.clip(depth, 1e-9, 50.0)
    return 1 / (1 + (k1e(x) / (np.pi * i1e(x)) * np.exp(-2 * x)) ** 2)


def reflected_force(outline: np.ndarray, cases: Cases) -> np.ndarray:
    """Faltinsen's limit for unit amplitude: (speed, heading, omega, 3).

    The forces are surge, sway and yaw about x = y = 0 of the waterline's `outline`.
    """
    sine, cosine = directions(cases.heading)
    at_rest, under_way = np.zeros((2, sine.size, 1, 3))
    for row, travel in enumerate(cosine + 1j * sine):
        start, end, inward = lit_pieces(outline / travel)
        breadth, normal = (end - start).imag, inward * travel
        moment = ((start + end).conj() * inward).imag / 2
        push = np.stack([normal.real, normal.imag, moment], axis=1)
        at_rest[row] = (breadth * inward.real) @ push
        under_way[row] = -(breadth * normal.real) @ push
    water, k = cases.water, cases.wavenumber[:, None]
    # Twice the speed of the waves' energy over that of their crests.
    twice = np.minimum(2 * k * water.depth, 100.0)
    flux = 1 + twice / np.sinh(twice)
    reduced = 2 * cases.speed[:, None, None, None] * k / cases.omega[:, None]
    return water.rho * water.g / 2 * (flux * at_rest + reduced * under_way)
