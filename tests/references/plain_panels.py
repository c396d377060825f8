"""The textbook panel method in plain numpy and scipy: slow, and easy to check.

Green's identity for a constant potential on each panel, with extra equations on the
inner waterline against irregular frequencies. It converges as the square of the panel.
"""

import numpy as np
from scipy.special import exp1


def influence(field, start, end, wavenumber, depth):
    """Integrals of G and of ∂G/∂n over each panel, at each field point."""
    length = abs(end - start)
    tangent = (end - start) / length
    single, double = 0, 0
    images = [(1, np.positive, 0), (-1, np.conj, 0)]
    if depth < np.inf:
        images.append((1, np.conj, 2j * depth))
        single, double = length * remainder(field, start, end, wavenumber, depth)
    for sign, flip, drop in images:
        near, far = (
            (field[:, None] + drop - flip(q)) / flip(tangent) for q in (start, end)
        )
        angle = np.where(abs(near.imag) < 1e-12 * length, 0, np.angle(far / near))
        logs = near.real * np.log(abs(near)) - far.real * np.log(abs(far))
        single = single + sign * (logs - length + near.imag * angle)
        double = double + (-angle if drop else angle)
    for sign, point in ((-1, start), (1, end)):
        u = -1j * wavenumber * (field[:, None] - point.conj())
        wave = np.exp(u)
        h = wave * (exp1(u) + 1j * np.copysign(np.pi, u.imag))
        along = tangent / (1j * wavenumber)
        single = single - 2 * sign * ((h + np.log(-u)) * along).real
        single = single + 2j * np.pi * sign * (wave * along).real
        double = double + 2 * sign * (h.imag - 1j * np.pi * wave.imag)
    return single / (2 * np.pi), double / (2 * np.pi)


def remainder(field, start, end, wavenumber, depth):
    """What a bottom adds to 2πG and its ∂/∂n besides its image, at the panels' middles.

    The path of the integral passes above the poles.
    """
    t, step = np.arange(-8, 40, 0.04), 0.04
    rising = np.log1p(np.exp(2 * t)) / 2
    m = ((rising + 0.4j * np.tanh(rising)) / depth)[:, None, None]
    dm = step * (1 + 0.4j / np.cosh(rising) ** 2) / (1 + np.exp(-2 * t)) / depth
    source, normal = (start + end) / 2, -1j * (end - start) / abs(end - start)
    weight = -dm[:, None, None] * (m + wavenumber) / m
    divisor = m - wavenumber - (m + wavenumber) * np.exp(-2 * m * depth)
    total = 0
    for echo, share in ((1, weight / divisor), (0, -weight / (m - wavenumber))):
        for wave in (np.cos, np.sin):

            def mode(point, echo=echo, wave=wave):
                below = echo * np.exp(-m * (point.imag + 2 * depth))
                return ((np.exp(m * point.imag) + below) * wave(m * point.real))[:, 0]

            slope = (mode(source + 1e-5 * normal) - mode(source - 1e-5 * normal)) / 2e-5
            total = total + (share[:, 0] * mode(field)).T @ [mode(source), slope]
    total[0] -= np.log(depth) + dm @ (np.exp(-m * depth) / m).ravel()
    return total


def plain_impedance(parts, wavenumber, lid=(), symmetric=False, depth=np.inf):
    """(a + b/(iω))/ρ for sway, heave and roll, on the chords of the given parts."""
    start = np.concatenate([part[:-1] for part in parts])
    end = np.concatenate([part[1:] for part in parts])
    middle, length = (start + end) / 2, abs(end - start)
    normal = -1j * (end - start) / length
    velocity = np.array([normal.real, normal.imag, (middle.conj() * normal).imag]).T
    field = np.append(middle, lid)
    single, double = influence(field, start, end, wavenumber, depth)
    double += np.eye(*double.shape) / 2
    problems = [(single, double, [0, 1, 2])]
    if symmetric:
        mirror = influence(field, -end.conj(), -start.conj(), wavenumber, depth)
        problems = [
            (single + sign * mirror[0], double + sign * mirror[1], modes)
            for sign, modes in ((1, [1]), (-1, [0, 2]))
        ]
    impedance = np.zeros((3, 3), complex)
    for right, left, modes in problems:
        potential = np.linalg.lstsq(left, right @ velocity[:, modes])[0]
        flux = length[:, None] * velocity[:, modes]
        impedance[np.ix_(modes, modes)] = -len(problems) * flux.T @ potential
    return impedance


def subdivided(part, count):
    """Cut each segment in `count`, the more finely towards its ends."""
    share = (1 - np.cos(np.linspace(0, np.pi, count + 1)[:-1])) / 2
    return np.append(part[:-1, None] + np.diff(part)[:, None] * share, part[-1])
