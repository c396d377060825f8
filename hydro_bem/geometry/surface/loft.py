"""A tube's skin, as patches between its chines and its creases."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hydro_bem.geometry.surface.curves import graded, peaks, sampled, turning
from hydro_bem.geometry.surface.outlines import CORNER, REACH, Outline
from hydro_bem.geometry.surface.patches import Patch
from hydro_bem.geometry.surface.tubes import Tube

_COLUMNS = 64
# How strongly panels crowd towards a sharp edge, the waterline and the tube's ends.
_EDGE, _WATERLINE, _END = 1.0, 0.5, 0.8
# A radian of bend draws as many panels as this share of the girth, or of the length.
_BEND_ACROSS, _BEND_ALONG = 0.15, 0.1
# However few the panels, none turns by more radians than these.
_TURN_ACROSS, _TURN_ALONG = 1.4, 0.7
_MOST_CHINES, _MOST_CREASES = 16, 8
_CREASE = 0.35


def loft(tube: Tube, bulge: np.ndarray, symmetric: bool) -> Iterator[Patch]:
    """The patches of a tube. `bulge` is the hull's: see `bulge_weights`."""
    x, stations, outlines = np.array(tube.x), np.array(tube.stations), tube.outlines
    thin = outlines[0].kind == "plate"
    girths = np.array([outline.arc[-1] for outline in outlines])
    weights = np.convolve(np.diff(x), [0.5, 0.5]) * girths
    weights /= weights.sum()
    knots, crowding = _chines(outlines, weights)
    known: dict[tuple, np.ndarray] = {}
    for outline, row in zip(outlines, knots, strict=True):
        if (key := (outline, *row)) not in known:
            known[key] = _ribs(outline, row, crowding)
    ribs = np.array(
        [known[one, *row] for one, row in zip(outlines, knots, strict=True)]
    )
    widths = np.abs(np.diff(ribs, axis=2))
    if symmetric and not thin:
        widths[(ribs.real[..., 1:] == 0) & (ribs.real[..., :-1] == 0)] *= 1e-3
    breadths = weights @ widths.sum(axis=2)
    girth = breadths.sum()
    # Short pieces between corners need more than their share.
    across = girth * (breadths / girth) ** 0.75
    bends = weights @ _bends(ribs)
    spans = list(_spans(x, ribs, widths, _curvature(ribs, stations, bulge)))
    length = sum(demand for _, demand, _ in spans)
    # The flow changes more slowly along a slender body than round it.
    stretch = max(length / girth, 1.0) ** 0.25
    # A tube that is pointed at both ends needs two rows to have any volume.
    least = 2 if len(spans) == 1 and not tube.flat_ends and x.size > 3 else 1
    grids = [
        (grid, along / stretch, max(1 + int(turn / _TURN_ALONG), least))
        for grid, along, turn in spans
    ]
    for end in tube.flat_ends:
        grid, depth = _flat_end(x[end], outlines[end], ribs[end])
        grids.append((grid[:: -1 if end == 0 else 1], depth * stretch, 1))
    for grid, along, rows in grids:
        for piece, bend in enumerate(bends):
            own = grid[:, piece]
            wet = float(np.mean(own[..., 1] > 0)) if symmetric and not thin else 1.0
            demand = along, across[piece] * stretch
            yield Patch(own, demand, (rows, 1 + int(bend / _TURN_ACROSS)), thin, wet)


def _flat_end(x: float, outline: Outline, ribs: np.ndarray) -> tuple[np.ndarray, float]:
    """Rings from the rim inwards, so that they meet the skin's panels; their depth."""
    inward = outline.spine(ribs) - ribs
    rings = ribs + graded(_COLUMNS, _END, 0)[:, None, None] * inward
    return _points(np.full(len(rings), x), rings), float(np.abs(inward).mean())


