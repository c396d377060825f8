"""From a mesh as exported to a whole hull on its centre plane."""

import numpy as np
import shapely

from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.mesh import Mesh
from hydro_bem.geometry.triangles import mirrored

# Over the mesh's extent: how nearly it must reach a plane, or mirror itself.
_NEAR = 0.02


def completed(mesh: Mesh, mirror: str | None, *, up_given: bool) -> Mesh:
    """Mirror the mesh as told; untold, recognise a half or a hull off the centre."""
    if mirror is None:
        corners = _recognised(mesh, up_given)
        if _open_amidships(mesh):
            warn(
                f"{mesh.name}: the mesh is cut open at x = 0, where it is widest; if "
                "it is a quarter or one end of a hull, give mirror xy or x"
            )
    else:
        axes = mirror.replace("none", "")
        for axis in axes:
            if not _one_sided(mesh, "xyz".index(axis)):
                raise HydroBemError(
                    f"{mesh.name}: the mesh already lies on both sides of {axis} = 0; "
                    "leave that coordinate out of mirror"
                )
        corners = mirrored(mesh.corners, axes)
    if corners is mesh.corners:
        return mesh
    return Mesh(mesh.name, corners, mesh.draft, mesh.stations)


def _recognised(mesh: Mesh, up_given: bool) -> np.ndarray:
    left, right = mesh.bounds[:, 1]
    middle, width = (left + right) / 2, right - left
    if _mirrors_itself(mesh, 1):
        if abs(middle) <= _NEAR * width:
            return mesh.corners
        warn(
            f"{mesh.name}: the hull's centre plane lies at y = {middle:.6g} and was "
            "moved to y = 0; if the mesh is half a hull or one of twin hulls, give "
            "mirror y, and to keep it in place give mirror none"
        )
        return mesh.corners - [0, middle, 0]
    bottom, top = mesh.bounds[:, 2]
    if not up_given and abs(bottom + top) < _NEAR * top and _mirrors_itself(mesh, 2):
        warn(
            f"{mesh.name}: the mesh is symmetric in z but not in y, so y seems to "
            "point up; if so give up y, and otherwise up z"
        )
    is_half = min(abs(left), abs(right)) <= _NEAR * width
    return mirrored(mesh.corners, "y" if is_half else "")


def _one_sided(mesh: Mesh, axis: int) -> bool:
    least, greatest = mesh.bounds[:, axis]
    return bool(min(-least, greatest) <= _NEAR * (greatest - least))


def _slice(mesh: Mesh, share: float) -> shapely.Geometry:
    stern, bow = mesh.bounds[:, 0]
    return shapely.multilinestrings(mesh.curves(stern + share * (bow - stern)))


def _mirrors_itself(mesh: Mesh, axis: int) -> bool:
    """Whether most slices are symmetric about the middle of the mesh in y or z."""
    flip = np.where(np.arange(1, 3) == axis, -1, 1)
    shift = (1 - flip) * mesh.bounds[:, 1:].mean(axis=0)
    slack = _NEAR * np.ptp(mesh.bounds[:, axis])
    votes = []
    for share in (0.13, 0.31, 0.52, 0.71, 0.88):
        curves = _slice(mesh, share)
        if curves is not None and not curves.is_empty:
            along = np.linspace(0, 1, 101)
            points = shapely.line_interpolate_point(curves, along, normalized=True)
            images = shapely.points(shapely.get_coordinates(points) * flip + shift)
            votes.append(np.mean(shapely.distance(images, curves) <= slack) > 0.95)
    return 2 * sum(votes) > len(votes)


def _open_amidships(mesh: Mesh) -> bool:
    """Whether the mesh ends at x = 0, with no face there, at its greatest girth."""
    stern, bow = mesh.bounds[:, 0]
    slack = 1e-5 * (bow - stern)
    if min(abs(stern), abs(bow)) > slack:
        return False
    shares = np.linspace(1e-4, 1 - 1e-4, 5)[:: 1 if abs(stern) < abs(bow) else -1]
    girths = np.nan_to_num(shapely.length([_slice(mesh, share) for share in shares]))
    if girths[0] < 0.99 * girths.max():
        return False
    return not (np.abs(mesh.corners[:, :, 0]) <= 1e3 * slack).all(axis=1).any()
