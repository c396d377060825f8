"""The panels in regular waves: forces, and the mean force on the moving body."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from hydro_bem.geometry.outline import hull_outline
from hydro_bem.theories.cases import Cases
from hydro_bem.theories.panel import far_field
from hydro_bem.theories.panel.body import Body, one_blas_thread
from hydro_bem.theories.panel.flows import Patterns
from hydro_bem.theories.panel.incident import (
    hydrostatic_moments,
    incident,
    long_wave_terms,
    wave_vectors,
)
from hydro_bem.theories.panel.levels import SPLITS
from hydro_bem.theories.panel.oscillation import INCIDENCE, Oscillation, speed_terms
from hydro_bem.theories.reflection import reflected_force, reflected_share
from hydro_bem.threads import map_threads

# Cases whose potentials on all panels are held at once.
_CHUNK = 128
# Of each mesh, for integrals of a known pressure, which converge at second order.
_PLAIN = np.array([-(SPLITS[0] ** 2), SPLITS[1] ** 2]) / (
    SPLITS[1] ** 2 - SPLITS[0] ** 2
)


class Seaway:
    """Solved cases. Private arrays have one flat axis of cases, or of waves.

    A wave is a heading and a frequency. A case met at a negative frequency is solved as
    its complex conjugate.
    """

    def __init__(self, body: Body, cases: Cases) -> None:
        theory, self.shape = body.theory, cases.solved.shape
        self.body, self.cases, self.water = body, cases, theory.water
        self.k, self.vectors = wave_vectors(cases)
        self.wave = np.tile(np.arange(self.k.size), cases.speed.size)
        self.omega = cases.solved.ravel()
        self.s = np.repeat(cases.speed, self.k.size) / (1j * self.omega)
        own = np.tile(cases.omega, cases.heading.size)
        self.wave_share = body.strip_share(own)
        # The phase amidships of a wave with its crest at the origin.
        self.phase = np.exp(-1j * self.vectors @ (body.middle - theory.origin)[:2])
        long = np.flatnonzero(self.wave_share < 1)
        self.pressures, patterns = [], []
        for equations in body.levels.equations:
            whole = equations.panels.whole
            value, slope = incident(
                whole, self.k[long], self.vectors[long], self.water.depth
            )
            self.pressures.append(value * ~whole.thin)
            slope *= (-1j * self.water.g * self.phase / own)[long, None]
            patterns.append(
                Patterns.of(equations.panels, slope, theory.solver.tolerance)
            )
        self.long, self.row = long, np.cumsum(self.wave_share < 1) - 1
        self.motion = Oscillation(body, np.abs(self.omega), patterns)
        self.share = np.maximum(self.motion.share, self.wave_share[self.wave])
        # The cases that the panels answer, by their place among those of `flows`.
        self.places = np.flatnonzero(self.share[self.motion.solved] < 1)

    @cached_property
    def matrices(self) -> tuple[np.ndarray, np.ndarray]:
        """Added mass and damping, (speed, heading, omega, 6, 6)."""
        omega, s = np.abs(self.omega)[:, None, None], self.s * np.sign(self.omega)
        rest, first, second = speed_terms(self.motion.impedance)
        total = rest + s[:, None, None] * (first + s[:, None, None] * second)
        return self._shaped(total.real), self._shaped(-omega * total.imag)

    @cached_property
    def forces(self) -> tuple[np.ndarray, np.ndarray]:
        """Froude–Krylov and diffraction, (speed, heading, omega, 6)."""
        meshes = [one.panels.whole for one in self.body.levels.equations]
        weights = [one.forces for one in meshes]
        plain = self.incident_integrals(weights)
        if self.body.theory.hull.volume > 0:
            plain += self._hydrostatic_rest()
        scattered = self.scattered_integrals(weights) @ self.body.shift
        scattered -= self.s[:, None] * (scattered @ INCIDENCE)
        both = self._shaped(plain[self.wave] @ self.body.shift), self._shaped(scattered)
        shares = self._shaped(self.wave_share[self.wave]), self._shaped(self.share)
        if (short := shares[1].any(axis=(0, 1))).any():
            some = replace(self.cases, omega=self.cases.omega[short])
            for force, share, strips in zip(
                both, shares, self.body.strips.wave_forces(some), strict=True
            ):
                force[:, :, short] += share[:, :, short, None] * strips
        return both

    @property
    def error(self) -> np.ndarray:
        """(speed, heading, omega). Strips' forces err as their added mass does."""
        return self._shaped(
            np.maximum(self.motion.error, self.share * self.motion.unlike[1:3].max())
        )

    def incident_integrals(self, weights: list[np.ndarray]) -> np.ndarray:
        """(wave, integral): the panels' part of integrals of the incident pressure."""
        total = np.zeros((self.k.size, len(weights[0])), complex)
        for share, pressure, weight in zip(
            _PLAIN, self.pressures, weights, strict=True
        ):
            total[self.long] += share * pressure @ weight.T
        return total * self._incident_scale

    def scattered_integrals(self, weights: list[np.ndarray]) -> np.ndarray:
        """(case, integral): the same for the scattered pressure −iωρφ."""
        total = np.zeros((self.omega.size, len(weights[0])), complex)
        cases = self.motion.solved[self.places]
        for level, flows in enumerate(self.motion.flows):
            shares = self._forwards(
                flows.patterns.waves[self.row[self.wave[cases]]], cases
            )
            found = flows.taken(self.places).of_shares(
                shares, flows.integrals(weights[level])
            )
            total[cases] += self.motion.weights[
                level, self.places, None
            ] * self._forwards(found, cases)
        return total * (-1j * self.water.rho * self.omega * (1 - self.share))[:, None]

    @one_blas_thread
    def drift(self, rao: np.ndarray) -> np.ndarray:
        """(speed, heading, omega, 3): mean surge, sway and yaw, for these motions."""
        body, motions = self.body, rao.reshape(-1, 6)
        velocity = 1j * self.omega[:, None] * motions
        mass, damping = (one.reshape(-1, 6, 6) for one in self.matrices)
        force = np.add(*self.forces).reshape(-1, 6)
        force -= np.einsum(
            "cij,cj->ci", 1j * self.omega[:, None, None] * mass + damping, velocity
        )
        absorbed = np.sum(force * velocity.conj(), axis=1).real / (2 * self.omega)
        velocity = (
            velocity + self.s[:, None] * (velocity @ INCIDENCE.T)
        ) @ body.shift.T
        order = self.places[
            np.argsort(np.abs(self.omega[self.motion.solved[self.places]]))
        ]
        chunks = [
            order[start : start + _CHUNK] for start in range(0, order.size, _CHUNK)
        ]
        found = map_threads(
            lambda some: self._sent_out(some, velocity),
            chunks,
            body.theory.solver.threads,
        )
        total, taken = np.zeros((self.omega.size, 3)), absorbed
        for places, (action, momentum) in zip(chunks, found, strict=True):
            cases = self.motion.solved[places]
            taken[cases] += self.water.rho * action * np.sign(self.omega[cases])
            total[cases] = -self.water.rho * momentum
        total[:, :2] += taken[:, None] * self.vectors[self.wave]
        arm = body.middle - body.theory.origin
        total[:, 2] += arm[0] * total[:, 1] - arm[1] * total[:, 0]
        total = self._shaped(total * (1 - self.share[:, None]))
        if self.share.any():
            hull, origin = body.theory.hull, complex(*body.theory.origin[:2])
            wall = reflected_force(hull_outline(hull) - origin, self.cases)
            draft = hull.draft * self.water.wavenumber(np.abs(self.omega))
            total += self._shaped((self.share * reflected_share(draft))[:, None]) * wall
        return total

    def _sent_out(
        self, places: np.ndarray, velocity: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        cases = self.motion.solved[places]
        omega, waves = np.abs(self.omega[cases]), self.wave[cases]
        k = self.water.wavenumber(omega)
        angles = far_field.angles_for(self.body.levels.fine.whole, k.max())
        amplitude = np.zeros((cases.size, angles.size), complex)
        for weight, flows in zip(self.motion.weights, self.motion.flows, strict=True):
            patterns = flows.patterns
            shares = patterns.waves[self.row[waves]] + velocity[cases] @ patterns.modes
            # Phases here are against the wave amidships.
            shares = self._forwards(shares / self.phase[waves, None], cases)
            shares = shares.astype(np.complex64)
            flow = far_field.Disturbance(
                flows.whole,
                flows.taken(places).of_shares(shares),
                patterns.spread(
                    shares, np.vstack(patterns.velocities, dtype=np.float32)
                ),
            )
            amplitude += weight[places, None] * far_field.kochin_function(
                flow, k, self.water.depth, angles
            )
        heading = np.arctan2(*self.vectors[waves].T[::-1]) + np.pi * (
            self.omega[cases] < 0
        )
        own = np.copysign(self.cases.omega[waves % self.shape[2]], self.omega[cases])
        return far_field.outgoing(amplitude, k, heading, own, self.water)

    def _hydrostatic_rest(self) -> np.ndarray:
        """(wave, 6): what makes long waves' force agree with the hydrostatics.

        Then a free body rides them exactly, however small its metacentric height.
        """
        hull = self.body.theory.hull
        rest = hydrostatic_moments(hull)
        for share, equations in zip(_PLAIN, self.body.levels.equations, strict=True):
            whole = equations.panels.whole
            powers = np.vstack([np.ones(len(whole)), whole.centre.T]) * ~whole.thin
            rest -= share * powers @ whole.forces.T
        terms = long_wave_terms(self.k, self.vectors, self.water.depth, whole.extent)
        return terms @ rest * self._incident_scale

    @property
    def _incident_scale(self) -> np.ndarray:
        return (self.water.rho * self.water.g * self.phase * (1 - self.wave_share))[
            :, None
        ]

    def _forwards(self, values: np.ndarray, cases: np.ndarray) -> np.ndarray:
        """Conjugate the rows of the cases that are met at a negative frequency."""
        return np.where(self.omega[cases, None] < 0, values.conj(), values)

    def _shaped(self, values: np.ndarray) -> np.ndarray:
        return values.reshape(*self.shape, *values.shape[1:])
