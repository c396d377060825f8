"""GHS geometry, as its vendor defines it."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hydro_bem as hb
from hydro_bem.geometry.solids import Solid
from tests.hulls.conftest import SAMPLES

FOOT = 0.3048


def ghs(*components):
    """A file of boxes: each is (side, effectiveness, shift, type of its part)."""
    section = "3\n0,0\n10,0,K\n10,12\n"
    text = f"Barge\n\\a comment\nP:M\n*\nBOX\n2\n-10,{section}90,{section}0,0,0\n"
    for index, (side, share, shift, kind) in enumerate(components):
        text += f"**\nC{index}.C\n{side}\n{share}\n{shift}\nBOX\n"
        text += f"***\nP{index}\\hull\nSEA WATER\n{kind}\n1.025\n0,0,0\n1\nC{index}.C\n"
    return text + "*CRT\n1,vent\n0,0,9\n****\n"


def test_it_is_in_feet_with_x_aft_and_ignores_tanks(load):
    hull = load("a.gf", ghs((0, 1, "0,0,0", 1), (1, 0.98, "0,0,-5", 4)), 6 * FOOT)
    assert hull.x == approx(np.array([-90, 10]) * FOOT)
    assert hull.volume == approx(12000 * FOOT**3)
    assert hull.symmetric


def test_it_has_y_to_starboard(load):
    hull = load("a.gf", ghs((0, 1, "0,5,0", 1)), 6 * FOOT)
    assert hb.hydrostatics(hull).center_of_buoyancy[1] == approx(-5 * FOOT)


def test_components_are_united(load):
    text = ghs((0, 1, "0,0,0", 1), (0, 1, "50,0,2", 1))
    hull = load("a.gf", text, 6 * FOOT, bow="x")
    assert hull.volume == approx(16000 * FOOT**3, rel=1e-4)


def test_twin_hulls_and_rounded_sides(load):
    box, text = "3\n0,0\n10,0,K\n10,12\n", ghs((0, 1, "0,0,0", 1))
    twins = text.replace(box, "5\n5,0\n10,0\n10,12\n5,12\n5,0\n")
    assert load("a.gf", twins, 6 * FOOT).volume == approx(6000 * FOOT**3, rel=1e-4)
    whole = text.replace(box, "4\n-10,0\n10.001,0\n10,12\n-10,12\n")
    assert load("a.gf", whole.replace("C0.C\n0", "C0.C\n1"), 6 * FOOT).symmetric


@pytest.mark.parametrize(
    ("name", "volume"),
    [
        ("ghs_fin.gf", 502.1),
        ("ghs_off_centre.gf", 490),
        ("ghs_name_reused.gf", 490.48),
        ("ghs_name_case.gf", 490.48),
        ("ghs_deduct.gf", 460),
        ("boat.gft", 490),
    ],
)
def test_the_boat_with_its_appendages(name, volume):
    hull = hb.load_hull(SAMPLES / name, 2)
    assert (hull.volume, hull.beam, hull.length) == approx((volume, 8, 40), rel=1e-5)
    assert hull.symmetric
    assert hull.baseline == -2


def test_a_well_loses_its_waterplane_at_any_heel():
    well = hb.load_hull(SAMPLES / "ghs_deduct.gf", 2)
    assert hb.hydrostatics(well).waterplane_area == approx(250, rel=1e-5)
    well, whole = (
        hb.load_hull(SAMPLES / name, 2, heel=8)
        for name in ("ghs_deduct.gf", "boat.gft")
    )
    assert whole.volume - well.volume == approx(30, rel=1e-2)


@pytest.mark.parametrize("share", [0.95, 0.5])
def test_effectiveness_multiplies_volume_and_waterplane(load, share):
    with pytest.warns(hb.HydroBemWarning, match=f"C0.C .{share}"):
        state = hb.hydrostatics(load("a.gf", ghs((0, share, "0,0,0", 1)), 6 * FOOT))
    assert state.volume == approx(share * 12000 * FOOT**3)
    assert state.waterplane_area == approx(share * 2000 * FOOT**2)
    text = (SAMPLES / "ghs_deduct.gf").read_text().replace("\n-1\n", f"\n-{share}\n")
    with pytest.warns(hb.HydroBemWarning, match="WELL.C"):
        assert load("b.gf", text, 2).volume == approx(490 - 30 * share, rel=1e-5)


def test_sides_shifts_and_a_part_that_only_deducts(load):
    twins = load("a.gf", ghs((1, 1, "0,15,0", 1), (-1, 1, "0,-15,0", 1)), 6 * FOOT)
    assert twins.symmetric
    assert twins.sections[0].waterline == approx(np.array([-25, -20, 20, 25]) * FOOT)
    notched = ghs((0, 1, "0,0,0", 1), (1, -1, "80,0,0", 1))
    hull = load("b.gf", notched, 6 * FOOT, bow="x")
    assert hull.volume == approx((12000 - 900) * FOOT**3, rel=1e-5)
    assert hb.hydrostatics(hull).center_of_buoyancy[1] > 0


def test_a_half_that_is_not_mirrored_is_pointed_out(load):
    text = (SAMPLES / "boat.gft").read_text().replace("HULL.C\n0", "HULL.C\n1")
    with pytest.warns(hb.HydroBemWarning, match="looks like a half"):
        assert load("a.gf", text, 2).volume == approx(245, rel=1e-5)


def test_several_components_take_the_options_of_a_mesh(load):
    text = ghs((0, 1, "0,0,0", 1), (0, 1, "50,0,2", 1))
    plain = load("a.gf", text, 6 * FOOT, bow="x", mirror="none")
    with pytest.warns(hb.HydroBemWarning, match="stations has no effect"):
        hull = load("a.gf", text, 6 * FOOT, bow="x", stations=25)
    assert hull.volume == plain.volume == approx(16000 * FOOT**3, rel=1e-4)
    for axis in "xy":
        with pytest.raises(hb.HydroBemError, match=f"both sides of {axis} = 0"):
            load("a.gf", text, 6 * FOOT, mirror=axis)


@pytest.mark.parametrize(
    ("mirror", "copies", "center"),
    [
        ("none", 1, [-50, -20]),
        ("y", 2, [-50, 0]),
        ("x", 2, [0, -20]),
        ("xy", 4, [0, 0]),
    ],
)
def test_components_are_mirrored_as_told(load, mirror, copies, center):
    text = ghs((0, 1, "10,15,0", 1), (0, 1, "10,25,0", 1))
    state = hb.hydrostatics(load("a.gf", text, 6 * FOOT, mirror=mirror))
    assert state.volume == approx(copies * 18000 * FOOT**3, rel=1e-4)
    assert state.center_of_buoyancy[:2] == approx(np.array(center) * FOOT, abs=1e-4)


def test_freeship_may_write_metres(load):
    text = (SAMPLES / "ghs_metres.gf").read_text()
    with pytest.warns(hb.HydroBemWarning, match="taken to be in m, .*units ft"):
        assert load("a.gf", text, 2).volume == approx(490)
    assert load("a.gf", text, 2, units="m").volume == approx(490)
    assert load("a.gf", text, 2 * FOOT, units="ft").length == approx(40 * FOOT)
    header = "\nL:131.234\nW:26.247\nP:M\n\\Generated with FREE!ship\n*\n"
    in_feet = (SAMPLES / "boat.gft").read_text().replace("\n*\n", header, 1)
    with pytest.warns(hb.HydroBemWarning, match="taken to be in ft"):
        assert load("b.gf", in_feet, 2).volume == approx(490, rel=1e-5)


@given(st.integers(0, 2**31), st.floats(0.05, 0.95))
def test_between_sections_the_area_under_any_waterline_is_linear(seed, share):
    random = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, 10)[:-1]
    stars = [random.uniform(0.2, 2, 9) * np.exp(1j * angles) for _ in "12"]
    solid = Solid([0, 1], [np.append(star, star[0]) for star in stars])
    water = shapely.box(-9, -9, 9, random.uniform(-1, 2))
    one, other = ((figure & water).area for figure in solid.figures)
    found = (solid.figure_at(share, 0) & water).area
    assert found == approx((1 - share) * one + share * other, abs=1e-9)
