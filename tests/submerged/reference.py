"""Slow references, which integrate over the angle of the waves."""

import numpy as np
from scipy.integrate import quad

G = 9.81


def roots(omega, speed, theta):
    """The two wavenumbers with (ω − Uk cos θ)² = gk, and √(1 + 4τ cos θ)."""
    drift = speed * np.cos(theta)
    root = np.sqrt(1 + 4 * omega * drift / G)
    return 4 * omega**2 / G / (1 + root) ** 2, G * ((1 + root) / (2 * drift)) ** 2, root


def widest_angle(omega, speed):
    return np.arccos(-min(1, G / (4 * omega * speed)))


def sway_damping(transform, inertia, depth, omega, speed):
    """Sway damping over the density, by adaptive quadrature."""
    k1, k2, _ = inertia

    def weight(k, theta):
        shape = abs(transform(k * np.cos(theta))) ** 2
        return k**3 * np.sin(theta) ** 2 * np.exp(-2 * k * depth) * shape

    def oscillating(theta):
        *wavenumbers, root = roots(omega, speed, theta)
        total = 0
        for k in wavenumbers:
            drift = speed * k * np.cos(theta)
            factor = ((1 + k2) * omega - (1 + k1) * drift) * np.sign(omega - drift)
            total += factor * weight(k, theta) / root
        return total

    def steady(theta):
        k = G / (speed * np.cos(theta)) ** 2
        return (1 + k1) * speed * k * np.cos(theta) * weight(k, theta)

    options = {"epsabs": 0, "epsrel": 1e-9, "limit": 400}
    total = 2 * quad(oscillating, 0, np.pi / 2, **options)[0]
    total += 2 * quad(oscillating, np.pi / 2, widest_angle(omega, speed), **options)[0]
    total += 4 * quad(steady, 0, np.pi / 2, **options)[0]
    return (1 + k2) / (4 * np.pi) * total


def plane_waves(omega, speed, depth):
    """α, β and amplitude of the waves that a unit source makes at its own depth."""
    nodes, weights = np.polynomial.legendre.leggauss(160)
    turn = np.pi * (nodes + 1) / 2
    end = widest_angle(omega, speed) if omega else np.pi
    theta, step = [], []
    for low, high in ((0, np.pi / 2), (np.pi / 2, end)):
        theta.append(low + (high - low) * (1 - np.cos(turn)) / 2)
        step.append((high - low) * np.sin(turn) * weights * np.pi / 4)
    theta, step = np.concatenate(theta), np.concatenate(step)
    theta, step = np.append(theta, -theta), np.append(step, step)
    *wavenumbers, root = roots(omega, speed, theta)
    k = np.array(wavenumbers)
    sign = np.sign(omega - speed * k * np.cos(theta))
    amplitude = 1j / (4 * np.pi) * sign * k * np.exp(-2 * k * depth) * step / root
    alive = amplitude != 0
    return (k * np.cos(theta))[alive], (k * np.sin(theta))[alive], amplitude[alive]


class SourceBody:
    """Each doublet as a source and a sink, on each of which the flow pulls with −Qq.

    Points and vectors are pairs (x, y). No Fourier transform of the area is used, and
    no formula for the force or the couple on a doublet.
    """

    def __init__(self, x, volumes, inertia, depth, omega, speed):
        self.x, self.volumes, self.inertia = x, volumes, inertia
        self.omega, self.speed = omega, speed
        self.gap = gap = 1e-4 * np.ptp(x)
        offsets = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]]) * gap / 2
        self.points = offsets[:, None] + np.stack([x, 0 * x], axis=1)
        self.steady_waves = self._influence(plane_waves(0, speed, depth))
        self.radiated_waves = self._influence(plane_waves(omega, speed, depth))

    def _influence(self, waves):
        alpha, beta, amplitude = waves
        vectors = np.stack([alpha, beta], axis=1)
        phases = np.exp(1j * self.points @ vectors.T)

        def velocity(sources):
            heights = amplitude * np.einsum("pxw,px->w", phases.conj(), sources)
            return (phases * heights) @ (1j * vectors)

        return velocity

    def _sources(self, along, across):
        return np.array([along, -along, across, -across]) / self.gap

    def loads(self, cross, inertia):
        """Forces x, y and yaw moment over the density, as `cross` velocity peaks."""
        k1, k2, _ = self.inertia
        along = (1 + k1) * self.volumes * self.speed
        across = (1 + inertia) * self.volumes * cross
        radiated = self.radiated_waves(self._sources(0 * along, across))
        steady = self.steady_waves(self._sources(along, 0 * across))
        flow = (radiated + steady).real
        on_axis = flow.mean(axis=0)
        sources = self._sources(
            along - (1 + k1) * self.volumes * on_axis[:, 0],
            across - (1 + k2) * self.volumes * on_axis[:, 1],
        )
        motion = np.stack([self.speed + 0 * cross, cross], axis=1)
        force = -sources[..., None] * (flow - motion)
        moment = (
            self.points[..., 0] * force[..., 1] - self.points[..., 1] * force[..., 0]
        )
        acceleration = (1j * self.omega * radiated.mean(axis=0)[:, 1]).real
        unsteady = (1 + inertia) * self.volumes * acceleration
        return (
            force[..., 0].sum(),
            force[..., 1].sum() + unsteady.sum(),
            moment.sum() + self.x @ unsteady,
        )

    def damping(self):
        small = 1e-6
        sway = self.loads(small + 0 * self.x, self.inertia[1])[1]
        yaw = self.loads(small * self.x, self.inertia[2])[2]
        return -sway / small, -yaw / small
