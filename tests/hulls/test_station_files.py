"""ShipX, PDSTRIP and GHS files, and damage to files of every kind."""

import contextlib

import numpy as np
import pytest
from pytest import approx

import hydro_bem as hb
from tests.hulls import shapes
from tests.hulls.conftest import MESHES

MGF = (MESHES / "trawler.mgf").read_text()
PDSTRIP = """2 .true. 7.0 sections
0.0 3 0
0 2 2
1 1
2
20, 6, 1, 3 bulb and stem
0 1 0 0 1 1  -2 -1 0 1 1 2
"""
FOOT = 0.3048


def ghs(*components):
    """A file of boxes: each is (side, effectiveness, shift, type of its part)."""
    section = "3\n0,0\n10,0,K\n10,12\n"
    text = f"Barge\n\\a comment\nP:M\n*\nBOX\n2\n-10,{section}90,{section}0,0,0\n"
    for index, (side, share, shift, kind) in enumerate(components):
        text += f"**\nC{index}.C\n{side}\n{share}\n{shift}\nBOX\n"
        text += f"***\nP{index}\\hull\nSEA WATER\n{kind}\n1.025\n0,0,0\n1\nC{index}.C\n"
    return text + "*CRT\n1,vent\n0,0,9\n****\n"


def test_shipx_has_x_aft_from_midships():
    hull, listed = (hb.load_hull(MESHES / f"trawler.{s}", 2.5) for s in ("mgf", "csv"))
    assert (hull.length, hull.midship) == (30, 0)
    assert hull.x == approx(listed.x - 15)
    assert hull.areas == approx(listed.areas)


@pytest.mark.parametrize(
    "text",
    [
        MGF.replace("\n\n\n\n", "\n"),
        "\n" + MGF + "\n\n",
        MGF.replace(".", ","),
        MGF.replace(" ", "\t").replace("\n", "\r\n").encode("utf-16"),
        MGF.replace("\n\n\n\n", "\n2024\n1 2\n7\n"),
    ],
    ids=range(5),
)
def test_shipx_as_editors_leave_it(load, text):
    hull = load("a.MGF", text, 2.5)
    assert hull.volume == hb.load_hull(MESHES / "trawler.mgf", 2.5).volume


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MGF.replace("\n17\n", "\n16\n", 1), "line 25: .*correct the count"),
        (MGF.replace("\n17\n", "\n18\n", 1), "line 26: .*count of points"),
        (MGF.replace("\n0 4\n", "\nNaN 4\n", 1), "line 9: found NaN"),
        (MGF[:300], "cut short|needs y and z"),
    ],
    ids=range(4),
)
def test_bad_shipx(load, text, message):
    with pytest.raises(hb.HydroBemError, match=f"a.mgf.*({message})"):
        load("a.mgf", text, 2.5)


@pytest.mark.parametrize("name", ["geomet.out", "sections.txt"])
def test_pdstrip_takes_its_waterline_from_the_sections(load, name):
    hull = load(name, PDSTRIP, bow="x")
    assert hull.areas == approx([4, 4])
    assert (len(hull.sections[1].parts), hull.sections[1].draft) == (2, 4)


def test_pdstrip_with_both_sides_and_a_submerged_section(load):
    text = "2 F 1\n0 4 0\n-1 -1 3 3\n0 -1 -1 0\n20 5 0\n0 0 1 1 0.004\n-1 -2 -2 -1 -1\n"
    with pytest.warns(hb.HydroBemWarning, match="between the 2 stations"):
        hull = load("geomet.out", text)
    assert hull.areas == approx([4, 1])
    assert hull.sections[0].waterline == approx([-1, 3])


def test_ghs_is_in_feet_with_x_aft_and_ignores_tanks(load):
    hull = load("a.gf", ghs((0, 1, "0,0,0", 1), (1, 0.98, "0,0,-5", 4)), 6 * FOOT)
    assert hull.x == approx(np.array([-90, 10]) * FOOT)
    assert hull.volume == approx(12000 * FOOT**3)
    assert hull.symmetric


def test_ghs_has_y_to_starboard(load):
    hull = load("a.gf", ghs((0, 1, "0,5,0", 1)), 6 * FOOT)
    assert hb.hydrostatics(hull).center_of_buoyancy[1] == approx(-5 * FOOT)


def test_ghs_components_are_united(load):
    text = ghs((0, 1, "0,0,0", 1), (0, 1, "50,0,2", 1), (0, -1, "0,0,0", 1))
    with pytest.warns(hb.HydroBemWarning, match="C2.C deduct"):
        hull = load("a.gf", text, 6 * FOOT, bow="x")
    assert hull.volume == approx(16000 * FOOT**3, rel=1e-4)


def test_ghs_twin_hulls_and_rounded_sides(load):
    box, text = "3\n0,0\n10,0,K\n10,12\n", ghs((0, 1, "0,0,0", 1))
    twins = text.replace(box, "5\n5,0\n10,0\n10,12\n5,12\n5,0\n")
    assert load("a.gf", twins, 6 * FOOT).volume == approx(6000 * FOOT**3, rel=1e-4)
    whole = text.replace(box, "4\n-10,0\n10.001,0\n10,12\n-10,12\n")
    assert load("a.gf", whole.replace("C0.C\n0", "C0.C\n1"), 6 * FOOT).symmetric


def test_two_sections_at_one_x_are_a_step(load):
    stations = [(0, 1), (10, 1), (10, 2), (20, 2)]
    grid = np.array([[(x, 0, 0), (x, y, 0), (x, y, 2)] for x, y in stations])
    assert load("a.mgf", shapes.mgf(grid, 20), 1, bow="x").volume == approx(
        60, rel=1e-5
    )


DAMAGE = {
    "a.mgf": shapes.mgf(shapes.trawler([0, 10, 20, 29], 4).round(2), 30),
    "a.out": PDSTRIP,
    "a.gf": ghs((0, 1, "0,0,0", 1)),
    "a.csv": shapes.point_list(shapes.trawler([0, 10, 20, 29], 4).round(2)),
    "b.csv": "x,0,1,2\n0,1,2,2\n20,1,3,3\n40,0,0,2\n",
    "c.csv": "x,B,T,A\n0,2,1,1.7\n20,3,1,2.5\n",
    "a.obj": shapes.obj(shapes.box()),
    "a.mar": shapes.nemoh(shapes.quads(shapes.trawler([0, 10, 29], 3).round(2)), 1),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_damage_gives_a_hull_or_one_error(load, warned, name):
    random, text = np.random.default_rng(3), DAMAGE[name]
    scraps = ["", "\n", "-", "0", " ", ",", "nan", "1e300", "99", "x", "\0", "1e-300"]
    loaded = 0
    for _ in range(10 if name in ("a.obj", "a.mar") else 120):
        start = random.integers(len(text))
        end = start + random.choice([0, 1, 1, 4, len(text)])
        with contextlib.suppress(hb.HydroBemError):
            hull = load(
                name, text[:start] + scraps[random.integers(12)] + text[end:], 1
            )
            assert np.isfinite(hull.volume)
            loaded += 1
    assert loaded
