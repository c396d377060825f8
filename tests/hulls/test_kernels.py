"""The slicing kernels against shapely and plain Python."""

import subprocess
import sys

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hydro_bem as hb
from hydro_bem.geometry import mesh, regions
from hydro_bem.geometry.triangles import crossings
from hydro_bem.geometry.waterline import Waterline
from hydro_bem.io.hulls.faces import gathered, keyed_rows
from hydro_bem_kernels.contours.slicing.contacts import TANGLED
from hydro_bem_kernels.contours.slicing.curves import chained, linked
from hydro_bem_kernels.contours.slicing.rings import wetted_rings
from hydro_bem_kernels.contours.slicing.thinning import thinned
from tests.hulls import shapes

SEEDS = st.integers(0, 2**31)


def lumps(seed):
    """Up to three closed, lumpy bodies, which may overlap, nest or lie apart."""
    random, bodies = np.random.default_rng(seed), []
    for _ in range(random.integers(1, 4)):
        angles = np.arange(12) * np.pi / 6
        ring = random.uniform(0.6, 1.4, (6, 12)) * np.exp(1j * angles)
        ring *= np.array([0, 1, 1, 1, 1, 0])[:, None] * random.uniform(0.3, 2)
        ring += complex(random.uniform(-2, 2), random.uniform(-2, 0))
        x = np.sort(random.uniform(0, 20, 6))[:, None]
        grid = np.stack(np.broadcast_arrays(x, ring.real, ring.imag), axis=-1)
        bodies.append(shapes.halved(shapes.quads(np.hstack([grid, grid[:, :1]]))))
    return np.concatenate(bodies)


def distance(one, other):
    lines = [
        shapely.MultiLineString([np.c_[c.real, c.imag] for c in curves])
        for curves in (one, other)
    ]
    return shapely.hausdorff_distance(*lines)


@given(SEEDS)
def test_curves_are_those_that_shapely_merges(seed):
    corners = lumps(seed)
    x = corners[:, :, 0].mean(axis=1)[seed % len(corners)]
    ends = crossings(corners, corners[:, :, 0] - x)[:, 1:].reshape(-1, 2, 2)
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(ends)))
    expected = [shapely.get_coordinates(line) @ [1, 1j] for line in merged]
    doubled = np.concatenate([corners, corners[::3, ::-1]])
    found = mesh.Mesh("lumps", doubled).outlines_near(x)
    assert len(found) == len(expected)
    assert distance(found, expected) < 3e-4


@given(SEEDS, st.integers(2, 300), st.sampled_from([0.01, 0.3, 3]))
def test_curves_keep_the_points_that_shapely_keeps(seed, count, detail):
    steps = np.random.default_rng(seed).normal(size=(count, 2))
    points = steps.cumsum(axis=0) @ [1, 1j]
    found, _ = chained(*linked(points.repeat(2)[1:-1]), detail)
    line = shapely.LineString(np.c_[points.real, points.imag])
    expected = shapely.get_coordinates(line.simplify(detail, preserve_topology=False))
    assert found.tolist() == (expected @ [1, 1j]).tolist()


@settings(max_examples=200)
@given(SEEDS, st.integers(3, 70))
def test_a_ring_is_tangled_wherever_two_of_its_sides_cross(seed, count):
    random = np.random.default_rng(seed)
    turns = np.exp(2j * np.pi * np.arange(count) / count)
    points = random.uniform(0.9, 1, count) * turns - 5j
    points[random.integers(count)] += random.normal(size=2) @ [1, 1j]
    ring = np.append(points, points[0])
    state, *_ = wetted_rings(ring, np.array([0, ring.size]), 0.0, 0.0, 2.0**-40, 0.0)
    simple = shapely.LinearRing(np.c_[ring.real, ring.imag]).is_simple
    assert (state != TANGLED) == simple


@given(SEEDS)
def test_polygons_of_mixed_sizes_are_covered_exactly(seed):
    random, points, faces, area = np.random.default_rng(seed), [], [], 0
    for count in random.integers(5, 10, 8):
        turns = np.exp(2j * np.pi * np.arange(count) / count)
        star = random.uniform(0.2, 1, count) * turns
        axes = np.linalg.qr(random.normal(size=(3, 2)))[0].T
        faces.append(list(range(len(points), len(points) + count)))
        points += list(np.c_[star.real, star.imag] @ axes + random.normal(size=3))
        area += (star.conj() * np.roll(star, -1)).imag.sum() / 2
    corners = gathered("stars", np.array(points), faces)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    assert len(corners) == len(points) - 2 * len(faces)
    assert np.linalg.norm(normals, axis=1).sum() / 2 == approx(area)


