"""The fluid memory K(ω) = B − B∞ + iω(A − A∞) − C/(iω), as a rational function."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from hydro_bem.seakeeping.time_domain import rational
from hydro_bem.seakeeping.time_domain.impedance import Impedance, time_unit
from hydro_bem.seakeeping.time_domain.passivity import Condition, hermitian, passive

# The band starts at this frequency, over √(g/L); outside it errors weigh this much.
_LOWEST, _OUTSIDE = 0.5, 0.15
# Samples are kept at these steps of ln ω, and closer where the curves are steep.
_THINNING = 0.08


class Group(NamedTuple):
    """Coupled modes, which share their poles; `residues` is (force, motion, order)."""

    modes: np.ndarray
    poles: np.ndarray
    residues: np.ndarray
    error: float


@dataclass(frozen=True, eq=False)
class Memory:
    """K at one speed, scaled so that frequencies and dampings are of order one."""

    impedance: Impedance

    @cached_property
    def unit(self) -> float:
        """Of frequency, rad/s."""
        theory = self.impedance.theory
        return 3 / time_unit(theory.hull, theory.water.g)

    @cached_property
    def omega(self) -> np.ndarray:
        return self.impedance.omega / self.unit

    @cached_property
    def band(self) -> np.ndarray:
        """Where the error is judged."""
        return self.impedance.band(
            max(_LOWEST, 3 * self.impedance.steadied / self.unit)
        )

    @cached_property
    def at_rest(self) -> bool:
        return not self.impedance.terms[1:].any()

    @cached_property
    def stiffness(self) -> np.ndarray:
        """C, that the speed causes at ω = 0, from the two lowest frequencies."""
        first, second = self.impedance.terms[2, :2].real
        return first + (first - second) / 8

    @cached_property
    def scale(self) -> np.ndarray:
        """(6, 6): the unit of damping."""
        peak = self.impedance.sizes(self.band)[1]
        return np.sqrt(np.outer(peak, peak))

    @cached_property
    def values(self) -> np.ndarray:
        """(omega, 6, 6)."""
        terms, limits = self.impedance.terms, self.impedance.limits
        rate = 1j * self.impedance.omega[:, None, None]
        memory = rate * (terms[0] - limits[0]) + terms[1] - limits[1]
        return (memory + (terms[2] - self.stiffness) / rate) / self.scale

    @cached_property
    def weights(self) -> np.ndarray:
        """(2, omega, 6, 6): added mass counts against its own value, as motions do."""
        impedance, inside = self.impedance, self.omega[self.band]
        mass = np.abs(np.diagonal(impedance.added_mass, 0, 1, 2))
        mass = np.sqrt(np.maximum(mass, 0.2 * np.median(mass[self.band], axis=0)))
        mass = np.maximum(mass, 0.03 * np.sqrt(impedance.sizes(self.band)[0]))
        omega = self.unit * np.maximum(self.omega, inside[0] / 2)[:, None, None]
        imaginary = self.scale / (omega * mass[:, None] * mass[..., None])
        both = np.array([np.maximum(imaginary, 1), imaginary])
        return both * np.where(self.band, 1, _OUTSIDE)[:, None, None]

    def groups(self) -> list[np.ndarray]:
        """A symmetric hull keeps surge, heave and pitch apart from the other modes."""
        modes, values = np.arange(6), np.abs(self.values[self.band])
        coupling = max(values[:, ::2, 1::2].max(), values[:, 1::2, ::2].max())
        return [modes[::2], modes[1::2]] if coupling < 1e-6 else [modes]

    def fit(self, modes: np.ndarray, tolerance: float, most: int) -> Group:
        """The fit of lowest order within the tolerance, or else the best."""
        samples, condition = self._problem(modes)
        top, trials = self.omega[self.band][-1], []

        def group(poles: np.ndarray, residues: np.ndarray) -> Group:
            spread = np.einsum("fij,fn->ijn", condition.places, residues)
            return Group(modes, poles, spread, self._error(modes, poles, spread))

        found = []
        for order in range(2, most + 1, 2):
            start = np.linspace(0, top, order // 2 + 2)[1:-1] * (1j - 0.1)
            poles = rational.find_poles(samples, start)
            fit = rational.find_residues(samples, poles)
            trials.append((group(poles, fit.best).error, order, poles, fit))
            if trials[-1][0] <= tolerance:
                found.append(group(poles, passive(poles, fit, condition)))
                if found[-1].error <= tolerance:
                    break
        if not found:
            best = sorted(trials)[:2]
            found = [group(p, passive(p, fit, condition)) for _, _, p, fit in best]
        return min(found, key=lambda one: one.error)

    def _problem(self, modes: np.ndarray) -> tuple[rational.Samples, Condition]:
        """At rest K is symmetric and passive; under way, where the theory's is."""
        values, weights = _block(self.values, modes), _block(self.weights, modes)
        rows, columns = np.triu_indices(modes.size, 0 if self.at_rest else -modes.size)
        places = np.zeros((rows.size, modes.size, modes.size))
        places[np.arange(rows.size), rows, columns] = 1
        steps = np.abs(np.diff(values, axis=0) * weights[0, 1:]).max(axis=(1, 2))
        along = np.cumsum([0, *(np.diff(np.log(self.omega)) + steps.clip(max=1))])
        kept = np.unique(along // _THINNING, return_index=True)[1]
        if self.at_rest:
            values = (values + values.mT) / 2
            condition = Condition(np.maximum(places, places.mT))
            # Only in water of finite depth do strips have any damping at ω = 0.
            sizes, shapes = np.linalg.eigh(values[0].real)
            lasting = (sizes > 1e-3) & (self.impedance.theory.water.depth < np.inf)
            at_zero = shapes * sizes * lasting @ shapes.T
        else:
            rate = 1j * self.impedance.omega[:, None, None]
            offset = (self.impedance.limits[1] + self.stiffness / rate) / self.scale
            offset = _block(offset, modes)
            sound = np.linalg.eigvalsh(hermitian(values + offset))[:, 0] > -1e-5
            condition = Condition(places, self.omega[sound], offset[sound])
            at_zero = values[0].real
        samples = rational.Samples(
            self.omega[kept],
            values[kept][:, rows, columns],
            weights[:, kept][..., rows, columns],
            at_zero[rows, columns],
        )
        return samples, condition

    def _error(
        self, modes: np.ndarray, poles: np.ndarray, residues: np.ndarray
    ) -> float:
        """The worst in the band, weighted as the fit is."""
        band = self.band
        fitted = np.tensordot(rational.basis(poles, self.omega[band]), residues, (1, 2))
        change = fitted - _block(self.values[band], modes)
        weights = _block(self.weights[:, band], modes)
        return float(np.abs(weights * [change.real, change.imag]).max())

    def matrices(
        self, groups: list[Group]
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """a, b and c in SI units; each mode drives a copy of its group's poles."""
        systems = {}
        for modes, poles, residues, _ in groups:
            a, column = rational.realisation(poles)
            for place, mode in enumerate(modes):
                b, c = np.zeros((len(a), 6)), np.zeros((6, len(a)))
                b[:, mode] = column
                c[modes] = (
                    self.unit * self.scale[modes, mode, None] * residues[:, place]
                )
                systems[mode] = self.unit * a, b, c
        a, b, c = zip(*(systems[mode] for mode in range(6)), strict=True)
        return block_diag(*a), np.vstack(b), np.hstack(c)


def _block(matrices: np.ndarray, modes: np.ndarray) -> np.ndarray:
    return matrices[..., modes[:, None], modes]
