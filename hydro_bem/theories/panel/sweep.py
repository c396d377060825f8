"""The choice of frequencies to solve, and the interpolation between them.

Each gap between solved frequencies has a rational interpolant through its nearest
nodes. The weights are those that best cancel the potentials there (Pradovera's minimal
rational interpolation), so they find resonances that a polynomial would need many
nodes for. They are real, which keeps a small damping apart from a large added mass.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

_STENCIL = 8
# The first nodes lie this far apart in ω√(L/g), or a factor of two in long waves.
_STEP, _LONG = 0.5, 0.02
# Potentials that cancel to this share are in the noise of single precision.
_NOISE = 1e-4


def first_nodes(frequency: np.ndarray) -> np.ndarray:
    """Indices into rising values of ω√(L/g), spread evenly over them."""
    place = frequency / _STEP + np.log2((frequency + _LONG) / (frequency + _STEP))
    count = max(int(np.ptp(place)) + 2, _STENCIL)
    if frequency.size <= count:
        return np.arange(frequency.size)
    wanted = np.linspace(place[0], place[-1], count)
    return np.unique(
        np.interp(wanted, place, np.arange(place.size)).round().astype(int)
    )


def interpolation(
    frequency: np.ndarray, nodes: np.ndarray, potentials: np.ndarray
) -> tuple[sparse.csr_array, np.ndarray]:
    """Weights (frequency, node), and the relative error that they leave.

    `nodes` are rising indices into `frequency`, with its first and last. `potentials`
    is (node, mode, panel), in units that make every mode count alike.
    """
    width = min(_STENCIL, nodes.size)
    columns = np.zeros((frequency.size, width), int)
    weights, error = np.zeros(columns.shape), np.zeros(frequency.size)
    columns[nodes, 0], weights[nodes, 0] = np.arange(nodes.size), 1.0
    for gap, inside in _gaps(nodes):
        first = min(max(gap + 1 - width // 2, 0), nodes.size - width)
        stencil = np.arange(first, first + width)
        known, gram = frequency[nodes[stencil]], _gram(potentials[stencil])
        columns[inside] = stencil
        weights[inside] = change = _barycentric(frequency[inside], known, gram)
        # The error is taken as half of what the two farthest nodes change.
        near = np.argsort(np.abs(stencil - gap - 0.5))[: max(width - 2, 1)]
        change[:, near] -= _barycentric(
            frequency[inside], known[near], gram[np.ix_(near, near)]
        )
        error[inside] = np.sqrt(np.abs(np.sum(change @ gram * change, axis=1))) / 2
    starts = width * np.arange(frequency.size + 1)
    matrix = sparse.csr_array(
        (weights.ravel(), columns.ravel(), starts), (frequency.size, nodes.size)
    )
    matrix.eliminate_zeros()
    return matrix, np.nan_to_num(error, nan=1.0, posinf=1.0)


def further_nodes(
    frequency: np.ndarray, nodes: np.ndarray, failing: np.ndarray
) -> np.ndarray:
    """The middle one of each gap's frequencies, where any of them is `failing`."""
    chosen = []
    for gap, inside in _gaps(nodes):
        if failing[inside].any():
            middle = frequency[nodes[gap : gap + 2]].mean()
            chosen.append(inside.start + np.abs(frequency[inside] - middle).argmin())
    return np.array(chosen, int)


def _gaps(nodes: np.ndarray) -> Iterator[tuple[int, slice]]:
    for gap in np.flatnonzero(np.diff(nodes) > 1):
        yield int(gap), slice(nodes[gap] + 1, nodes[gap + 1])


def _gram(potentials: np.ndarray) -> np.ndarray:
    """Inner products of the nodes, each mode's real and imaginary part on its scale."""
    parts = np.array([potentials.real, potentials.imag], float).transpose(0, 2, 1, 3)
    grams = parts @ parts.swapaxes(2, 3)
    size = np.einsum("pmnn->pmn", grams).max(axis=2)
    size = np.maximum(size, np.maximum(size.sum(axis=0), 1) * [[1], [1e-2]])
    return np.einsum("pmab,pm->ab", grams, 1 / size)


def _barycentric(wanted: np.ndarray, known: np.ndarray, gram: np.ndarray) -> np.ndarray:
    """(wanted, known). Where the data show no poles, it tends to the polynomial."""
    apart = (known[:, None] - known) / (np.ptp(known) or 1.0) + np.eye(known.size)
    polynomial = 1 / apart.prod(axis=1)
    weights = np.linalg.solve(gram + _NOISE**2 * np.eye(known.size), polynomial)
    terms = weights / (wanted[:, None] - known)
    return terms / terms.sum(axis=1, keepdims=True)