@settings(max_examples=8)
@given(SEEDS, st.booleans(), st.floats(-2, 2))
def test_sections_are_those_that_shapely_fills(seed, symmetric, trim):
    corners = shapes.both_sides(lumps(seed)) if symmetric else lumps(seed)
    body, water = mesh.Mesh("lumps", corners), Waterline(-0.5, trim, pivot=10)
    for x in np.linspace(*body.bounds[:, 0], 12)[1:-1]:
        fast = body._region(x, water)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(mesh, "plain_region", lambda *_: None)
            slow = body._region(x, water)
        assert fast.measures == approx(slow.measures, abs=2e-5)
        found, expected = (regions.to_section(r, 4, symmetric) for r in (fast, slow))
        assert (found is None) == (expected is None)
        if found:
            assert len(found.parts) == len(expected.parts)
            assert found.area == approx(expected.area, rel=1e-3)
            assert distance(found.parts, expected.parts) < 3e-3


@given(SEEDS)
def test_lopsidedness_is_the_area_without_an_image(seed):
    body = mesh.Mesh("lumps", lumps(seed))
    region = body._region(np.median(body.corners[:, :, 0]) + 1e-3, Waterline(0))
    figure = region.body
    image = shapely.transform(figure, lambda points: points * [-1, 1])
    surplus = 2 * (figure & shapely.box(0, -9, 9, 9)).area - figure.area
    expected = (figure - image).area, surplus
    assert region.lopsidedness() == approx(expected, abs=1e-9)


@given(SEEDS, st.integers(3, 12))
def test_thinning_drops_the_cheapest_station_each_time(seed, count):
    random = np.random.default_rng(seed)
    x, values = np.sort(random.random(20)), random.random((20, 3))

    def cost(left, right):
        span, part = x[left : right + 1], values[left : right + 1].T
        lines = [np.interp(span, span[[0, -1]], curve[[0, -1]]) for curve in part]
        return np.trapezoid(np.abs(part - lines).max(axis=0), span)

    kept = list(range(20))
    while len(kept) > count:
        del kept[1 + np.argmin(list(map(cost, kept, kept[2:])))]
    assert thinned(x, values, count, count, 1e9, 0.0).tolist() == kept


@given(
    st.lists(
        st.floats(-1e9, 1e9).filter(lambda v: abs(v) > 1e-7), min_size=3, max_size=3
    ),
    st.sampled_from(["{:.6f}", "{:+.8E}", "{:.12g}", "{!r}", "{:.25f}"]),
)
def test_numbers_are_read_as_python_reads_them(values, form):
    words = [form.format(value) for value in values]
    text = f"vn 1 2 3\n# v 1\n\t V  {' '.join(words)} 0.5 # colour\nv 1,5 1d2 x"
    points, counts, lines = next(keyed_rows(text, v=3))
    exact = form not in ("{!r}", "{:.25f}")
    expected = [*map(float, words), 1.5, 100, np.nan]
    assert points == approx(expected, rel=0 if exact else 5e-16, abs=0, nan_ok=True)
    assert (counts.tolist(), lines.tolist()) == ([3, 3], [3, 4])


@pytest.mark.parametrize(
    ("name", "options"),
    [("hulls/KCS.obj", {"bow": "-x"}), ("tanker/tanker.gdf", {})],
)
def test_real_ships_keep_their_stations(shared_data, monkeypatch, name, options):
    fast = hb.load_hull(shared_data / name, **options)
    monkeypatch.setattr(mesh, "plain_region", lambda *_: None)
    slow = hb.load_hull(shared_data / name, **options)
    assert fast.x == approx(slow.x)
    assert fast.areas == approx(slow.areas, abs=3e-4 * slow.areas.max())


def test_a_built_in_hull_needs_neither_the_kernels_nor_shapely():
    script = "import sys, hydro_bem as hb; hb.load_hull('wigley3'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert "contours.crossing" in loaded
    assert "contours.slicing" not in loaded
    assert "shapely" not in loaded
