"""Salome's meshes, .dat: counts, numbered nodes, then cells with their type."""

from hydro_bem.geometry.waterline import Shape
from hydro_bem.io.hulls.faces import MAX_TRIANGLES, as_mesh, mesh_text, numbered
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.records import Records

# A type is 100 times the dimension plus the count of nodes. Faces of second order list
# their corners first.
_CORNERS = {206: 3, 207: 3, 208: 4, 209: 4}


def is_salome(head: Records) -> bool:
    """Whether a file starts with two counts and three numbered nodes."""
    rows = head.first_rows(4)
    return [len(row) for row in rows] == [2, 4, 4, 4] and all(
        word.isdigit() and int(word) > 0 for word in (*rows[0], *(r[0] for r in rows))
    )


def read_salome(name: str, options: ReadOptions) -> Shape:
    """The faces; edges and solid cells are passed over."""
    records = Records(name, mesh_text(name))
    node_count, cell_count = records.counts(2, "the header", MAX_TRIANGLES)[:2]
    nodes = dict(records.node() for _ in range(node_count))
    panels = []
    for _ in range(cell_count):
        _, kind, *corners = records.counts(3, "a cell")
        if kind // 100 == 2:
            if len(corners) != kind % 100:
                raise records.error(f"a cell of type {kind} needs {kind % 100} nodes")
            panels.append(corners[: _CORNERS.get(kind)])
    records.check_end(f"the {cell_count} cells")
    return as_mesh(name, numbered(name, nodes, panels), options)
