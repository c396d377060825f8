"""The strips' forces on the part of a hull that lies aft of each of several cuts.

Along the hull a force is a density that works on the sections' motion, and another that
works on its slope. The second is momentum that the stream carries, so a cut keeps it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydro_bem.geometry.axes import origin_shift, section_motion
from hydro_bem.geometry.cuts import aft_weights, face_weights
from hydro_bem.theories.cases import Cases, phase_shift
from hydro_bem.theories.interface import Theory
from hydro_bem.theories.strip.forces import add_section, exponentials, on_grid
from hydro_bem.theories.strip.integrals import Integrals, Term
from hydro_bem.theories.strip.stations import Stations
from hydro_bem_kernels.ship.oscillation import wave_weights

# Stands for a cosine of zero, so that forces in proportion to it can be divided by it.
_HAIR = 1e-100


@dataclass(frozen=True, eq=False)
class Partial(Integrals):
    """Integrals by other `weights` (3, cut, station): arrays gain an axis of cuts."""

    weights: np.ndarray

    def moments(self, sectional: np.ndarray) -> np.ndarray:
        flat = sectional.reshape(sectional.shape[0], -1).view(float)
        return (self.weights @ flat).view(complex).reshape(3, -1, *sectional.shape[1:])


class Local(Partial):
    """Densities at each cut, in eight modes: a section's four, then their slopes."""

    @cached_property
    def motion(self) -> tuple[np.ndarray, np.ndarray]:
        return np.eye(4, 8), np.eye(4, 8, 4)


