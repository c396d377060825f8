"""Lewis forms by Ursell's multipoles: no panels, and nothing shared with the solver."""

import numpy as np
from scipy.optimize import fsolve
from scipy.special import exp1


def lewis_map(half_beam, area_coefficient):
    """Scale, a1 and a3 of the form of unit draft, by solving their definitions."""

    def misfit(unknown):
        scale, a1, a3 = unknown
        area = np.pi / 4 * scale**2 * (1 - a1**2 - 3 * a3**2)
        return [
            scale * (1 + a1 + a3) - half_beam,
            scale * (1 - a1 + a3) - 1,
            area - area_coefficient * half_beam,
        ]

    return fsolve(misfit, [(half_beam + 1) / 2, (half_beam - 1) / (half_beam + 1), 0])


def lewis_impedance(half_beam, area_coefficient, wavenumber):
    """(a + b/(iω))/ρ for sway, heave and roll, extrapolated in the number of terms."""
    few, many = (
        truncated(half_beam, area_coefficient, wavenumber, n) for n in (50, 100)
    )
    return (4 * many - few) / 3


def truncated(half_beam, area_coefficient, wavenumber, terms):
    scale, a1, a3 = lewis_map(half_beam, area_coefficient)
    nodes, weights = np.polynomial.legendre.leggauss(3 * terms)
    s, weights = np.exp(1j * np.pi / 4 * (nodes - 1)), weights * np.pi / 4
    w = scale * (s + a1 / s + a3 / s**3)
    tangent = 1j * scale * (s - a1 / s - 3 * a3 / s**3)
    stream = np.array([w.imag, -w.real, -(abs(w) ** 2) / 2]).T
    flux = np.array([tangent.imag, -tangent.real, -(w.conj() * tangent).real]).T
    u = -1j * wavenumber * w
    wave = np.exp(u)
    h = wave * (exp1(u) - 1j * np.pi)
    impedance = np.zeros((3, 3), complex)
    for odd, modes in ((0, [1]), (1, [0, 2])):
        n, c = np.arange(2 + odd, 2 * terms, 2), s[:, None]
        integral = c / (1 - n) + a1 / c / (n + 1) + 3 * a3 / c**3 / (n + 3)
        wave_free = c**-n * (1 - 1j * wavenumber * scale * integral)
        local, standing = (1j * (h - 1 / u), 1j * wave) if odd else (h, wave)
        potentials, streams = (
            np.column_stack(
                [part(wave_free), part(local) - 1j * np.pi * part(standing)]
            )
            for part in (np.real, np.imag)
        )
        root = np.sqrt(weights)[:, None]
        system = root * np.column_stack([streams, np.full(s.size, odd)])
        strengths = np.linalg.lstsq(system, root * stream[:, modes])[0][:-1]
        impedance[np.ix_(modes, modes)] = (
            -2 * (weights[:, None] * flux[:, modes]).T @ potentials @ strengths
        )
    return impedance
