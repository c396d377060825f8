"""The flows round both meshes, at any number of frequencies.

A case's normal velocity is a combination of a few real patterns: the rigid modes, and
as many more as the incident waves need. Only those are solved, and only at the nodes of
the sweep, so further speeds and headings cost little.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from hydro_bem.settings import Solver, Water
from hydro_bem.theories.panel import sweep
from hydro_bem.theories.panel.levels import Levels
from hydro_bem.theories.panel.panels import Panels
from hydro_bem.threads import map_threads, thread_count

# Of the interpolation and of the patterns, in units of the solver's tolerance.
SWEEP_GOAL, _PATTERN_GOAL = 3.0, 5.0
# Bytes of the matrices of all threads together; each takes 40 for a pair of panels.
_WORKSPACE = 1.4e9
_MOST_ROUNDS = 12
# In finite depth, wavenumber times size of the waves that stand for zero frequency.
_LONGEST = 1e-4


@dataclass(frozen=True, eq=False)
class Patterns:
    """Normal velocities on the panels of one mesh, the even ones first.

    Attributes:
        velocities: For each parity, (pattern, panel).
        modes, waves: (6, pattern) and (wave, pattern): what these are made of.
    """

    panels: Panels
    velocities: list[np.ndarray]
    modes: np.ndarray
    waves: np.ndarray

    @classmethod
    def of(cls, panels: Panels, waves: np.ndarray, tolerance: float) -> "Patterns":
        """For the modes and for complex velocities (wave, whole panel)."""
        root, whole = np.sqrt(panels.area), panels.whole
        velocities, shares = [], []
        arms = np.repeat([[1.0], [whole.extent]], 3, axis=0)
        rigid = _basis_each(panels.split(whole.modes / arms), root, np.ones(6), 1e-6)
        rows = panels.split(np.vstack([whole.modes, waves]))
        rests = [
            row[6:] - (row[6:] * root) @ one.T @ one / root
            for row, one in zip(rows, rigid, strict=True)
        ]
        # Long waves are nearly rigid motions: each is held to the size of its rest.
        size = np.sqrt(
            sum(np.abs(rest) ** 2 @ panels.area for rest in rests) / panels.area.sum()
        )
        parts = [np.vstack([rest.real, rest.imag]) for rest in rests]
        more = _basis_each(parts, root, np.tile(size, 2), _PATTERN_GOAL * tolerance)
        for row, *bases in zip(rows, rigid, more, strict=True):
            basis = np.linalg.qr(np.vstack(bases).T)[0].T
            velocities.append(basis / root)
            shares.append((row * root) @ basis.T)
        together = np.hstack(shares)
        return cls(panels, velocities, together[:6].real, together[6:])

    @cached_property
    def parities(self) -> list[slice]:
        """Where the patterns of each parity lie."""
        count = len(self.velocities[0])
        return [slice(0, count), slice(count, None)][: len(self.velocities)]

    def spread(self, shares: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Shares (..., pattern) of values (pattern, panel), on the whole body."""
        return self.panels.joined(
            [shares[..., on] @ values[on] for on in self.parities]
        )


def _basis_each(
    parities: list[np.ndarray], root: np.ndarray, size: np.ndarray, tolerance: float
) -> list[np.ndarray]:
    """Orthonormal rows that span each row times `root`, to a share of its `size`."""
    bases = []
    for part in parities:
        rows = part * root / (np.maximum(size, 1e-150)[:, None] * np.linalg.norm(root))
        left = np.sum(rows**2, axis=1)
        basis, count = np.empty((min(rows.shape), root.size)), 0
        while count < len(basis) and left.max() > tolerance**2:
            new = rows[left.argmax()]
            for _ in range(2):
                new = new - basis[:count] @ new @ basis[:count]
            basis[count] = new / np.linalg.norm(new)
            left -= (rows @ basis[count]) ** 2
            count += 1
        bases.append(basis[:count])
    return bases


