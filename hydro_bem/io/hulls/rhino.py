"""Rhino's models, .3dm, through rhino3dm, which evaluates surfaces but meshes none."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.waterline import Shape
from hydro_bem.io.hulls.cad import require
from hydro_bem.io.hulls.faces import MAX_MESH_BYTES, as_mesh, check_count, split
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.text.decoding import read_bytes
from hydro_bem.io.text.units import LENGTHS

_STEPS = 64  # along a curved side of a surface
_DEEPEST_BLOCK = 20


def read_rhino(name: str, options: ReadOptions) -> Shape:
    """Every visible mesh, surface, solid, SubD and block."""
    require(name, "rhino3dm")
    rhino3dm = import_module("rhino3dm")
    model = rhino3dm.File3dm.FromByteArray(read_bytes(name, MAX_MESH_BYTES))
    if model is None:
        raise HydroBemError(
            f"{name}: not a readable Rhino model; it may be damaged or cut short, so "
            "save it again"
        )
    hidden = {layer.Index for layer in model.Layers if not layer.Visible}
    pieces, count = [np.empty((0, 3, 3))], 0
    for item in model.Objects:
        shown = item.Attributes.Visible and item.Attributes.LayerIndex not in hidden
        if shown and not item.Attributes.IsInstanceDefinitionObject:
            for piece in _triangles(name, model, item.Geometry, 0):
                pieces.append(piece)
                check_count(name, count := count + len(piece))
    system, systems = model.Settings.ModelUnitSystem, rhino3dm.UnitSystem
    corners, unit = np.concatenate(pieces), system.name.lower()
    if unit in ("none", "unset", "customunits"):
        unit = ""
    elif unit not in LENGTHS:
        corners, unit = corners * systems.UnitScale(system, systems.Meters), "m"
    return as_mesh(name, corners, options, unit=unit)


def _triangles(name: str, model: Any, shape: Any, depth: int) -> Iterator[np.ndarray]:
    rhino3dm = import_module("rhino3dm")
    if isinstance(shape, rhino3dm.Mesh):
        yield _of_mesh(name, shape)
    elif isinstance(shape, rhino3dm.SubD):
        shape.Subdivide(3)
        yield _of_mesh(name, rhino3dm.Mesh.CreateFromSubDControlNet(shape, False))
    elif isinstance(shape, rhino3dm.Extrusion):
        yield from _triangles(name, model, shape.ToBrep(True), depth)
    elif isinstance(shape, rhino3dm.Brep):
        yield from (_of_face(name, shape, face) for face in shape.Faces)
    elif isinstance(shape, rhino3dm.Surface):
        yield _of_surface(name, shape)
    elif isinstance(shape, rhino3dm.InstanceReference) and depth < _DEEPEST_BLOCK:
        move = np.array(
            [[getattr(shape.Xform, f"M{i}{j}") for j in "0123"] for i in "012"]
        )
        block = model.InstanceDefinitions.FindId(shape.ParentIdefId)
        for key in block.GetObjectIds() if block else ():
            if member := model.Objects.FindId(key):
                for piece in _triangles(name, model, member.Geometry, depth + 1):
                    yield piece @ move[:, :3].T + move[:, 3]


def _array(points: Any) -> np.ndarray:
    return np.array([(point.X, point.Y, point.Z) for point in points]).reshape(-1, 3)


def _of_mesh(name: str, mesh: Any) -> np.ndarray:
    """A triangle repeats its last corner."""
    cells = np.array([mesh.Faces[i] for i in range(len(mesh.Faces))], int).reshape(
        -1, 4
    )
    faces = _array(mesh.Vertices.ToPoint3dArray())[cells]
    three = cells[:, 2] == cells[:, 3]
    return np.concatenate([faces[three, :3], split(name, faces[~three])])


def _of_face(name: str, brep: Any, face: Any) -> np.ndarray:
    """The library hides how a face is trimmed, but Rhino saves a mesh to shade it."""
    rhino3dm = import_module("rhino3dm")
    if face.DuplicateFace(False).IsSurface:
        return _of_surface(name, face)
    if (mesh := face.GetMesh(rhino3dm.MeshType.Any)) is not None:
        return _of_mesh(name, mesh)
    if not face.IsPlanar() or len(face.Loops) != 1:
        raise HydroBemError(
            f"{name}: a trimmed surface was saved without its mesh; shade the model "
            "and save it without Save Small, or export it as STEP or IGES"
        )
    outline: list[Any] = []
    for trim in face.Loops[0].Trims:
        if trim.EdgeIndex >= 0:
            edge = brep.Edges[trim.EdgeIndex]
            steps = 1 if edge.IsLinear() else _STEPS * edge.SpanCount
            along = np.linspace(edge.Domain.T0, edge.Domain.T1, steps + 1)
            outline += map(edge.PointAt, along[:: -1 if trim.IsReversed else 1][:-1])
    return split(name, _array(outline)[None])


def _of_surface(name: str, surface: Any) -> np.ndarray:
    """A grid that has a line at every knot, where a chine may lie."""
    grids = []
    for axis in (0, 1):
        knots = np.array(surface.GetSpanVector(axis))
        spans = knots.size - 1
        steps = 1 if surface.Degree(axis) == 1 else max(_STEPS // spans, 2)
        places = np.arange(spans * steps + 1) / steps
        grids.append(np.interp(places, np.arange(knots.size), knots))
    check_count(name, 4 * grids[0].size * grids[1].size)
    points = _array(surface.PointAt(u, v) for u in grids[0] for v in grids[1])
    grid = points.reshape(grids[0].size, -1, 3)
    corners = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    return split(name, np.stack(corners, axis=2).reshape(-1, 4, 3))
