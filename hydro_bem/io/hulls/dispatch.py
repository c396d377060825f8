"""Which reader a hull's name or file goes to."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.lines import Lines
from hydro_bem.geometry.parametric import BUILT_IN
from hydro_bem.geometry.waterline import Shape
from hydro_bem.io.atomic import PathLike, as_path
from hydro_bem.io.hulls import lewis_table, meshio_files, panel_files, point_list
from hydro_bem.io.hulls.faces import MAX_MESH_BYTES, check_count
from hydro_bem.io.hulls.ghs import read_ghs
from hydro_bem.io.hulls.offset_table import read_offset_table
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.pdstrip import is_pdstrip, read_pdstrip
from hydro_bem.io.hulls.polygon_files import read_obj, read_off
from hydro_bem.io.hulls.records import Records
from hydro_bem.io.hulls.shipx import read_shipx
from hydro_bem.io.hulls.stl import read_stl
from hydro_bem.io.text.decoding import decode, read_bytes, read_text
from hydro_bem.io.text.tables import read_table

# A file with one of these suffixes may be a table, PDSTRIP's, Nemoh's or Tecplot's.
_OPEN = (".txt", ".dat", ".out", ".inp", "")
_KINDS = {
    **dict.fromkeys(meshio_files.MODULES, "meshio"),
    **dict.fromkeys((".csv", ".tsv", ".tab", ".prn", ".xyz", ".txt", ""), "table"),
    **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".dat"), "table"),
    **{f".{kind}": kind for kind in ("stl", "obj", "off", "gdf", "mgf")},
    **dict.fromkeys((".gf", ".gf1"), "ghs"),
    ".mar": "nemoh",
    ".out": "pdstrip",
}
SUFFIXES = tuple(sorted(suffix for suffix in _KINDS if suffix))
# Coordinates beyond this would overflow in the hull's moments.
_FARTHEST = 1e9


def built_in_name(source: PathLike) -> str | None:
    """The built-in hull that `source` names, if any."""
    name = str(source).strip().lower()
    return name if name in BUILT_IN else None


def read_shape(source: PathLike, options: ReadOptions) -> Shape:
    """The hull out of the water, in metres, with x forward and z up."""
    if name := built_in_name(source):
        return _built_in(name, options)
    name, kind = str(source), _kind(as_path(source))
    if kind == "table":
        return _table(source, options)
    options.refuse(name, "this kind of file", "beam", "design_draft", "sheet")
    if kind in ("mgf", "pdstrip", "ghs"):
        read = {"mgf": read_shipx, "pdstrip": read_pdstrip, "ghs": read_ghs}[kind]
        found = read(name, read_text(source), options)
        if isinstance(found, Lines):
            return _turned(found, options)
        return _mesh(
            name, found, replace(options, mirror=options.mirror or "none"), None
        )
    corners = _triangles(source, kind, options) * options.metres(name)
    return _mesh(name, corners, options, 0.0 if kind in ("gdf", "nemoh") else None)


def _kind(path: Path) -> str:
    suffix = path.suffix.lower()
    if not suffix and not path.is_file():
        raise HydroBemError(
            f"{path}: this is neither a hull's file nor a built-in hull; give a file, "
            f"or one of {', '.join(BUILT_IN)}"
        )
    head = read_bytes(path, MAX_MESH_BYTES, first=4000)
    if suffix in _OPEN or suffix not in _KINDS:
        text = decode(head, str(path)) if suffix in _OPEN else head.decode("latin-1")
        records = Records(str(path), text)
        if panel_files.is_nemoh(records):
            return "nemoh"
        if is_pdstrip(records):
            return "pdstrip"
        if suffix == ".dat" and "ZONE" in text.upper() and "VARIABLES" in text.upper():
            return "meshio"
    if suffix not in _KINDS:
        raise HydroBemError(
            f"{path}: {suffix} is not a known kind of hull file; export the hull as a "
            "mesh (.stl, .obj, .ply, .gdf...), a table (.csv, .xlsx), .mgf or .gf"
        )
    return _KINDS[suffix]


def _built_in(name: str, options: ReadOptions) -> Lines:
    options.refuse(name, "a built-in hull", "units", "sheet")
    lines = BUILT_IN[name]()
    own = (*np.ptp(lines.bounds[:, :2], axis=0), lines.draft or 1.0)
    wanted = (options.length, options.beam, options.design_draft)
    factors = [
        w / size if w else options.scale for w, size in zip(wanted, own, strict=True)
    ]
    return _turned(lines.scaled(*factors), options)


def _table(source: PathLike, options: ReadOptions) -> Lines:
    table = read_table(source, sheet=options.sheet)
    if lewis_table.is_lewis_table(table) and not table.find_header(point_list.HEADINGS):
        options.refuse(table.name, "Lewis sections", "beam", "design_draft", "up")
        return _turned(lewis_table.read_lewis_table(table, options), options)
    if point_list.is_point_list(table):
        options.refuse(
            table.name, "a list of points", "beam", "design_draft", "mirror", "stations"
        )
        return point_list.read_point_list(table, options)
    return _turned(read_offset_table(table, options), options)


def _turned(lines: Lines, options: ReadOptions) -> Lines:
    options.refuse(lines.name, "a hull given by stations", "mirror", "stations")
    rotation = options.rotation()
    if np.abs(rotation.diagonal()).sum() < 3:
        raise HydroBemError(
            f"{lines.name}: this format has its stations along x and its heights in z; "
            "give bow x or -x, and up z or -z"
        )
    return lines.scaled(*rotation.diagonal())


def _triangles(source: PathLike, kind: str, options: ReadOptions) -> np.ndarray:
    if kind in ("stl", "meshio"):
        return (read_stl if kind == "stl" else meshio_files.read_with_meshio)(source)
    name, text = str(source), read_text(source, MAX_MESH_BYTES)
    if kind == "gdf":
        return panel_files.read_gdf(name, text, options)
    readers = {"obj": read_obj, "off": read_off, "nemoh": panel_files.read_nemoh}
    return readers[kind](name, text)


def _mesh(
    name: str, corners: np.ndarray, options: ReadOptions, draft: float | None
) -> Shape:
    from hydro_bem.geometry.completion import completed
    from hydro_bem.geometry.mesh import Mesh

    check_count(name, len(corners))
    if not corners.size:
        raise HydroBemError(
            f"{name}: the file holds no faces; export the hull as a mesh of triangles "
            "or quadrilaterals"
        )
    if not -_FARTHEST < corners.min() <= corners.max() < _FARTHEST:
        corner = corners[~(np.abs(corners) < _FARTHEST).all(axis=2)][0]
        shown = ", ".join(f"{value:g}" for value in corner).replace("nan", "NaN")
        raise HydroBemError(
            f"{name}: a vertex lies at ({shown}); export the mesh again"
        )
    if options.up or options.bow:
        corners = (corners.reshape(-1, 3) @ options.rotation().T).reshape(-1, 3, 3)
    mesh = Mesh(name, corners, draft, options.stations)
    return completed(mesh, options.mirror, up_given=options.up is not None)
