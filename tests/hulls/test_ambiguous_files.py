"""Files that can be read in two ways: the likely mistake is named, with its cure."""

import numpy as np
import pytest
from pytest import approx

import hydro_bem as hb
from tests.hulls import shapes

PORT = shapes.trawler(np.linspace(0, 30, 21))
WHOLE = np.concatenate([PORT[:, ::-1] * [1, -1, 1], PORT[:, 1:]], axis=1)


@pytest.fixture
def volume(load):
    return load("clean.csv", shapes.point_list(PORT), 2.5).volume


@pytest.mark.parametrize("suffix", ["csv", "stl"])
def test_z_pointing_down(load, volume, suffix):
    grid = (PORT - [0, 0, 2.5]) * [1, 1, -1]
    faces = shapes.both_sides(shapes.closed_half(grid))
    content = shapes.point_list(grid) if suffix == "csv" else shapes.binary_stl(faces)
    with pytest.warns(hb.HydroBemWarning, match="upside down.*give up -z"):
        load(f"a.{suffix}", content)
    assert load(f"a.{suffix}", content, up="-z").volume == approx(volume, rel=0.01)
    assert load(f"a.{suffix}", content, up="z", bow="x").draft == approx(1.5)


def test_heave_plates_do_not_make_a_platform_upside_down(load):
    parts = [
        shapes.box((x - half, x + half), (y - half, y + half), z)
        for x, y in ((-20, 0), (12, 16), (12, -16))
        for half, z in ((8, (-12, -9)), (3, (-9, 4)))
    ]
    hull = load("a.stl", shapes.binary_stl(np.concatenate(parts)))
    assert hull.volume == approx(3 * (256 * 3 + 36 * 9), rel=1e-3)


def test_a_deckhouse_does_not_make_a_barge_upside_down(load):
    barge = shapes.box((0, 60), (-6, 6), (-2, 2))
    house = shapes.box((2, 45), (-3, 3), (2, 9))
    hull = load("a.stl", shapes.binary_stl(np.concatenate([barge, house])))
    assert hull.volume == approx(60 * 12 * 2)


@pytest.mark.parametrize("side", [1, -1])
def test_a_whole_hull_from_zero_to_its_beam(load, volume, side):
    text = shapes.point_list(WHOLE + np.array([0, side * 3.75, 0]))
    with pytest.warns(hb.HydroBemWarning, match=f"plane lies at y = {side * 3.75}"):
        assert load("a.csv", text, 2.5).volume == approx(volume)


def test_one_of_twin_hulls_is_still_mirrored(load, volume):
    slender = WHOLE * [1, 0.25, 1] + [0, 4, 0]
    assert load("a.csv", shapes.point_list(slender), 2.5).volume == approx(volume / 2)


def prism(title, labels):
    """A table of a hull 40 m long and 4 m wide at every height."""
    offsets = ",2" * len(labels.split(","))
    return f"{title}\nx,{labels}\n" + "".join(f"{x}{offsets}\n" for x in (0, 20, 40))


@pytest.mark.parametrize(
    ("title", "labels", "top"),
    [
        ("Waterline spacing 0.75 m", "WL 0,WL 1,WL 2,WL 3", 2.25),
        ("WL interval: 750 mm", "0,½,1,2,3", 2.25),
        ("Waterline spacing 0.5 m", "0,0.5,1,1.5", 1.5),
        ("Waterline spacing 0.5 m", "0,0.1,0.25,0.5,1", 1),
        ("Offsets", "WL 0,WL 1,WL 2,WL 3 m", 3),
        ("Offsets", "0,1,2,3", 3),
    ],
)
def test_waterlines_as_numbers_or_heights(load, title, labels, top):
    assert load("a.csv", prism(title, labels), top).volume == approx(160 * top)
    with pytest.raises(hb.HydroBemError, match=f"reaches z = {top}, is open"):
        load("a.csv", prism(title, labels), 4)


@pytest.mark.parametrize(
    ("title", "labels"),
    [("Offsets", "WL 0,WL 1,WL 2,WL 3"), ("WL spacing 0.5 m", "0,0.5,1,2,3")],
)
def test_waterlines_that_may_be_numbered(load, title, labels):
    with pytest.warns(hb.HydroBemWarning, match="0 to 3, are taken as heights"):
        hull = load("a.csv", prism(title, labels), 3)
    assert hull.volume == approx(480)