@dataclass(frozen=True, eq=False)
class Cuts:
    """Forces are (speed, heading, omega, cut, 6), about the theory's origin."""

    theory: Theory
    stations: Stations
    cases: Cases
    x: np.ndarray

    @cached_property
    def aft(self) -> Partial:
        """The integrals up to each cut."""
        weights = aft_weights(self.theory.hull, self.x)
        return Partial(self.stations, self.theory.origin, weights)

    @cached_property
    def faces(self) -> Local:
        """The densities on each cut."""
        weights = np.multiply.outer([1, 0, 0], face_weights(self.theory.hull, self.x))
        return Local(self.stations, self.theory.origin, weights)

    def carried(self, terms: list[Term]) -> list[Term]:
        """From terms on `faces`, those of the momentum that passes each cut."""
        hull = self.theory.hull
        level, slope = section_motion(hull.midship, self.theory.origin)
        at_cut = level + (self.x - hull.midship)[:, None, None, None] * slope
        both = np.concatenate([at_cut, np.broadcast_to(slope, at_cut.shape)], axis=2)
        return [
            term._replace(matrix=-at_cut.mT @ term.matrix[..., 4:, :] @ both)
            for term in terms
            if term.power and not term.direction
        ]

    def radiated(self, terms: list[Term], rao: np.ndarray) -> np.ndarray:
        """The force of the motions, from terms that are (cut, grid, 6, 6)."""
        sweep, hull = self.stations.sweep, self.theory.hull
        # The end terms belong to the parts that hold the trailing section.
        holds = {
            0: np.ones(self.x.size),
            1: self.x > hull.x[0],
            -1: self.x >= hull.x[-1],
        }
        kinds = sorted({(term.power, term.direction) for term in terms})
        table = np.zeros((sweep.grid.size, len(kinds), 6, self.x.size, 6), complex)
        for term in terms:
            matrix = holds[term.direction][:, None, None, None] * term.matrix
            kind = kinds.index((term.power, term.direction))
            table[:, kind] += matrix.transpose(1, 3, 0, 2)

        omega = self.cases.solved.reshape(-1, 1)
        speed = self.cases.speed.repeat(omega.size // self.cases.speed.size)[:, None]
        powers, directions = np.transpose(kinds)
        factor = (speed / (1j * np.abs(omega))) ** powers * (speed * directions >= 0)
        # A negative frequency has the conjugate flow.
        overtaken, motion = omega[:, 0] < 0, rao.reshape(-1, 6)
        motion = (
            self.theory.water.rho
            * omega**2
            * np.where(omega < 0, motion.conj(), motion)
        )
        drive = (factor[:, :, None] * motion[:, None]).reshape(omega.size, 1, -1)
        force = np.empty((omega.size, self.x.size * 6), complex)
        order = np.lexsort(sweep.index.T)
        changes = np.flatnonzero(np.diff(sweep.index[order], axis=0).any(axis=1)) + 1
        for alike in np.split(order, changes):
            weighted = (sweep.weight[alike, :, None] * drive[alike]).reshape(
                alike.size, -1
            )
            force[alike] = weighted @ table[sweep.index[alike[0]]].reshape(
                weighted.shape[1], -1
            )
        force[overtaken] = force[overtaken].conj()
        return force.reshape(*rao.shape[:3], -1, 6)

    @cached_property
    def waves(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The Froude–Krylov force, the diffraction as at rest, and its speed terms."""
        theory, cases, hull = self.theory, self.cases, self.theory.hull
        along, incident, diffracted, _ = self._sections
        x, cuts = hull.x - hull.midship, self.x - hull.midship
        each = [wave_weights(x, hull.bulge, along, end)[..., :2] for end in cuts]
        plain, lever = np.ascontiguousarray(np.transpose(each, (3, 2, 0, 1)))
        phase = np.exp(-1j * np.outer(along, cuts))[..., None]
        face = phase * face_weights(hull, self.x)

        # Gauss's theorem counted the pressure on the cut's face, which is dry.
        force = plain @ incident
        force[..., 4:] += (lever @ incident[..., 2:0:-1]) * [-1, 1]
        force[..., [0, 4, 5]] += (
            face @ incident[..., [0, 4, 5]] / (1j * along[:, None, None])
        )

        shape = along.size, cuts.size, cases.speed.size, 4
        sums, moments = (
            (plain @ diffracted).reshape(shape),
            (lever @ diffracted).reshape(shape),
        )
        if theory.transom:
            ends = (
                np.exp(-1j * np.outer(along, x[[0, -1]]))[..., None]
                * diffracted[:, [0, -1]]
            )
        through = (face @ diffracted).reshape(shape)
        level, slope = section_motion(hull.midship, theory.origin)
        at_rest = sums @ level + moments @ slope
        carried = (
            sums @ slope - through @ level - (cuts[:, None, None] * through) @ slope
        )
        if theory.transom:
            for end, way, holds in ((0, 1, cuts > x[0]), (-1, -1, cuts >= x[-1])):
                leaving = ends[:, end].reshape(-1, 1, *shape[2:]) @ (
                    level + x[end] * slope
                )
                trails = np.outer(holds, way * cases.speed > 0)[..., None]
                carried += way * trails * leaving
        middle = hull.resolve_origin(None)
        turn = phase_shift(cases.wavenumber, cases.heading, theory.origin - middle)[
            ..., None
        ]
        full = *cases.solved.shape, cuts.size, 6
        at_rest, carried = (
            theory.water.rho * turn * one.transpose(2, 0, 1, 3).reshape(full)
            for one in (at_rest, carried)
        )
        ratio = cases.speed[:, None, None] / (1j * cases.solved)
        force = force.reshape(full[1:]) @ origin_shift(middle, theory.origin)
        return (
            theory.water.rho * theory.water.g * turn * force,
            at_rest,
            ratio[..., None, None] * carried,
        )

    @property
    def haskind(self) -> np.ndarray:
        """As in `Forces`."""
        return self._sections[3]

    @cached_property
    def _sections(self) -> tuple[np.ndarray, ...]:
        """Each wave's wavenumber along x, and the sections' own forces over ρ.

        Those are (wave, station, 6) over g, and (wave, station, speed × 4).
        Last comes `haskind`.
        """
        hull, grid = self.theory.hull, on_grid(self.cases, self.stations.sweep)
        grid = grid._replace(cosine=np.where(grid.cosine == 0, _HAIR, grid.cosine))
        along = np.outer(grid.cosine, grid.wavenumber).ravel()
        incident = np.zeros((hull.x.size, along.size, 6), complex)
        diffracted = np.zeros((hull.x.size, grid.encounter.size, 6), complex)
        haskind = np.zeros((*diffracted.shape[:2], 2), complex)
        mean = np.empty(along.size, complex)
        for wave, share in exponentials(grid, self.theory.water, hull.draft):
            weights = np.outer(share, [1 + 0j, 0, 0])
            for at in range(hull.x.size):
                add_section(
                    self.stations,
                    at,
                    wave,
                    weights,
                    (incident[at], diffracted[at], mean, haskind[at]),
                )
        by_wave = diffracted.reshape(hull.x.size, -1, along.size, 6)[..., :4].transpose(
            2, 0, 1, 3
        )
        return (
            along,
            incident.swapaxes(0, 1),
            by_wave.reshape(along.size, hull.x.size, -1),
            haskind,
        )
