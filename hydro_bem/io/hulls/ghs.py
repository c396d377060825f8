"""GHS geometry, .gf: feet, x aft, y to starboard and z up."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.hull import MAX_STATIONS
from hydro_bem.geometry.lines import Lines
from hydro_bem.geometry.offsets import listed_station, parted
from hydro_bem.geometry.section import MAX_POINTS
from hydro_bem.geometry.waterline import Shape
from hydro_bem.io.hulls.faces import as_mesh
from hydro_bem.io.hulls.options import ReadOptions
from hydro_bem.io.hulls.records import Records
from hydro_bem.io.text.decoding import read_text

Sections = list[tuple[float, np.ndarray]]
_DISPLACER = 1


@dataclass(frozen=True)
class _Component:
    """A shape in place. Side 0 is a half to be mirrored, and −1 an image."""

    side: float
    effectiveness: float
    shift: np.ndarray
    sections: Sections

    def bodies(self) -> list["_Component"]:
        """Itself, or twin hulls if its half is closed off the centre."""
        twins = all(p[0] == p[-1] and p.real.min() > 0 for _, p in self.sections)
        if self.side == 0 and twins:
            return [replace(self, side=side) for side in (1, -1)]
        return [self]

    def loops(self) -> Sections:
        """Closed contours of both sides, in the file's axes."""
        loops = []
        for x, points in self.sections:
            image = -points.conj()
            loop = np.append(points, image[::-1]) if self.side == 0 else points
            loop = (image if self.side < 0 else loop) + complex(*self.shift[1:])
            loops.append((x + self.shift[0], np.append(loop, loop[0])))
        return loops


def read_ghs(name: str, options: ReadOptions) -> Shape:
    """The displacing parts: as lines if they are one component, else as triangles."""
    metres = options.metres(name, "ft")
    components = _displacers(Records(name, read_text(name), decimal_commas=False))
    if reduced := [key for key, item in components.items() if item.effectiveness < 0.9]:
        warn(
            f"{name}: the components {', '.join(reduced)} deduct volume or flood, and "
            "were left out; the hull is taken as their outer envelope"
        )
    solids = [
        body
        for key, item in components.items()
        if key not in reduced
        for body in item.bodies()
    ]
    if not solids:
        raise HydroBemError(
            f"{name}: no part displaces water; include the hull, as type 1"
        )
    if len(solids) > 1:
        lofts = [_lofted(solid.loops()) for solid in solids]
        whole = replace(options, mirror=options.mirror or "none")
        return as_mesh(name, np.concatenate(lofts) * [-1, -1, 1], whole, unit="ft")
    stations = [
        listed_station(0.0 - x * metres, -loop.conj() * metres, f"{x:g} ft aft")
        for x, loop in solids[0].loops()
    ]
    return options.turned(Lines(name, parted(stations)))


def _displacers(records: Records) -> dict[str, _Component]:
    shapes: dict[str, Sections] = {}
    components: dict[str, _Component] = {}
    used: dict[str, _Component] = {}
    has_parts = False
    while (marker := records.next_words("the closing line, ****")) != ["****"]:
        if marker == ["*"]:
            key = _name(records)
            shapes[key] = _sections(records)
        elif marker == ["**"]:
            key = _name(records)
            side, effectiveness = (records.numbers(1, "a component")[0] for _ in "12")
            shift = records.numbers(3, "a component's shift")
            sections = shapes[_known(records, shapes)]
            components[key] = _Component(side, effectiveness, shift, sections)
        elif marker == ["***"]:
            has_parts = True
            # The name, and the fluid's, which may be blank.
            records.line += 2
            kind = records.numbers(1, "a part's type")[0]
            records.numbers(1, "a part's specific gravity")
            records.numbers(3, "a part's reference point")
            for _ in range(records.next_count("a part's count of components", 10_000)):
                key = _known(records, components)
                if kind == _DISPLACER:
                    used[key] = components[key]
    return used if has_parts else components


def _name(records: Records) -> str:
    return " ".join(records.next_words("a name")).upper()


def _known(records: Records, defined: dict) -> str:
    key = _name(records)
    if key not in defined:
        raise records.error(f"{key[:40]} is not defined above; export the file again")
    return key


def _sections(records: Records) -> Sections:
    sections = []
    for _ in range(records.next_count("a shape's count of sections", MAX_STATIONS)):
        words = [*records.next_words("a section"), ""]
        x = records.number(words[0], "a section's x")
        count = records.count(words[1], "a section's count of points", MAX_POINTS // 2)
        points = [complex(*records.numbers(2, "a point")) for _ in range(count)]
        if points:
            sections.append((x, np.array(points)))
    if len(sections) < 2:
        raise records.error("a shape needs two sections or more; export the file again")
    return sections


def _lofted(loops: Sections) -> np.ndarray:
    """Triangles between successive loops, which are followed by share of girth."""
    faces = []
    for (x, one), (next_x, other) in pairwise(loops):
        nearest = int(np.abs(other[:-1] - one[0]).argmin())
        other = np.append(other[nearest:-1], other[: nearest + 1])
        shares = np.append(_shares(one, other), _shares(other, one))
        advances_one = np.argsort(shares, kind="stable") < one.size - 1
        here = np.append(0, np.cumsum(advances_one))
        there = np.arange(here.size) - here
        near = np.column_stack([np.full(one.size, x), one.real, one.imag])[here]
        far = np.column_stack([np.full(other.size, next_x), other.real, other.imag])[
            there
        ]
        third = np.where(advances_one[:, None], near[1:], far[1:])
        faces.append(np.stack([near[:-1], far[:-1], third], axis=1))
    return np.concatenate(faces)


def _shares(loop: np.ndarray, neighbour: np.ndarray) -> np.ndarray:
    """How far round its loop the middle of each side lies.

    Loops with as many points as each other are taken to match point by point.
    """
    sides = np.abs(np.diff(loop))
    if loop.size == neighbour.size or not sides.any():
        sides = np.ones(sides.size)
    return (np.cumsum(sides) - sides / 2) / sides.sum()
