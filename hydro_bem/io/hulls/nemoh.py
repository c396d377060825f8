"""Nemoh's meshes, .dat or .mar: z = 0 in the waterline."""

import numpy as np

from hydro_bem.geometry.triangles import mirrored
from hydro_bem.geometry.waterline import Shape
from hydro_bem.io.hulls.faces import as_mesh, mesh_text, triangles
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.records import Records


def is_nemoh(records: Records) -> bool:
    """Whether a file starts with 2, a symmetry flag and a numbered vertex."""
    filled = [index for index in range(10) if records.words(index)]
    return (
        len(filled) > 1
        and records.words(filled[0])[:2] in (["2", "0"], ["2", "1"])
        and records.leading_numbers(filled[0]) == 2
        and records.leading_numbers(filled[1]) == 4
    )


def read_nemoh(name: str, options: ReadOptions) -> Shape:
    """Vertices count in file order, whatever their id."""
    records = Records(name, mesh_text(name))
    flag = records.numbers(2, "the header, 2 and a symmetry flag")[1]
    points, panels = [], []
    while (row := records.numbers(4, "a vertex, or the closing row of zeros"))[0]:
        points.append(row[1:])
    while (row := records.numbers(4, "a panel, or the closing row of zeros"))[0]:
        if not all(index == int(index) and 1 <= index <= len(points) for index in row):
            raise records.error(
                f"a panel needs four vertex numbers from 1 to {len(points)}; correct it"
            )
        panels.append(row - 1)
    corners = triangles(name, np.array(points), [np.array(panels, dtype=int)])
    return as_mesh(
        name, mirrored(corners, "y" if flag == 1 else ""), options, draft=0.0
    )
