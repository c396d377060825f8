"""The change of the still water's pressure on the part of a hull aft of a cut."""

import numpy as np

from hydro_bem.caching import remembered
from hydro_bem.geometry.cuts import aft_weights, face_weights
from hydro_bem.geometry.hull import Hull
from hydro_bem.geometry.section import Section


def aft_restoring(hull: Hull, cuts: np.ndarray) -> np.ndarray:
    """(cut, 6, 6): the force over ρg, in the hull's own axes, for each unit of motion.

    Both are about midships in the waterline. By Gauss's theorem it is the pressure's
    gradient over the volume, less the pressure on the waterplane and on the cut's face.
    """
    own = np.array(
        [_moments(one) if one else np.zeros((2, 3, 3)) for one in hull.sections]
    )
    plain, first, second = np.einsum("pcs,sabd->pcabd", aft_weights(hull, cuts), own)
    face = np.einsum("cs,sab->cab", face_weights(hull, cuts), own[:, 0])
    force = np.zeros((cuts.size, 6, 6))

    # The pressure over ρg is −(heave + y roll − x pitch).
    lid = np.zeros((cuts.size, 3, 3))
    lid[:, :2, :2] = plain[:, 1, :2, :2]
    lid[:, 2, :2] = lid[:, :2, 2] = -first[:, 1, 0, :2]
    lid[:, 2, 2] = second[:, 1, 0, 0]
    force[:, 2:5, 2:5] = -lid

    (volume, y, z), x = plain[:, 0, 0].T, first[:, 0, 0, 0]
    force[:, [1, 3, 5], 3] += np.column_stack([volume, -z, x])
    force[:, [0, 4, 5], 4] += np.column_stack([-volume, -z, y])

    level = face[:, :, 0]
    pushed = np.stack(
        [-level, -face[:, :, 1], (cuts - hull.midship)[:, None] * level], 2
    )
    force[:, [0, 5, 4], 2:5] += np.array([[1], [-1], [1]]) * pushed
    return force


@remembered
def _moments(section: Section) -> np.ndarray:
    """(2, 3, 3): the products of 1, y and z over its area, and along its waterline."""
    start, end = section.segments
    ends = np.array([[np.ones(start.size), one.real, one.imag] for one in (start, end)])
    # The area is a fan of triangles from y = z = 0, in which the waterline's are flat.
    corners = np.array([*ends, np.zeros_like(ends[0])])
    corners[2, 0] = 1.0
    area, total = (start.conj() * end).imag / 2, corners.sum(axis=0)
    inside = (
        np.einsum("s,cas,cbs->ab", area, corners, corners) + (area * total) @ total.T
    )
    across = np.zeros((3, 3))
    for a, b in np.ndindex(2, 2):
        power = a + b + 1
        across[a, b] = (end.real**power - start.real**power).sum() / power
    return np.array([inside / 12, across])
