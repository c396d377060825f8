"""All the mesh formats that meshio reads for us."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.waterline import Shape
from hydro_bem.io.hulls.faces import MAX_MESH_BYTES, as_mesh, triangles
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.records import Records
from hydro_bem.io.text.decoding import decode, plain_name, read_bytes, unpacked_path

# meshio's modules by suffix. They are called directly, since meshio.read prints its
# errors and exits the process.
MODULES = {
    ".ply": "ply",
    ".vtk": "vtk",
    ".vtu": "vtu",
    ".msh": "gmsh",
    ".inp": "abaqus",
    ".avs": "avsucd",
    ".xml": "dolfin",
    ".mdpa": "mdpa",
    ".f3grid": "flac3d",
    ".vol": "netgen",
    ".su2": "su2",
    ".ugrid": "ugrid",
    ".wkt": "wkt",
    ".med": "med",
    ".cgns": "cgns",
    ".h5m": "h5m",
    **dict.fromkeys((".mesh", ".meshb"), "medit"),
    **dict.fromkeys((".bdf", ".fem", ".nas"), "nastran"),
    **dict.fromkeys((".post", ".dato"), "permas"),
    **dict.fromkeys((".tec", ".dat"), "tecplot"),
    **dict.fromkeys((".xdmf", ".xmf"), "xdmf"),
    **dict.fromkeys((".e", ".exo", ".ex2"), "exodus"),
}
# These readers would loop for ever on a file cut short; the mode that each expects.
_ENDLESS = dict.fromkeys(("ansys", "mdpa"), "rb")
_ENDLESS |= dict.fromkeys(("tecplot", "nastran", "permas", "netgen", "abaqus"), "r")
_FACES = {
    "tetra": ["012", "013", "023", "123"],
    "pyramid": ["0123", "014", "124", "234", "304"],
    "wedge": ["012", "345", "0143", "1254", "2035"],
    "hexahedron": ["0123", "4567", "0154", "1265", "2376", "3047"],
}


def is_tecplot(head: Records) -> bool:
    """Whether a .dat file has Tecplot's keywords."""
    text = " ".join(head.lines).upper()
    return (
        plain_name(head.name).suffix.lower() == ".dat"
        and "ZONE" in text
        and "VARIABLES" in text
    )


def read_with_meshio(path: str, options: ReadOptions) -> Shape:
    """All surface cells, and the skin of any solid cells."""
    with unpacked_path(path, MAX_MESH_BYTES) as file:
        return as_mesh(path, _triangles(path, file), options)


def _triangles(path: str, file: Path) -> np.ndarray:
    module = MODULES[file.suffix.lower()]
    if (
        module == "gmsh"
        and read_bytes(path, MAX_MESH_BYTES, first=99).lstrip()[:1] == b"("
    ):
        module = "ansys"
    try:
        with np.errstate(all="ignore"):
            mesh = _read(module, file)
            points = np.asarray(mesh.points, dtype=float)
            blocks = list(_surface_blocks(mesh.cells))
    except ImportError as error:
        raise HydroBemError(
            f"{path}: this format needs the package {error.name}; install it, or "
            "export the mesh as STL"
        ) from None
    except (Exception, SystemExit) as error:  # meshio fails in ways without number.
        reason = " ".join(str(error).split())[:120] or type(error).__name__
        raise HydroBemError(
            f"{path}: not a readable {module} mesh ({reason}); it may be damaged or "
            "cut short, so export it again, as STL if need be"
        ) from None
    if blocks and (points.ndim != 2 or points.shape[1] < 3):
        raise HydroBemError(f"{path}: the mesh is flat; export the whole hull")
    return triangles(path, points[..., :3], blocks)


class _Watched:
    """A stream that stops a reader which goes on reading at the end of the file."""

    def __init__(self, stream: IO[Any]) -> None:
        self._stream, self._idle = stream, 0

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def __iter__(self) -> Iterator[Any]:
        return self._stream

    def __next__(self) -> Any:
        return next(self._stream)

    def read(self, *size: int) -> Any:
        return self._counted(self._stream.read(*size))

    def readline(self, *size: int) -> Any:
        return self._counted(self._stream.readline(*size))

    def _counted(self, data: Any) -> Any:
        self._idle = 0 if data else self._idle + 1
        if self._idle > 100:
            raise EOFError("the file ends early")
        return data


def _read(module: str, file: Path) -> Any:
    import meshio

    read = getattr(meshio, module).read
    if module == "ply":
        return read(_Watched(io.BytesIO(_plain_ply(file))))
    if module not in _ENDLESS:
        return read(str(file))
    mode = _ENDLESS[module]
    with file.open(mode, encoding=None if mode == "rb" else "latin-1") as stream:
        return read(_Watched(stream))


def _plain_ply(file: Path) -> bytes:
    """The file with its text as ASCII, the only encoding that meshio is sure of."""
    data = read_bytes(file, MAX_MESH_BYTES)
    if b"format binary" not in data[:1000]:
        return decode(data, file.name).encode("ascii", "ignore")
    header, end, body = data.partition(b"end_header")
    return header.decode("ascii", "ignore").encode() + end + body


def _surface_blocks(cells: list[Any]) -> Iterator[np.ndarray]:
    """Corner indices of faces. Cells of higher order list their corners first."""
    solid: dict[int, list[np.ndarray]] = {3: [], 4: []}
    for block in cells:
        kind, data = block.type.rstrip("0123456789"), block.data
        if kind in ("triangle", "quad", "polygon"):
            yield np.asarray(data, int)[:, : {"triangle": 3, "quad": 4}.get(kind)]
        for face in _FACES.get(kind, ()):
            solid[len(face)].append(np.asarray(data, int)[:, list(map(int, face))])
    for faces in map(np.concatenate, filter(None, solid.values())):
        _, first, count = np.unique(
            np.sort(faces, axis=1), axis=0, return_index=True, return_counts=True
        )
        yield faces[first[count == 1]]
