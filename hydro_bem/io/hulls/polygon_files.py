"""OBJ and OFF. meshio misreads or refuses valid files of both formats."""

from collections.abc import Iterator

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.waterline import Shape
from hydro_bem.io.hulls.faces import as_mesh, check_count, gathered, mesh_text
from hydro_bem.io.hulls.options import ReadOptions


def read_obj(name: str, options: ReadOptions) -> Shape:
    """The v and f records; an index below zero counts backwards."""
    text = mesh_text(name)
    check_count(name, text.count("\nf "))
    points, faces = [], []
    for line, words in _records(text.replace("\\\n", " ")):
        try:
            if words[0] in ("v", "V"):
                points.append(_point(words[1:]))
            elif words[0] in ("f", "F"):
                indices = (int(word.partition("/")[0]) for word in words[1:])
                faces.append([i + len(points) if i < 0 else i - 1 for i in indices])
        except ValueError:
            raise _damaged(name, line) from None
    return as_mesh(name, gathered(name, np.array(points), faces), options)


def read_off(name: str, options: ReadOptions) -> Shape:
    """A header, vertices and faces of any number of corners."""
    records, line = _records(mesh_text(name)), 1
    try:
        line, words = next(records)
        if words[0].upper().endswith("OFF"):
            line, words = (line, words[1:]) if words[1:] else next(records)
        vertex_count, face_count = int(words[0]), int(words[1])
        check_count(name, face_count)
        points, faces = [], []
        for _ in range(vertex_count):
            line, words = next(records)
            points.append(_point(words))
        for _ in range(face_count):
            line, words = next(records)
            faces.append([int(words[1 + corner]) for corner in range(int(words[0]))])
    except HydroBemError:
        raise
    except (ValueError, IndexError, StopIteration):
        raise _damaged(name, line) from None
    return as_mesh(name, gathered(name, np.array(points), faces), options)


def _records(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(text.split("\n"), 1):
        if words := line.partition("#")[0].split():
            yield number, words


def _point(words: list[str]) -> tuple[float, float, float]:
    # A colour or a weight may follow.
    x, y, z = (float(word.replace(",", ".")) for word in words[:3])
    return x, y, z


def _damaged(name: str, line: int) -> HydroBemError:
    return HydroBemError(
        f"{name}, line {line}: the record is incomplete, holds something other than "
        "numbers, or ends a file that was cut short; export the mesh again"
    )
