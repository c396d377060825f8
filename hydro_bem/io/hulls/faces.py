"""From the faces of a mesh file to triangles (face, corner, xyz), and their shape."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.waterline import Shape
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.text.decoding import read_text

MAX_TRIANGLES = 10_000_000
MAX_PANELS = MAX_TRIANGLES // 4
MAX_MESH_BYTES = 1_000_000_000
# Coordinates beyond this would overflow in the hull's moments.
_FARTHEST = 1e9


def mesh_text(name: str) -> str:
    """The text of a mesh file."""
    return read_text(name, MAX_MESH_BYTES)


def as_mesh(
    name: str,
    corners: np.ndarray,
    options: ReadOptions,
    *,
    unit: str = "",
    draft: float | None = None,
) -> Shape:
    """The whole hull from a file's triangles, and the unit and waterline it states."""
    from hydro_bem.geometry.completion import completed
    from hydro_bem.geometry.mesh import Mesh

    check_count(name, len(corners))
    if not corners.size:
        raise HydroBemError(
            f"{name}: the file holds no faces; export the hull as a mesh of triangles "
            "or quadrilaterals"
        )
    metres = options.metres(name, unit)
    corners = corners * metres
    if not -_FARTHEST < corners.min() <= corners.max() < _FARTHEST:
        corner = corners[~(np.abs(corners) < _FARTHEST).all(axis=2)][0]
        shown = ", ".join(f"{value:g}" for value in corner).replace("nan", "NaN")
        raise HydroBemError(
            f"{name}: a vertex lies at ({shown}); export the mesh again"
        )
    if options.up or options.bow:
        corners = (corners.reshape(-1, 3) @ options.rotation().T).reshape(-1, 3, 3)
    mesh = Mesh(name, corners, draft and draft * metres, options.stations)
    return completed(mesh, options.mirror, up_given=options.up is not None)


def check_count(name: str, triangles: int) -> None:
    """Refuse a mesh past the limit, before the work of reading it."""
    if triangles > MAX_TRIANGLES:
        raise HydroBemError(
            f"{name}: the mesh has {triangles} triangles, past the limit of "
            f"{MAX_TRIANGLES}; export it more coarsely"
        )


def numbered(
    name: str, nodes: Mapping[int, ArrayLike], panels: Iterable[list[int]]
) -> np.ndarray:
    """Triangles from panels that refer to nodes by their numbers."""
    rank = {number: index for index, number in enumerate(nodes)}
    faces = ([rank.get(number, -1) for number in panel] for panel in panels)
    return gathered(name, np.array(list(nodes.values())), faces)


def gathered(name: str, points: np.ndarray, faces: Iterable[list[int]]) -> np.ndarray:
    """Triangles from faces of any size, as indices into `points` from 0."""
    blocks = defaultdict(list)
    for face in faces:
        blocks[len(face)].append(face)
    return triangles(name, points, map(np.array, blocks.values()))


def triangles(
    name: str, points: np.ndarray, blocks: Iterable[np.ndarray]
) -> np.ndarray:
    """Triangles from blocks (face, corner) of indices into `points`, from 0."""
    corners = [np.empty((0, 3, 3))]
    for block in blocks:
        if block.size and not 0 <= block.min() <= block.max() < len(points):
            raise HydroBemError(
                f"{name}: a face refers to a vertex that is not among the "
                f"{len(points)} of the file; export it again"
            )
        if block.size and block.shape[1] >= 3:
            corners.append(split(name, points[block]))
    return np.concatenate(corners)


def split(name: str, faces: np.ndarray) -> np.ndarray:
    """Triangles from faces (face, corner, xyz) of three corners or more."""
    sides = faces.shape[1]
    check_count(name, len(faces) * (1 if sides == 3 else sides))
    if sides == 3:
        return faces
    if sides > 4 and np.isfinite(faces).all():
        return np.concatenate([_polygon(face) for face in faces])
    # Either diagonal of a twisted panel would bias the volume; its centre does not.
    centers = np.broadcast_to(faces.mean(axis=1, keepdims=True), faces.shape)
    return np.stack([faces, np.roll(faces, -1, axis=1), centers], axis=2).reshape(
        -1, 3, 3
    )


def _polygon(face: np.ndarray) -> np.ndarray:
    """Triangles that cover a face, which may be concave."""
    import shapely

    normal = np.cross(face - face[0], np.roll(face, -1, axis=0) - face[0]).sum(axis=0)
    flat = np.delete(face, np.abs(normal).argmax(), axis=1)
    # Each corner carries its index as a third coordinate.
    outline = shapely.Polygon(np.column_stack([flat, np.arange(len(face))]))
    if not outline.is_valid:
        return face[[[0, corner - 1, corner] for corner in range(2, len(face))]]
    pieces = shapely.constrained_delaunay_triangles(outline)
    indices = shapely.get_coordinates(pieces, include_z=True)[:, 2].astype(int)
    return face[indices.reshape(-1, 4)[:, :3]]
