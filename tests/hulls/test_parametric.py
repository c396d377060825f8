import numpy as np
import pytest
from pytest import approx

import hydro_bem as hb
from hydro_bem.geometry import parametric


@pytest.mark.parametrize(
    ("number", "beam", "fullness"), [(1, 0.3, 1), (2, 0.6, 1), (3, 0.3, 0), (4, 0.6, 0)]
)
def test_wigley_hulls_meet_their_closed_forms(number, beam, fullness):
    hull = hb.load_hull(f"wigley{number}")
    plane = 2 / 3 + 0.2 * 2 / 15
    block = 2 / 3 * plane + fullness * (1 / 3 - 1 / 11) * 128 / 315
    state = hb.hydrostatics(hull)
    assert hull.volume == approx(3 * beam * 0.1875 * block, rel=2e-4)
    assert state.waterplane_area == approx(3 * beam * plane, rel=1e-4)
    inertia = 2 * beam * 1.5**3 * (2 / 15 + 0.2 * 2 / 35)
    assert state.longitudinal_inertia == approx(inertia, rel=1e-4)
    assert parametric.wigley(number).volume == hull.volume


def test_wigley_ends_are_plates_and_mirror_stations_are_one_object():
    sections = hb.load_hull("Wigley3").sections
    assert (sections[0].area, sections[0].draft) == (0, approx(0.1875))
    assert all(
        one is other for one, other in zip(sections, sections[::-1], strict=True)
    )


@pytest.mark.parametrize("depth", [-0.3, 0, 0.4, 1, 3])
def test_spheroid_at_any_depth(depth):
    hull = parametric.spheroid(16, 2, depth)
    cap = min(1 + depth, 2)
    assert hull.volume == approx(8 * np.pi * cap**2 * (1 - cap / 3), rel=2e-3)
    assert hull.draft == approx(1 + depth)
    assert (hb.hydrostatics(hull).waterplane_area == 0) == (depth >= 1)


def test_built_in_hulls_take_sizes_scale_and_draft():
    assert hb.load_hull("barge", 3, length=60, beam=12).volume == approx(2160)
    assert hb.load_hull("barge", 8).volume == approx(16000)
    assert parametric.barge(10, 2, 1).volume == approx(20)
    model, ship = hb.load_hull("wigley1"), hb.load_hull("wigley1", scale=50)
    assert (ship.length, ship.volume) == approx((150, model.volume * 50**3))
    half = hb.load_hull("wigley3", 0.1875 / 2)
    assert half.volume == approx(0.078 * 5 / 16, rel=5e-4)
    assert hb.load_hull("lewis", design_draft=3).volume == approx(
        hb.load_hull("lewis").volume / 2
    )


def test_lewis_hull_has_the_given_curves():
    hull = parametric.lewis_hull([0, 5, 10], [2, 4, 0], [1, 2, 2], [1.6, 7, 0])
    assert hull.areas == approx([1.6, 7, 0], rel=2e-4)
    assert [section.waterline_beam for section in hull.sections] == approx([2, 4, 0])
    with pytest.warns(hb.HydroBemWarning, match="no Lewis form .* x = 5"):
        parametric.lewis_hull([0, 5], [2, 2], [1, 1], [1.6, 0.2])


def test_an_unknown_name_lists_the_built_in_hulls():
    with pytest.raises(hb.HydroBemError, match=r"wigley5.*wigley1, wigley2"):
        hb.load_hull("wigley5")
