"""Values at cuts across a hull, and integrals over the part aft of each."""

import numpy as np

from hydro_bem.geometry.hull import Hull

_NODES, _GAUSS = np.polynomial.legendre.leggauss(3)


def value_weights(hull: Hull, x: np.ndarray) -> np.ndarray:
    """(x, station): times a sectional value, it gives that value at each x."""
    x = np.clip(x, hull.x[0], hull.x[-1])
    aft = np.searchsorted(hull.x[1:-1], x)
    behind, ahead = x - hull.x[aft], x - hull.x[aft + 1]
    weights = hull.bulge[aft] * (behind * ahead)[:, None]
    rows, share = np.arange(x.size), behind / (behind - ahead)
    weights[rows, aft] += 1 - share
    weights[rows, aft + 1] += share
    return weights


def face_weights(hull: Hull, cuts: np.ndarray) -> np.ndarray:
    """The same on the face of each cut; one at an end of the hull cuts nothing."""
    inside = (cuts > hull.x[0]) & (cuts < hull.x[-1])
    return inside[:, None] * value_weights(hull, cuts)


def aft_weights(hull: Hull, cuts: np.ndarray) -> np.ndarray:
    """(3, cut, station): `hull.weights` for the part aft of each cut."""
    cuts = np.clip(cuts, hull.x[0], hull.x[-1])
    edges = np.union1d(hull.x, cuts)
    half = np.diff(edges)[:, None] / 2
    places = edges[:-1, None] + half * (1 + _NODES)
    powers = (places - hull.midship) ** np.arange(3)[:, None, None] * half * _GAUSS
    values = value_weights(hull, places.ravel()).reshape(*places.shape, -1)
    pieces = np.einsum("pig,igs->pis", powers, values)
    running = np.pad(pieces.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))
    return running[:, np.searchsorted(edges, cuts)]
