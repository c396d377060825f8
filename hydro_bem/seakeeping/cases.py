"""What the water does to a hull, and how it then moves, in many cases at once."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.hull import Hull
from hydro_bem.radiation.coefficients import MAX_CASES, MAX_FROUDE
from hydro_bem.seakeeping.waves import directions, encounter_omega
from hydro_bem.theories.strip.forces import added_resistance, wave_forces
from hydro_bem.theories.strip.integrals import Integrals
from hydro_bem.theories.strip.matrices import impedance_terms
from hydro_bem.theories.strip.stations import solve_stations
from hydro_bem.threads import Progress
from hydro_bem_kernels.ship.excitation import Cases
from hydro_bem_kernels.ship.motions import case_matrices, solve_motions

# Encounter frequencies are held this far off zero, over the wave's own frequency.
_LEAST_ENCOUNTER = 0.01
# Wavenumber times the hull's length, outside of which rounding takes over.
_LONGEST, _SHORTEST = 1e-10, 1e8
# Stations times cases solved together. Twin hulls keep 4 kB of potentials for each.
BLOCK = 150_000


@dataclass(frozen=True, eq=False)
class Voyage:
    """A hull at its speeds and headings.

    Attributes:
        constant: (3, 6, 6): the mass, damping and stiffness that no frequency changes.
        solver: Keywords for `solve_stations`.
    """

    hull: Hull
    speed: np.ndarray
    heading: np.ndarray
    origin: np.ndarray
    constant: np.ndarray
    theory: str
    transom: bool
    rho: float
    g: float
    solver: dict[str, Any]

    def solve(self, omega: np.ndarray, progress: Progress | None) -> dict[str, Any]:
        """The fields of a `Response` whose axes are speed, heading and omega."""
        self._check(omega)
        each = self.hull.x.size * self.speed.size * self.heading.size
        pieces = np.array_split(omega, min(-(-each * omega.size // BLOCK), omega.size))
        blocks = [
            self._block(piece, progress and _share(progress, index, len(pieces)))
            for index, piece in enumerate(pieces)
        ]
        if len(blocks) == 1:
            return blocks[0]
        return {
            name: np.concatenate([block.pop(name) for block in blocks], axis=2)
            for name in list(blocks[0])
        }

    def _check(self, omega: np.ndarray) -> None:
        if self.speed.size * self.heading.size * omega.size > MAX_CASES:
            raise HydroBemError(
                f"{self.speed.size} speeds, {self.heading.size} headings and "
                f"{omega.size} frequencies pass the limit of {MAX_CASES} cases; ask "
                "for fewer in one call"
            )
        unit = np.sqrt(self.g / self.hull.length)
        least, most = unit * np.sqrt([_LONGEST, _SHORTEST])
        if omega.min() < least or omega.max() > most:
            raise HydroBemError(
                f"omega runs from {omega.min():g} to {omega.max():g}; for this hull "
                f"give wave frequencies from {least:.2g} to {most:.2g} rad/s"
            )
        if (froude := np.abs(self.speed).max() * unit / self.g) > MAX_FROUDE:
            raise HydroBemError(
                f"speed reaches a Froude number of {froude:.3g}; give it in m/s, and "
                "check the hull's scale"
            )

    def _block(self, omega: np.ndarray, progress: Progress | None) -> dict[str, Any]:
        (sine, cosine), wavenumber = directions(self.heading), omega**2 / self.g
        encounter = encounter_omega(self.speed, self.heading, omega, self.g)
        held = np.maximum(np.abs(encounter), _LEAST_ENCOUNTER * omega)
        solved = np.where(encounter < 0, -held, held).ravel()
        stations = solve_stations(
            self.hull, solved**2 / self.g, progress=progress, **self.solver
        )
        waves = omega, wavenumber, sine, cosine, np.argsort(np.abs(sine))
        sweep, origin = stations.sweep, self.origin
        stencil = (0, 0), (0, 4 - sweep.index.shape[1])
        rows, shares = (
            np.pad(sweep.index, stencil, "edge"),
            np.pad(sweep.weight, stencil),
        )
        cases = Cases(*waves, self.speed, solved, rows, shares)

        forces = wave_forces(stations, cases, origin, self.g, self.transom)
        froude_krylov = np.tile(self.rho * forces.froude_krylov, (self.speed.size, 1))
        diffraction = self.rho * forces.diffraction
        excitation = froude_krylov + diffraction
        mass, damping = self._matrices(Integrals(stations, origin), cases)
        rao = solve_motions(
            solved, self.constant.reshape(3, 36), mass, damping, excitation
        )
        resistance = added_resistance(
            stations, cases, forces, rao, origin, self.transom
        )
        fields = {
            "encounter_omega": encounter.ravel(),
            "solved_omega": solved,
            "rao": rao,
            "excitation": excitation,
            "froude_krylov": froude_krylov,
            "diffraction": diffraction,
            "added_mass": mass.reshape(-1, 6, 6),
            "damping": damping.reshape(-1, 6, 6),
            "added_resistance": self.rho * resistance,
            "error": sweep.error,
        }
        return {
            name: values.reshape(encounter.shape + values.shape[1:])
            for name, values in fields.items()
        }

    def _matrices(
        self, integrals: Integrals, cases: Cases
    ) -> tuple[np.ndarray, np.ndarray]:
        """Added mass and damping, (case, 36)."""
        terms = np.zeros((2, integrals.stations.sweep.grid.size, 3, 2, 36))
        for term in impedance_terms(integrals, self.theory, self.transom):
            ways = slice(int(term.direction < 0), 1 if term.direction > 0 else 2)
            matrix = self.rho * term.matrix.reshape(-1, 36)
            terms[ways, :, term.power, 0] += matrix.real
            terms[ways, :, term.power, 1] += matrix.imag
        mass, damping = np.empty((2, cases.encounter.size, 36))
        case_matrices(terms, cases, mass, damping)
        return mass, damping


def _share(progress: Progress, index: int, count: int) -> Progress:
    """Report one of `count` equal pieces of work as part of the whole."""
    return lambda done, total: progress(index * total + done, count * total)
