"""A hull as a soup of triangles, and its slicing into sections."""

import cmath
import math
from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry import placement
from hydro_bem.geometry.hull import Hull
from hydro_bem.geometry.linework import close_gaps, curves_at
from hydro_bem.geometry.pockets import holds_sea
from hydro_bem.geometry.regions import Region, to_section, wetted_region
from hydro_bem.geometry.section import Section
from hydro_bem.geometry.triangles import crossings
from hydro_bem.geometry.waterline import SHORTFALL, FloodedError, Waterline, dry_hull

# Cracks up to this share of the sections' size are closed without a word.
_CRACK = 0.02


@dataclass(frozen=True)
class _Plan:
    """Stations, the x at which each is sliced, and whether the sides are alike."""

    x: np.ndarray
    slices: np.ndarray
    symmetric: bool


class Mesh:
    """Triangles (face, corner, xyz) in metres, x forward and z up, wound any way.

    Args:
        draft: Height of the waterline, if the format fixes one.
        stations: How many stations to give the hull; by default as many as it needs.
    """

    def __init__(
        self,
        name: str,
        corners: np.ndarray,
        draft: float | None = None,
        stations: int | None = None,
    ) -> None:
        self.name, self.corners = name, corners
        self.draft, self.stations = draft, stations
        first, second, third = corners.transpose(1, 2, 0)
        self._least = np.minimum(np.minimum(first, second), third, order="C")
        self._greatest = np.maximum(np.maximum(first, second), third, order="C")
        self.bounds = np.array([self._least.min(axis=1), self._greatest.max(axis=1)])
        self.pivot = float(self.bounds[:, 0].mean())
        self.notes: tuple[str, ...] = ()
        length, beam, depth = np.ptp(self.bounds, axis=0)
        if length == 0 or depth == 0:
            raise HydroBemError(f"{name}: the mesh is flat; export the whole hull")
        # Masts must not set the scale of what counts as small, nor a twin hull's span.
        self._size = float(min(max(beam, depth), 3 * (min(beam, depth) or depth)))
        self._first, self._last = (
            self._bin(self._least[0]),
            self._bin(self._greatest[0]),
        )
        self._curves: dict[float, np.ndarray] = {}
        self._plan: _Plan | None = None

    def curves(self, x: float) -> np.ndarray:
        """Line strings (y, z) in which the plane at `x` cuts the whole mesh."""
        if x not in self._curves:
            plane, faces = x, self._faces_at(x)
            if not faces.size:
                plane = self._beside_crack(x)
                faces = self._faces_at(plane)
            self._curves[x] = curves_at(self.corners[faces], plane, self._size)
        return self._curves[x]

    def outlines_near(self, x: float) -> list[np.ndarray]:
        """Curves y + iz of the slice at `x`."""
        return [shapely.get_coordinates(curve) @ [1, 1j] for curve in self.curves(x)]

    def fitted(self, waterline: Waterline | None) -> Self:
        """The mesh with stations that suit a waterline, or roughly suit any."""
        mesh = copy(self)
        if waterline is None:
            x = np.linspace(self.bounds[0, 0], self.bounds[1, 0], 43)[1:-1]
            mesh._plan = _Plan(x, x, False)
            return mesh
        sampled: dict[float, tuple[Region, float]] = {}

        def measure(x: float) -> tuple[float, float, float]:
            sampled[x] = self._region(x, waterline)
            return sampled[x][0].measures

        wet, stern, bow = self._wetted(waterline)
        stern, first = placement.squared_transom(measure, stern, bow)
        slices = placement.choose_stations(
            measure, placement.seeds(wet, first, bow), self.stations
        )
        x = np.concatenate([[stern], slices[1:-1], [bow]])
        regions = tuple(sampled[place][0] for place in slices)
        mesh._plan = _Plan(x, slices, not waterline.heel and _sides_alike(x, regions))
        mesh.notes = self._faults(sampled)
        return mesh

    def cut(self, waterline: Waterline) -> Hull:
        """The part under water, at the stations of `fitted`."""
        if self._plan is None:
            return self.fitted(waterline).cut(waterline)
        symmetric = self._plan.symmetric and not waterline.heel
        known: dict[tuple, Section] = {}
        sections = []
        for x in self._plan.slices.tolist():
            try:
                section = to_section(
                    self._region(x, waterline)[0], self._size, symmetric
                )
            except FloodedError:
                raise
            except HydroBemError as error:
                raise HydroBemError(
                    f"{self.name}, slice at x = {x:.6g}: {error}"
                ) from None
            if section:
                key = tuple(part.tobytes() for part in section.parts)
                section = known.setdefault(key, section)
            sections.append(section)
        if not known:
            raise dry_hull(self, waterline)
        return Hull(self._plan.x, sections, name=self.name)

    def _bin(self, x: np.ndarray) -> np.ndarray:
        """Position along the mesh in one byte, by which faces are quickly sifted."""
        stern, bow = self.bounds[:, 0]
        return ((x - stern) * (255 / (bow - stern))).astype(np.uint8)

    def _faces_at(self, x: float) -> np.ndarray:
        here = self._bin(np.array(x))
        near = np.flatnonzero((self._first <= here) & (self._last >= here))
        return near[(self._least[0, near] <= x) & (self._greatest[0, near] > x)]

    def _beside_crack(self, x: float) -> float:
        """Where to slice instead, if `x` falls in a crack that runs right round."""
        aft = self._greatest[0].max(where=self._greatest[0] <= x, initial=-np.inf)
        ahead = self._least[0].min(where=self._least[0] > x, initial=np.inf)
        if ahead - aft > _CRACK * self._size:
            return x
        return float(max(aft - (ahead - aft), self.bounds[0, 0]))

    def _wetted(self, waterline: Waterline) -> tuple[np.ndarray, float, float]:
        """The triangles that reach under water, and the least and greatest x there."""
        x, y, z = self.corners.transpose(2, 0, 1)
        level = z - waterline.height(x) + math.tan(math.radians(waterline.heel)) * y
        # A face that lies in the surface, as a lid does, is not wetted.
        level += 1e-6 * self._size
        under = level <= 0
        wet = under[:, 0] | under[:, 1] | under[:, 2]
        if not wet.any():
            raise dry_hull(self, waterline)
        partly = wet & ~(under[:, 0] & under[:, 1] & under[:, 2])
        reached = np.append(
            x[under], crossings(self.corners[partly], level[partly])[:, 0]
        )
        if np.ptp(reached) == 0:
            raise dry_hull(self, waterline)
        return self.corners[wet], float(reached.min()), float(reached.max())

    def _region(self, x: float, waterline: Waterline) -> tuple[Region, float]:
        """The body under water at `x`, and the width of the widest hole spanned."""
        curves = self._lifted(self.curves(x), waterline.draft)
        keel, top = self.bounds[:, 2]
        height = float(waterline.height(x))
        level = min(waterline.draft, height)
        reach = level - SHORTFALL * (min(level, top) - keel)
        sky = max(top, height) + 6 * np.ptp(self.bounds[:, 1]) + self._size
        closed = close_gaps(curves, _CRACK * self._size, reach, sky)
        widths = np.hypot(*(closed.wide_gaps[:, 1] - closed.wide_gaps[:, 0]).T)
        if widths.max(initial=0) > 5 * _CRACK * self._size:
            self._check_open_top(x, curves, closed.wide_gaps[widths.argmax()])
        turn = cmath.exp(-1j * math.radians(waterline.heel))
        immersed = shapely.transform(
            closed.curves, lambda p: waterline.immerse(p.view(complex), x).view(float)
        )

        def is_sea(pocket: np.ndarray, shell: np.ndarray) -> bool:
            inside, around = (points * turn + 1j * height for points in (pocket, shell))
            return holds_sea(self.corners, x, inside, around, _CRACK * self._size)

        region = wetted_region(immersed, self._size, is_sea)
        return region, float(widths.max(initial=0))

    def _lifted(self, curves: np.ndarray, draft: float) -> np.ndarray:
        """Lift to the waterline a top, open or with a lid, that just falls short."""
        keel, top = self.bounds[:, 2]
        slack = SHORTFALL * (top - keel)
        if not -slack / 5 < draft - top < slack:
            return curves

        def lift(points: np.ndarray) -> np.ndarray:
            z = points[:, 1]
            z[(z > top - slack / 5) & (z < draft)] = draft
            return points

        return shapely.transform(curves, lift)

    def _check_open_top(self, x: float, curves: np.ndarray, gap: np.ndarray) -> None:
        top = shapely.total_bounds(curves)[3]
        if gap[:, 1].min() > top - _CRACK * self._size:
            raise FloodedError(
                f"{self.name}, slice at x = {x:.6g}: the mesh is open at its top, "
                f"z = {top:.6g}, which is under water; the draft is the waterline's "
                "height in the file's own z, so lower it, or check the up axis"
            )

    def _faults(self, sampled: dict[float, tuple[Region, float]]) -> tuple[str, ...]:
        """Refuse a mesh that encloses nothing, and describe what had to be mended."""
        x = np.array(sorted(sampled))
        regions, holes = zip(*(sampled[place] for place in x), strict=True)
        stray = np.array([region.stray for region in regions])
        girth = np.array([region.body.length for region in regions])
        place = f"x = {x[stray.argmax()]:.6g}"
        if np.trapezoid(stray, x) > 0.2 * np.trapezoid(girth, x):
            raise HydroBemError(
                f"{self.name}, slice at {place}: the wetted faces enclose nothing; if "
                "the mesh is half a hull, give mirror y, which mirrors it where it is "
                "open, and otherwise check the up axis and close the mesh"
            )
        notes = []
        if stray.max() > 0.1 * self._size:
            notes.append(f"loose faces near {place} enclose nothing and were left out")
        if np.trapezoid(holes, x) > (_CRACK * self._size) ** 2:
            notes.append(
                f"the mesh has holes under water, up to {max(holes):.3g} m wide at "
                f"x = {x[np.argmax(holes)]:.6g}, which were closed with straight lines"
            )
        ducts = [
            shapely.get_num_interior_rings(shapely.get_parts(r.body)) for r in regions
        ]
        if filled := [
            place for place, count in zip(x, ducts, strict=True) if count.any()
        ]:
            notes.append(
                f"the hull surrounds sea water at x = {filled[0]:.6g}, which counts "
                "as part of the body; leave out ducts and braces to avoid that"
            )
        return tuple(notes)


def _sides_alike(x: np.ndarray, regions: tuple[Region, ...]) -> bool:
    """Whether port and starboard differ by no more than their faceting would."""
    unmatched, surplus = np.trapezoid([r.lopsidedness() for r in regions], x, axis=0)
    volume = np.trapezoid([region.body.area for region in regions], x)
    return bool(unmatched <= 5e-3 * volume and abs(surplus) <= 2e-3 * volume)
