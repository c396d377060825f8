import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hydro_bem as hb
from hydro_bem.geometry import parametric
from tests.hulls import shapes
from tests.hulls.conftest import MESHES


def test_box():
    state = hb.hydrostatics(parametric.barge(40, 8, 2))
    assert state.center_of_buoyancy == approx([0, 0, -1], abs=1e-12)
    assert state.wetted_surface == approx(40 * 12 + 2 * 16)
    assert state.transverse_metacenter == approx(-1 + 8**2 / 24)
    assert state.longitudinal_metacenter == approx(-1 + 40**2 / 24)
    assert state.block_coefficient == state.prismatic_coefficient == approx(1)
    assert state.midship_coefficient == approx(state.waterplane_coefficient)


def test_half_immersed_spheroid():
    state = hb.hydrostatics(parametric.spheroid(8, 2))
    eccentricity = math.sqrt(15) / 4
    surface = math.pi * (1 + 4 * math.asin(eccentricity) / eccentricity)
    assert state.wetted_surface == approx(surface, rel=1e-3)
    assert state.center_of_buoyancy[2] == approx(-3 / 8, rel=1e-3)
    assert state.transverse_metacenter == approx(0, abs=1e-3)


def test_skewed_waterplane_has_its_centre_and_product():
    x = np.linspace(10, 30, 201)
    sides = [np.array([-1, -1, 1, 1]) + 0.1 * place for place in x]
    hull = hb.Hull(x, [hb.Section.whole(y, [0, -1, -1, 0]) for y in sides])
    state, along = hb.hydrostatics(hull), 2 * 20**3 / 12
    assert state.center_of_flotation == approx([20, 2, 0])
    assert state.center_of_buoyancy == approx([20, 2, -0.5])
    assert state.product_of_inertia == approx(0.1 * along)
    assert state.transverse_inertia == approx(20 * 8 / 12 + 0.01 * along, rel=1e-4)


@given(st.floats(-2, 2), st.floats(-20, 20))
def test_inclined_box_follows_the_wall_sided_formulas(trim, heel):
    hull = hb.load_hull("barge", 6, trim=trim, heel=heel)
    x, y, z = hb.hydrostatics(hull).center_of_buoyancy
    pitch, roll = math.tan(math.radians(trim)), math.tan(math.radians(heel))
    upright = complex(y, z) * np.exp(-1j * math.radians(heel))
    assert hull.volume == approx(12000)
    assert x == approx(100**2 / 72 * pitch, abs=1e-6)
    assert upright.real == approx(-(20**2) / 72 * roll, abs=1e-6)


@pytest.mark.parametrize("kind", ["lines", "mesh"])
def test_floating_box_finds_draft_trim_and_heel(load, kind):
    loading = {"displacement": 12000e3, "rho": 1000, "center_of_gravity": (1, -0.3, 5)}
    if kind == "lines":
        water = hb.load_hull("barge", **loading).waterline
    else:
        faces = shapes.box((-50, 50), (-10, 10), (0, 12))
        water = load("box.stl", shapes.binary_stl(faces), **loading).waterline
    slopes = np.tan(np.radians([water.trim, water.heel]))
    radii = np.array([100, 20]) ** 2 / 72
    buoyancy = 3 + radii @ slopes**2 / 2
    assert water.draft == approx(6, rel=1e-4)
    assert slopes * (radii + buoyancy - 5) == approx([1, 0.3], rel=4e-3)


@pytest.mark.parametrize("name", ["trawler.csv", "trawler.stl"])
def test_floating_recovers_a_known_draft(name):
    known = hb.load_hull(MESHES / name, 2.2)
    center = (hb.hydrostatics(known).center_of_buoyancy[0], 0, 2)
    hull = hb.load_hull(
        MESHES / name, displacement=1025 * known.volume, center_of_gravity=center
    )
    assert hull.volume == approx(known.volume, rel=2e-5)
    assert (hull.waterline.draft, hull.waterline.trim) == approx((2.2, 0), abs=0.02)
    assert hull.symmetric


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("spheroid", {"displacement": 10}, "sinks; it displaces at most 0.00818"),
        (MESHES / "trawler.csv", {"displacement": 1e6}, "sinks"),
        ("barge", {"displacement": 1e7, "center_of_gravity": (60, 0, 1)}, "no balance"),
        ("barge", {"displacement": 1e7, "draft": 3}, "only one"),
        ("barge", {"center_of_gravity": (0, 0, 1)}, "needs a displacement"),
        ("barge", {"displacement": -1}, "above zero"),
        ("barge", {"trim": 40}, "within ±15"),
        ("barge", {"up": "x", "bow": "-x"}, "two different axes"),
        ("barge", {"stations": 20}, "does not apply"),
    ],
)
def test_impossible_loading(source, options, message):
    with pytest.raises(hb.HydroBemError, match=message):
        hb.load_hull(source, **options)


def test_a_wetted_mesh_floats_at_its_full_displacement(load):
    faces = shapes.box((0, 41), z=(-1, 0), without=["z1"])
    keel = shapes.box((10.0, 10.7), z=(-9, -1))
    content = shapes.binary_stl(np.concatenate([faces, keel]))
    hull = load("a.stl", content, displacement=1025 * (164 + 0.7 * 4 * 8), bow="x")
    assert hull.waterline.draft == approx(0, abs=1e-3)


def test_unstable_loading_warns():
    with pytest.warns(hb.HydroBemWarning, match="unstable"):
        hb.load_hull("barge", displacement=1e7, center_of_gravity=(0, 0, 15))