def _chines(
    outlines: list[Outline], weights: np.ndarray
) -> tuple[np.ndarray, list[float]]:
    """Arc lengths (outline, knot) of the ends and the chines, and how sharp each is.

    A chine is a corner that is found again from station to station. Where it has faded
    it keeps its relative place between its neighbours.
    """
    knots = np.array([[0.0, outline.arc[-1]] for outline in outlines])
    crowding = [_end_crowding(outlines, weights, end) for end in (0, -1)]
    free = [dict(zip(*outline.corners, strict=True)) for outline in outlines]
    for _ in range(3 * _MOST_CHINES):
        seeds = [
            (abs(angle) * weights[index], index, place)
            for index, corners in enumerate(free)
            for place, angle in corners.items()
        ]
        if not seeds or len(crowding) > _MOST_CHINES + 1:
            break
        _, seed, place = max(seeds)
        slot = int(np.searchsorted(knots[seed], place))
        places, angles = _track(
            outlines, free, knots[:, slot - 1 : slot + 1], seed, place
        )
        if weights @ np.abs(angles) > 0.15 * CORNER:
            knots = np.insert(knots, slot, places, axis=1)
            crowding.insert(slot, _crowding(weights @ angles))
    return knots, crowding


def _track(
    outlines: list[Outline],
    free: list[dict[float, float]],
    bounds: np.ndarray,
    seed: int,
    place: float,
) -> tuple[np.ndarray, np.ndarray]:
    """A corner's arc length and angle on each outline; it is taken out of `free`."""
    places, angles = np.zeros((2, len(outlines)))
    places[seed], angles[seed] = place, free[seed].pop(place)
    low, span = bounds[:, 0], bounds[:, 1] - bounds[:, 0]
    for way, stop in ((-1, -1), (1, len(outlines))):
        for index in range(seed + way, stop, way):
            last, outline = index - way, outlines[index]
            share = (places[last] - low[last]) / (span[last] or 1.0)
            places[index] = low[index] + share * span[index]
            near = [
                arc
                for arc, angle in free[index].items()
                if angle * angles[seed] > 0 and 0 < arc - low[index] < span[index]
            ]
            if not near:
                continue
            before = np.interp(places[last], outlines[last].arc, outlines[last].points)
            misses = np.abs(np.interp(near, outline.arc, outline.points) - before)
            misses = np.minimum(misses, np.abs(near - places[index]) + misses / 4)
            if misses.min() < (0.4 if angles[last] else 0.1) * outline.arc[-1]:
                places[index] = near[misses.argmin()]
                angles[index] = free[index].pop(places[index])
    return places, angles


def _crowding(angle: float) -> float:
    """The flow is singular round a convex corner, and slack in a concave one."""
    return _EDGE * float(np.clip(angle / (np.pi / 2), 0, 1))


def _end_crowding(outlines: list[Outline], weights: np.ndarray, end: int) -> float:
    kind = outlines[0].kind.split("-")[end]
    if kind in ("plate", "surface"):
        return _EDGE if kind == "plate" else _WATERLINE
    shares = np.array([0, REACH, 1 - REACH, 1])
    points = np.array([one.at(shares * one.arc[-1]) for one in outlines])
    first, last = points[:, 1] - points[:, 0], points[:, 3] - points[:, 2]
    if kind == "loop":
        return _crowding(weights @ np.angle(first * last.conj()))
    return _crowding(2 * weights @ (np.angle(-last.conj()) if end else np.angle(first)))


def _ribs(outline: Outline, knots: np.ndarray, crowding: list[float]) -> np.ndarray:
    """Points (piece, column) between the knots, closer in bends and at edges."""
    reach = 2 * REACH * outline.arc[-1]
    ribs = []
    for (start, end), ends in zip(pairwise(knots), pairwise(crowding), strict=True):
        arc = start + (end - start) * graded(_COLUMNS, *ends)
        points = outline.at(arc)
        bend = (
            np.abs(turning(points, arc, arc, reach)) * np.gradient(arc) / (reach or 1)
        )
        work = np.cumsum(1 / _COLUMNS + _BEND_ACROSS * (bend[1:] + bend[:-1]) / 2)
        even = np.linspace(0, work[-1], _COLUMNS + 1)
        ribs.append(outline.at(np.interp(even, np.append(0, work), arc)))
    return np.array(ribs)


