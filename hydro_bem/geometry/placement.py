"""Where to put the stations on a mesh: close together where its shape changes."""

import heapq
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from hydro_bem.geometry.stations import bulge_weights, moment_weights

# Slices are taken this far, over the length, from an end or a step.
INSET = 1e-5
_MOST_SAMPLES, _MOST_STATIONS, _LEAST_STATIONS = 600, 160, 20
# What an interval may miss, over the length times the greatest value, of the area,
# waterline breadth and depth, whose relative importance follows.
_SAMPLING_ERROR, _THINNING_ERROR = 3e-5, 4e-5
_VOLUME_ERROR = 1e-3
_IMPORTANCE = np.array([1.0, 0.5, 0.25])

Measure = Callable[[float], tuple[float, float, float]]


def seeds(corners: np.ndarray, stern: float, bow: float) -> np.ndarray:
    """First places to look: denser where faces look fore or aft, and at each step."""
    x, length = corners[:, :, 0].T, bow - stern
    y, z = (corners[:, 1:, axis] - corners[:, :1, axis] for axis in (1, 2))
    facing = np.abs(y[:, 0] * z[:, 1] - y[:, 1] * z[:, 0])
    middle = (x[0] + x[1] + x[2]) / 3
    counts, edges = np.histogram(middle, 512, (stern, bow), weights=facing)
    share = np.append(0, np.cumsum(counts + (counts.mean() or 1) * 2))
    places = np.interp(np.linspace(0, share[-1], 33), share, edges)
    inset = INSET * length
    flat = np.abs(x[0] - x[1]) + np.abs(x[0] - x[2]) < inset
    planes, which = np.unique(np.round(middle[flat] / inset * 4), return_inverse=True)
    sizes = np.bincount(which, facing[flat], planes.size)
    largest = np.argsort(-sizes)[:40]
    steps = planes[largest[sizes[largest] > 1e-4 * facing.sum()]] * inset / 4
    places = np.concatenate([places, steps - inset, steps + inset])
    return np.unique(np.clip(places, stern + 2 * inset, bow - 2 * inset))


def choose_stations(
    measure: Measure, places: np.ndarray, count: int | None
) -> np.ndarray:
    """Sample finely from `places`, then keep `count`, or as few as do the job."""
    length = places[-1] - places[0]
    samples = {float(x): np.array(measure(x)) for x in places}
    greatest = np.max(list(samples.values()), axis=0)
    weights = _IMPORTANCE / np.where(greatest > 0, greatest, np.inf) / length
    queue = [(-np.inf, left, right) for left, right in pairwise(samples)]
    while queue and len(samples) < max(_MOST_SAMPLES, count or 0):
        _, left, right = heapq.heappop(queue)
        if right - left < 3 * INSET * length:
            continue
        middle = (left + right) / 2
        samples[middle] = np.array(measure(middle))
        miss = np.abs(samples[middle] - (samples[left] + samples[right]) / 2)
        error = (miss * weights).max() * (right - left)
        if error > _SAMPLING_ERROR or (count and right - left > length / count):
            heapq.heappush(queue, (-error, left, middle))
            heapq.heappush(queue, (-error, middle, right))
    x = np.array(sorted(samples))
    values = np.array([samples[place] for place in x]) * weights
    volume = np.trapezoid(values[:, 0], x)
    for tolerance in _THINNING_ERROR / 2.0 ** np.arange(1 if count else 4):
        kept = _thinned(x, values, count, tolerance)
        # The hull integrates along curves, which may overshoot a faceted mesh.
        rule = moment_weights(x[kept], bulge_weights(x[kept], values[kept, 0]))[0]
        if abs(rule @ values[kept, 0] - volume) <= _VOLUME_ERROR * volume:
            break
    return x[kept]


def _thinned(
    x: np.ndarray, values: np.ndarray, count: int | None, tolerance: float
) -> list[int]:
    """Drop, one by one, the station whose loss least changes the sampled curves."""
    widest = (x[-1] - x[0]) / min(_LEAST_STATIONS, (count or np.inf) / 2)

    def cost(left: int, right: int) -> float:
        span, part = x[left : right + 1], values[left : right + 1]
        share = (span - span[0])[:, None] / (span[-1] - span[0])
        miss = np.abs(part - part[0] - share * (part[-1] - part[0])).max(axis=1)
        # Among equals the narrowest goes first, which keeps the spacing even.
        width = (span[-1] - span[0]) / widest
        return float(miss[1:] @ np.diff(span) + miss[:-1] @ np.diff(span)) / 2 + (
            width if width > 1 else 1e-6 * width
        )

    kept = list(range(x.size))
    costs = [np.inf, *(cost(i - 1, i + 1) for i in kept[1:-1]), np.inf]
    while len(kept) > (count or 3):
        rank = int(np.argmin(costs))
        if not count and len(kept) <= _MOST_STATIONS and costs[rank] > tolerance:
            break
        del kept[rank], costs[rank]
        for near in {rank - 1, rank} - {0, len(kept) - 1}:
            costs[near] = cost(kept[near - 1], kept[near + 1])
    return kept


def squared_transom(measure: Measure, stern: float, bow: float) -> tuple[float, float]:
    """Where the hull should end aft, and where to slice for that last section.

    A raked transom's sections shrink to nothing within a short way. An upright end
    of the same volume keeps the transom's section, which end terms need.
    """
    reach = 0.006 * (bow - stern)
    first, full, next_ = (measure(stern + s * reach)[0] for s in (0.01, 1, 2))
    if not first < 0.7 * full or full < 0.8 * next_:
        return stern, stern
    areas = [measure(stern + s * reach)[0] for s in (np.arange(8) + 0.5) / 8]
    return stern + reach * (1 - min(float(np.mean(areas)) / full, 1)), stern + reach
