"""Hydrostar's meshes, .hst: keywords, with blocks of nodes and of panels."""

from collections.abc import Iterator

import numpy as np

from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.triangles import mirrored
from hydro_bem.geometry.waterline import Shape
from hydro_bem.io.hulls.faces import as_mesh, mesh_text, numbered
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.records import Records

# These give a body's number and a range of its panels: wet, dry and of plates.
_OF_A_BODY = ("NUMPANEL", "NUMFHULL", "NUMFPONT", "NUMFPLATE")
_OF_WATER = ("NUMFTANK", "NFREESURFACE", "NUMFSWATER")
_MOVES = ("TRANS", "ROTA", "TRANS_BODY", "ROTA_BODY")


def read_hydrostar(name: str, options: ReadOptions) -> Shape:
    """The first body, without tanks and free surfaces."""
    records = Records(name, mesh_text(name))
    nodes: dict[int, np.ndarray] = {}
    panels: list[tuple[int, list[int]]] = []
    foreign, symmetry, draft, bodies = [], 0.0, 0.0, 1.0
    while records.more():
        key, *rest = (word.upper() for word in records.next_words("a keyword"))
        if key == "ENDFILE":
            break
        if key == "COORDINATES":
            for count in _block(records, key):
                nodes.update([records.node(len(nodes) + 1 if count == 3 else None)])
        elif key in ("PANEL", "PANELS"):
            panels += _panels(records, "1" in rest, len(panels))
        elif key in _OF_A_BODY + _OF_WATER:
            body, first, last = _values(records, 3)
            if body != 1 or key in _OF_WATER:
                foreign.append((first, last))
        elif key == "SYMMETRY":
            symmetry = _values(records, 1)[0]
        elif key == "SYMMETRY_BODY" and _values(records, 2)[0] == 1:
            symmetry = _values(records, 2)[1]
        elif key == "ZFSURFACE":
            draft = _values(records, 1)[0]
        elif key == "NBBODY":
            bodies = _values(records, 1)[0]
        elif key in _MOVES:
            warn(f"{name}: {key} was not applied; the nodes are taken as they stand")
    if not (nodes and panels):
        raise HydroBemError(
            f"{name}: a Hydrostar mesh needs COORDINATES and PANEL; if this is WAMIT's "
            "table of stiffness, give its .gdf instead"
        )
    if bodies > 1:
        warn(f"{name}: only the first of its {bodies:g} bodies was read")
    # The ranges count from 1 even where the panels' own numbers start at 0.
    shift = int(panels[0][0] == 0)
    own = [
        corners[:3] if corners[-1] == 0 and 0 not in nodes else corners
        for number, corners in panels
        if not any(first <= number + shift <= last for first, last in foreign)
    ]
    axes = "xy" if symmetry == 2 else "y" if symmetry == 1 else ""
    return as_mesh(
        name, mirrored(numbered(name, nodes, own), axes), options, draft=draft
    )


def _values(records: Records, count: int) -> list[float]:
    """The numbers after the keyword last read."""
    key, *words = records.words(records.line - 1) + [""] * count
    return [records.number(word, key) for word in words[:count]]


def _block(records: Records, key: str) -> Iterator[int]:
    """Stop before each row of a block, and give its count of numbers."""
    while not (word := records.next_words(f"END{key}")[0]).upper().startswith("END"):
        if not word.startswith(("#", "!")):
            records.line -= 1
            yield records.leading_numbers(records.line)


def _panels(
    records: Records, have_numbers: bool, before: int
) -> Iterator[tuple[int, list[int]]]:
    """Each panel's number and nodes. A porosity may follow those."""
    for rank, _ in enumerate(_block(records, "PANEL"), before + 1):
        row = records.counts(3 + have_numbers, "a panel", most=4 + have_numbers)
        yield (row[0], row[1:]) if have_numbers else (rank, row)