def _bends(ribs: np.ndarray) -> np.ndarray:
    """How far (station, piece) each rib turns in all, radians."""
    chords = np.diff(ribs[..., ::4], axis=2)
    return np.abs(np.angle(chords[..., 1:] * chords[..., :-1].conj())).sum(axis=2)


def _curvature(ribs: np.ndarray, stations: np.ndarray, bulge: np.ndarray) -> np.ndarray:
    """Each interval's quadratic term, where the tube holds all that it is made of."""
    real = stations >= 0
    weights = np.zeros((stations.size - 1, stations.size))
    for interval in np.flatnonzero(real[:-1] & real[1:]):
        row = bulge[stations[interval]]
        if np.count_nonzero(row[stations[real]]) == np.count_nonzero(row):
            weights[interval, real] = row[stations[real]]
    return np.tensordot(weights, ribs, 1)


def _spans(
    x: np.ndarray, ribs: np.ndarray, widths: np.ndarray, curvature: np.ndarray
) -> Iterator[tuple[np.ndarray, float, float]]:
    """Between creases: points (row, piece, column, xyz), demand for rows, turn."""
    shares = (
        (widths.mean(axis=0) / widths.mean(axis=0).sum()).reshape(-1, 4).sum(axis=1)
    )
    lines = _points(x, ribs[..., 2::4]).reshape(x.size, -1, 3)
    steps = np.sqrt((np.diff(lines, axis=0) ** 2).sum(axis=2) @ shares)
    arc = np.append(0, np.cumsum(steps))
    length, reach = arc[-1], REACH * arc[-1]

    def bend(places: np.ndarray, reach: float) -> np.ndarray:
        before, here, after = (
            sampled(lines, arc, places + d) for d in (-reach, 0, reach)
        )
        first, second = here - before, after - here
        sine = np.linalg.norm(np.cross(first, second), axis=2)
        return np.sqrt(np.arctan2(sine, (first * second).sum(axis=2)) ** 2 @ shares)

    count = 16 * int(np.clip(x.size // 3, 3, 10))
    creases = peaks(arc, bend(arc, reach / 2), _CREASE, 2 * reach)[:_MOST_CREASES]
    for start, end in pairwise(arc[[0, *sorted(creases), -1]]):
        ends = (_END if one in (0, length) else _END / 2 for one in (start, end))
        places = start + (end - start) * graded(count // 2, *ends)
        clear = np.clip(places, start + reach, end - reach)
        turns = bend(clear, reach) * np.gradient(places) / reach
        work = (end - start) / (count // 2) + _BEND_ALONG * length * turns
        work = np.append(0, np.cumsum((work[1:] + work[:-1]) / 2))
        places = np.interp(np.linspace(0, work[-1], count + 1), work, places)
        rows = np.interp(places, arc, x)
        yield _points(rows, _between(x, ribs, curvature, rows)), work[-1], turns.sum()


def _between(
    x: np.ndarray, ribs: np.ndarray, curvature: np.ndarray, rows: np.ndarray
) -> np.ndarray:
    """Ribs at the x of `rows`, which overshoot neither station beside them."""
    low = np.clip(np.searchsorted(x, rows) - 1, 0, x.size - 2)
    parabola = ((rows - x[low]) * (rows - x[low + 1]))[:, None, None]
    curved = sampled(ribs, x, rows) + parabola * curvature[low]
    sides = ribs[low].view(float), ribs[low + 1].view(float)
    return curved.view(float).clip(np.minimum(*sides), np.maximum(*sides)).view(complex)


def _points(x: np.ndarray, ribs: np.ndarray) -> np.ndarray:
    along = np.broadcast_to(x[:, None, None], ribs.shape)
    return np.stack([along, ribs.real, ribs.imag], axis=3)
