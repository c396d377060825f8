"""Slow solutions that share no code with the oblique solver."""

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq


def wave_integral(across, depth, wavenumber, angle):
    """The principal value of ∫ exp(−γ depth) cos(k across) dk / (γ (γ − K))."""
    along, pole = wavenumber * np.cos(angle), wavenumber * np.sin(angle)

    def smooth(k):
        gamma = np.hypot(k, along)
        rest = (gamma + wavenumber) / (gamma * (k + pole))
        return np.exp(-gamma * depth) * np.cos(k * across) * rest

    return quad(smooth, 0, pole + 40 / depth, weight="cauchy", wvar=pole, limit=400)[0]


def box_scattering(half_beam, draft, wavenumber, angle, modes=500):
    """R and T of a box, by matching eigenfunctions in water too deep to matter."""
    gap = 5 / wavenumber
    depth, along = draft + gap, wavenumber * np.cos(angle)

    def dispersion(k):
        return k * np.sin(k * depth) + wavenumber * np.cos(k * depth)

    brackets = (np.arange(1, modes)[:, None] - [0.5, 0]) * np.pi / depth
    roots = np.array([1j * wavenumber, *(brentq(dispersion, *b) for b in brackets)])
    norm = np.sqrt(depth / 2 + np.sin(2 * roots * depth) / (4 * roots))
    decay = np.sqrt(roots**2 + along**2)
    decay[0] = 1j * wavenumber * np.sin(angle)

    order = np.arange(int(modes * gap / depth))[:, None]
    inner = order * np.pi / gap
    overlap = (-1.0) ** order * roots * np.sin(roots * gap) / (roots**2 - inner**2)
    overlap = overlap * np.sqrt(np.where(order, 2, 1) / gap) / norm
    rate = np.hypot(inner, along)
    echoes = []
    for slope in (rate * np.tanh(rate * half_beam), rate / np.tanh(rate * half_beam)):
        under = overlap.T @ (slope * overlap)
        forcing = decay[0] * (np.arange(modes) == 0) - under[:, 0]
        outgoing = np.linalg.solve(np.diag(decay) + under, forcing)[0]
        echoes.append(outgoing * np.exp(2 * decay[0] * half_beam))
    return (echoes[0] + echoes[1]) / 2, (echoes[0] - echoes[1]) / 2
