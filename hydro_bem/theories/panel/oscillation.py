"""The impedance at rest: both meshes extrapolated, and joined to strips.

Strips give only what the frequency adds to the panels' own infinite limit, so that the
two agree there however stubby the body.
"""

from functools import cached_property

import numpy as np

from hydro_bem.errors import warn
from hydro_bem.geometry.axes import origin_shift
from hydro_bem.sections.flow import with_divergence
from hydro_bem.theories.panel.body import Body
from hydro_bem.theories.panel.flows import Flows, Patterns, solve_flows
from hydro_bem.theories.panel.panels import Panels

# A hull that is pitched or yawed under way moves through the water at U M ξ.
INCIDENCE = np.zeros((6, 6))
INCIDENCE[2, 4], INCIDENCE[1, 5] = 1.0, -1.0


def speed_terms(impedance: np.ndarray) -> list[np.ndarray]:
    """What multiplies 1, s and s² in (I − sM)ᵀ Z (I + sM)."""
    moving = impedance @ INCIDENCE
    return [impedance, moving - INCIDENCE.T @ impedance, -INCIDENCE.T @ moving]


class Oscillation:
    """The flows at a flat array of frequencies, from zero to infinity.

    Attributes:
        share: (omega,): of the strips.
        solved: The frequencies, by index, that `flows` holds as its cases.
        weights: (2, solved): of each mesh in the extrapolation.
        impedance: (omega, 6, 6): a + b/(iω) about the origin.
        error: (omega,): estimated, relative.
    """

    def __init__(
        self, body: Body, omega: np.ndarray, patterns: list[Patterns] | None = None
    ) -> None:
        theory, levels = body.theory, body.levels
        self.body, self.omega, self.share = body, omega, body.strip_share(omega)
        self.solved = np.flatnonzero(self.share < 1)
        self.short = np.flatnonzero((self.share > 0) & (omega < np.inf))
        patterns = patterns or [
            Patterns.of(one.panels, np.zeros((0, len(one.panels.whole))), 1.0)
            for one in levels.equations
        ]
        weight, limit_error = levels.compare(*levels.added_mass)
        self.limit_weights = np.array([-weight, 1 + weight])
        limit = np.tensordot(self.limit_weights, levels.added_mass, 1)
        total = np.multiply.outer(self.share, limit + 0j)
        self.error, self.weights = self.share * limit_error, np.zeros((2, 0))
        self.flows: list[Flows] = []
        if self.solved.size:
            self.flows, error = solve_flows(
                levels, patterns, omega[self.solved], theory.water, theory.solver
            )
            both = [one.of_modes(one.integrals(one.whole.forces)) for one in self.flows]
            weight, mesh_error = levels.compare(*both)
            self.weights, kept = (
                np.array([-weight, 1 + weight]),
                1 - self.share[self.solved],
            )
            total[self.solved] += np.einsum("lc,lcij->cij", self.weights * kept, both)
            self.error[self.solved] += kept * (error + mesh_error)
        # How unlike a strip the body is in each mode.
        self.unlike = np.zeros(6)
        if self.short.size:
            back = origin_shift(theory.origin, body.middle)
            strips = back.T @ self._strips[0] @ back / theory.water.rho
            change = self.share[self.short, None, None] * (strips[:-1] - strips[-1])
            total[self.short] += change
            self.unlike = np.minimum(
                np.abs(np.diag(strips[-1] - limit)) / levels.size(limit), 1
            )
            doubt = (
                self.unlike * np.abs(np.einsum("cii->ci", change)) / levels.size(limit)
            )
            self.error[self.short] += doubt.max(axis=1)
        total = _passive((total + total.swapaxes(1, 2)) / 2, levels.size(limit))
        self.impedance = theory.water.rho * body.shift.T @ total @ body.shift

    @cached_property
    def _strips(self) -> tuple[np.ndarray, np.ndarray]:
        return self.body.strips.at_rest(np.append(self.omega[self.short], np.inf))

    def integrals(self, weights: list[np.ndarray]) -> np.ndarray:
        """(omega, integral, 6): the panels' part of integrals of the potentials.

        `weights` is (integral, whole panel) for each mesh; modes are about amidships.
        """
        pairs = zip(weights, self.body.levels.infinite, strict=True)
        limit = np.tensordot(
            self.limit_weights, [one @ flow.T for one, flow in pairs], 1
        )
        total = np.multiply.outer(self.share, limit)
        for level, flows in enumerate(self.flows):
            weight = self.weights[level] * (1 - self.share[self.solved])
            found = flows.of_modes(flows.integrals(weights[level]))
            total[self.solved] += weight[:, None, None] * found
        return self.body.theory.water.rho * total

    def sectional(self) -> np.ndarray:
        """(station, omega, 4): the diagonal per unit length, about y = z = 0."""
        own = []
        for mode in range(4):
            weights = [self._cells(one) * one.forces[mode] for one in self._meshes]
            own.append(self.integrals(weights)[..., mode].T)
        sectional = np.stack(own, axis=-1)
        if self.short.size:
            self._add_strips(sectional, self._strips[1])
        return sectional

    def density(self) -> np.ndarray:
        """(station, omega, 6, 6): per unit length; its integral is `impedance`."""
        body, lengths = self.body, self.body.theory.hull.weights[0]
        weights = [self._cells(one)[:, None] * one.forces for one in self._meshes]
        found = self.integrals([one.reshape(-1, one.shape[-1]) for one in weights])
        found = found.reshape(self.omega.size, -1, 6, 6).swapaxes(0, 1)
        found = body.shift.T @ found @ body.shift
        if self.short.size:
            self._add_strips(
                found, body.strips.density(np.append(self.omega[self.short], np.inf))
            )
        # The whole is made symmetric, which no part is.
        return (
            found + (self.impedance - np.tensordot(lengths, found, 1)) / lengths.sum()
        )

    def diverge(self, mass: np.ndarray) -> None:
        """In finite depth, make added masses (speed, omega, 6, 6) infinite at ω = 0."""
        body, still = self.body, np.minimum(self.omega, 1) ** 2 == 0
        whole = body.levels.fine.whole
        flux = whole.forces @ ~whole.thin @ body.shift
        flux *= np.abs(flux) > 1e-5 * np.abs(whole.forces).sum(axis=1) @ np.abs(
            body.shift
        )
        if body.theory.water.depth < np.inf and still.any() and flux.any():
            mass[:, still] = with_divergence(mass[:, still], np.outer(flux, flux))
            warn(
                "at zero frequency in water of finite depth the added mass is inf in "
                "the modes that displace water, such as heave"
            )

    @property
    def _meshes(self) -> list[Panels]:
        return [one.panels.whole for one in self.body.levels.equations]

    def _cells(self, panels: Panels) -> np.ndarray:
        """(station, panel): each panel's share in a station, over its length."""
        hull = self.body.theory.hull
        lengths = hull.weights[0]
        edges = hull.x[0] - hull.midship + np.cumsum(lengths[:-1])
        aft = panels.aft_of(np.r_[-np.inf, edges, np.inf])
        return np.diff(aft, axis=0) / lengths[:, None]

    def _add_strips(self, values: np.ndarray, strips: np.ndarray) -> None:
        """To values (station, omega, ...), from the short waves' and the limit's."""
        change = strips[:, :-1] - strips[:, -1:]
        values[:, self.short] += np.einsum(
            "o,so...->so...", self.share[self.short], change
        )


def _passive(impedance: np.ndarray, size: np.ndarray) -> np.ndarray:
    """Take away any negative damping, which only the error of the panels can give."""
    scale = np.sqrt(np.outer(size, size))
    loss = -impedance.imag / scale
    values, vectors = np.linalg.eigh(loss)
    loss -= (vectors * np.minimum(values, 0)[:, None]) @ vectors.swapaxes(1, 2)
    # Couplings that symmetry forbids stay exactly zero.
    loss = np.where(impedance.imag == 0, 0.0, loss)
    diagonal = np.einsum("cii->ci", loss)
    diagonal[:] = np.maximum(diagonal, 0)
    return impedance.real - 1j * loss * scale