@dataclass(frozen=True, eq=False)
class Flows:
    """The potentials of one mesh's patterns, for unit velocity.

    Attributes:
        potentials: For each node, (pattern, panel).
        weights: (case, node), of the interpolation.
    """

    patterns: Patterns
    potentials: list[np.ndarray]
    weights: sparse.csr_array

    @property
    def whole(self) -> Panels:
        return self.patterns.panels.whole

    def taken(self, cases: np.ndarray) -> "Flows":
        """The same for some of the cases."""
        return replace(self, weights=self.weights[cases])

    def integrals(self, weights: np.ndarray) -> np.ndarray:
        """(node, pattern, integral), for weights (integral, whole panel)."""
        patterns = self.patterns
        folded = [
            len(patterns.parities) * part.T for part in patterns.panels.split(weights)
        ]
        pairs = list(zip(patterns.parities, folded, strict=True))
        return np.array(
            [
                np.vstack([node[on] @ part for on, part in pairs])
                for node in self.potentials
            ]
        )

    def of_modes(self, integrals: np.ndarray) -> np.ndarray:
        """(case, integral, 6), from `integrals`."""
        nodes = (self.patterns.modes @ integrals).swapaxes(1, 2)
        return (self.weights @ nodes.reshape(len(nodes), -1)).reshape(
            -1, *nodes.shape[1:]
        )

    def of_shares(
        self, shares: np.ndarray, integrals: np.ndarray | None = None
    ) -> np.ndarray:
        """For shares (case, pattern): `integrals`, or else the whole potential."""
        count = self.whole.area.size if integrals is None else integrals.shape[2]
        total = np.zeros(
            (len(shares), count), np.complex64 if integrals is None else complex
        )
        columns = self.weights.tocsc()
        for node in np.flatnonzero(np.diff(columns.indptr)):
            entries = slice(*columns.indptr[node : node + 2])
            cases = columns.indices[entries]
            part = (shares[cases] * columns.data[entries, None]).astype(total.dtype)
            if integrals is None:
                total[cases] += self.patterns.spread(part, self.potentials[node])
            else:
                total[cases] += part @ integrals[node]
        return total


def solve_flows(
    levels: Levels,
    patterns: list[Patterns],
    omega: np.ndarray,
    water: Water,
    solver: Solver,
) -> tuple[list[Flows], np.ndarray]:
    """The flows of both meshes at frequencies from zero up, and the sweep's error."""
    extent = levels.fine.whole.extent
    scale = np.sqrt(extent / water.g)
    # Frequencies that differ by rounding alone would make twin nodes.
    _, first, cases = np.unique(
        np.float32(omega * scale), return_index=True, return_inverse=True
    )
    frequency = omega[first] * scale
    least = _LONGEST**2 * water.depth / extent**2 if water.depth < np.inf else 0.0
    threads = min(
        thread_count(solver.threads), int(_WORKSPACE / 40 / len(levels.fine) ** 2)
    )
    solved: dict[int, list[tuple[np.ndarray, np.ndarray]]] = {}

    def solve(index: int) -> list[tuple[np.ndarray, np.ndarray]]:
        found, wavenumber = [], frequency[index] ** 2 / extent or least
        for equations, one in zip(levels.equations, patterns, strict=True):
            potentials = np.vstack(equations.solve(wavenumber, one.velocities))
            found.append((potentials, _gauge(levels, one, potentials)))
        return found

    def report(done: int, total: int) -> None:
        if solver.progress and len(solved) + done < frequency.size:
            solver.progress(len(solved) + done, frequency.size)

    new = (
        sweep.first_nodes(frequency)
        if solver.interpolate
        else np.arange(frequency.size)
    )
    for _ in range(_MOST_ROUNDS):
        solved.update(
            zip(new, map_threads(solve, list(new), threads, report), strict=True)
        )
        nodes = np.array(sorted(solved))
        fits = [
            sweep.interpolation(
                frequency, nodes, np.array([solved[n][level][1] for n in nodes])
            )
            for level in range(2)
        ]
        error = np.maximum(fits[0][1] / 2, fits[1][1])
        new = sweep.further_nodes(
            frequency, nodes, error > SWEEP_GOAL * solver.tolerance
        )
        if not new.size:
            break
    if solver.progress:
        solver.progress(frequency.size, frequency.size)
    flows = [
        Flows(one, [solved[n][level][0] for n in nodes], fits[level][0][cases])
        for level, one in enumerate(patterns)
    ]
    return flows, error[cases]


def _gauge(levels: Levels, patterns: Patterns, potentials: np.ndarray) -> np.ndarray:
    """(6, panel): the modes' potentials, scaled so that a norm under 1 is slight."""
    panels, area = patterns.panels, patterns.panels.whole.area.sum()
    floor = np.sqrt(levels.least_size * levels.least_size[0] / area)
    # A mode has one parity, so the port side tells all.
    values = patterns.modes.astype(np.float32) @ potentials
    return (values * np.sqrt(panels.area) / floor[:, None]).astype(np.complex64)
