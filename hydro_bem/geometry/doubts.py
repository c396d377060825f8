"""Signs that a hull's file was not meant as it was read."""

import math
from collections.abc import Iterator

import numpy as np

from hydro_bem.geometry.hull import Hull
from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.geometry.waterline import SHORTFALL, Shape, Waterline

_LONGEST, _SHORTEST = 600.0, 0.4  # m: beyond the largest ship and the smallest model
_LEAST_SLENDERNESS = 3.0


def shape_doubts(shape: Shape, *, up_given: bool) -> Iterator[str]:
    """Signs of a wrong unit or axis, which may be why the shape cannot be cut."""
    overall = np.ptp(shape.bounds[:, 0])
    if overall > _LONGEST:
        yield (
            f"the hull is {overall:.6g} m long; if the file is in millimetres, give "
            "units mm"
        )
    if overall < _SHORTEST:
        yield (
            f"the hull is only {overall:.3g} m long; check the units and the scale, "
            "which comes on top of any unit that the file names"
        )
    if not up_given and _upside_down(shape):
        yield (
            "the hull seems to be upside down, since its sections narrow upwards; if "
            "the file's z points down give up -z, and otherwise up z"
        )


def doubts(
    shape: Shape, waterline: Waterline, hull: Hull, *, bow_given: bool
) -> Iterator[str]:
    """One message for each other likely mistake."""
    yield from shape.notes
    overall = np.ptp(shape.bounds[:, 0])
    wetted = hull.x[-1] - hull.x[0]
    keel, top = shape.bounds[:, 2]
    doubled = -keel > (top - keel) / 4 and abs(waterline.draft + keel) < -0.03 * keel
    if doubled and waterline.draft != shape.draft:
        yield (
            f"the keel lies at z = {keel:.4g}, so a draft of {waterline.draft:g} "
            "immerses twice that; if the file's waterline is z = 0, leave the draft out"
        )
    if wetted < 0.4 * overall:
        yield (
            f"the draft of {waterline.draft:g} wets only {wetted / overall:.0%} of the "
            "length, perhaps just a dome or a keel; give the waterline's height as the "
            f"draft, between z = {keel:.4g} and {top:.4g}"
        )
    elif wetted < _LEAST_SLENDERNESS * _thickness(hull):
        slenderness = wetted / max(hull.beam, hull.draft)
        yield (
            f"the body is only {slenderness:.2g} times as long as it is "
            f"{'wide' if hull.beam > hull.draft else 'deep'}, too stubby for strip "
            f"theory, which needs about {_LEAST_SLENDERNESS:g} or more; if it is "
            "really slender, check the bow and up axes"
        )
    elif not bow_given and _fuller_forward(hull):
        yield (
            "the bow seems to point aft, since the waterline is fuller at the +x end; "
            "if so give bow -x, and otherwise bow x"
        )
    leaps = np.abs(np.diff(hull.areas)) > hull.areas.max() / 2
    if (leaps & (np.diff(hull.x) > 0.15 * wetted)).any():
        yield (
            f"the shape changes too much between the {hull.x.size} stations for "
            "accurate coefficients; give about 20"
        )
    if (waterline.trim or waterline.heel) and (
        rise := _above_top(shape, waterline, hull)
    ):
        yield (
            f"the water stands up to {rise:.3g} m above the top of the hull, whose "
            "sides were carried straight up to meet it"
        )


def _upside_down(shape: Shape) -> bool:
    """Whether both ends narrow upwards, and no part of the hull flares.

    A bulb or a deckhouse narrows only some of the sections.
    """
    stern, bow = shape.bounds[:, 0]
    tapers = []
    for share in (0.09, 0.31, 0.52, 0.71, 0.91):
        points = shape.points_near(stern + share * (bow - stern))
        reach, height = np.abs(points.real), points.imag
        if reach.any():
            band = 0.15 * np.ptp(height)
            low = reach[height <= height.min() + band].max()
            high = reach[height >= height.max() - band].max()
            tapers.append((low - high) / reach.max())
    return len(tapers) > 1 and min(tapers) > -0.02 and min(tapers[0], tapers[-1]) > 0.1


def _thickness(hull: Hull) -> float:
    """The greater of beam and draft; water between twin hulls counts only in part."""
    solid = max(
        sum(np.ptp(part.real) for part in section.whole_parts)
        for section in hull.sections
        if section
    )
    return max(float(np.clip(solid, hull.beam / 2, hull.beam)), hull.draft)


def _fuller_forward(hull: Hull) -> bool:
    """Ships are broad and shallow aft, and narrow and deep forward."""
    breadth = [section.waterline_beam if section else 0.0 for section in hull.sections]
    inward = np.linspace(0.02, 0.2, 10) * np.ptp(hull.x)
    aft = np.interp(hull.x[0] + inward, hull.x, breadth).sum()
    forward = np.interp(hull.x[-1] - inward, hull.x, breadth).sum()
    if forward <= 1.1 * aft or hull.volume <= 0:
        return False
    if breadth[-1] > 0.4 * max(breadth) and breadth[0] < 0.05 * max(breadth):
        # A transom leads and a stem trails.
        return True
    state = hydrostatics(hull)
    lead = state.center_of_flotation[0] - state.center_of_buoyancy[0]
    return bool(lead > 0.003 * hull.length)


def _above_top(shape: Shape, waterline: Waterline, hull: Hull) -> float:
    """How far the wetted sides reach above the shape, or 0 if hardly at all."""
    lean = math.sin(math.radians(waterline.heel))
    heights = [
        waterline.height(x) - lean * y
        for x, section in zip(hull.x, hull.sections, strict=True)
        for y in (section.waterline if section else ())
    ]
    keel, top = shape.bounds[:, 2]
    rise = float(np.max(heights, initial=top) - top)
    return rise if rise > 2 * SHORTFALL * (top - keel) else 0.0
