"""ShipX and PDSTRIP files, and damage to files of every kind."""

import contextlib

import numpy as np
import pytest
from pytest import approx

import hydro_bem as hb
from tests.hulls import shapes
from tests.hulls.conftest import MESHES
from tests.hulls.test_ghs import ghs

MGF = (MESHES / "trawler.mgf").read_text()
PDSTRIP = """2 .true. 7.0 sections
0.0 3 0
0 2 2
1 1
2
20, 6, 1, 3 bulb and stem
0 1 0 0 1 1  -2 -1 0 1 1 2
"""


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
