import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hydro_bem as hb
from tests.hulls.conftest import MESHES

PARENT = hb.load_hull(MESHES / "trawler.csv", 2.5, perpendiculars=(1, 28), baseline=0.2)
FACTORS = st.floats(0.1, 10)


@given(FACTORS, FACTORS, FACTORS)
def test_sizes_and_hydrostatics_follow_the_stretch(along, across, down):
    sizes = PARENT.length * along, PARENT.beam * across, PARENT.draft * down
    hull = PARENT.scaled(*sizes)
    assert (hull.length, hull.beam, hull.draft) == approx(sizes)
    assert (hull.midship, hull.baseline) == approx((14.5 * along, -2.3 * down))
    before, after = hb.hydrostatics(PARENT), hb.hydrostatics(hull)
    assert after.volume == approx(before.volume * along * across * down)
    factors = np.array([along, across, down])
    assert after.center_of_buoyancy == approx(before.center_of_buoyancy * factors)
    assert after.block_coefficient == approx(before.block_coefficient)


@given(FACTORS, FACTORS)
def test_a_section_carries_over_what_it_would_measure(across, down):
    stem, bulb = ([0, 0.4, 0.5], [-1, -0.8, 0]), ([0, 1, 0], [-4, -3, -2])
    for parent in (
        hb.Section.from_parts([stem, bulb]),
        hb.Section.whole([-1, 0.5, 2, -1], [-2, -3, -1, -2]),
    ):
        section = parent.scaled(across, down)
        parts = [part.real * across + 1j * down * part.imag for part in parent.parts]
        fresh = hb.Section.from_wetted(parts, symmetric=parent.symmetric)
        for name in ("area", "beam", "draft", "height", "waterline"):
            assert getattr(section, name) == approx(getattr(fresh, name))
        for name in ("parts", "packed"):
            np.testing.assert_equal(getattr(section, name), getattr(fresh, name))
        assert not section.parts[0].flags.writeable


def test_it_equals_a_hull_built_at_that_size():
    hull = hb.load_hull("wigley3").scaled(length=90, draft=4)
    built = hb.load_hull("wigley3", length=90, design_draft=4)
    assert (hull.beam, hull.name) == (approx(0.3), "wigley3")
    assert hull.x == approx(built.x)
    for ours, theirs in zip(hull.sections, built.sections, strict=True):
        assert ours.parts[0] == approx(theirs.parts[0])


def test_equal_sections_stay_shared_and_the_parent_is_untouched():
    barge = hb.load_hull("barge")
    assert len(set(barge.scaled(beam=30).sections)) == 1
    assert barge.scaled(length=50).sections == barge.sections
    assert barge.beam == 20


@pytest.mark.parametrize("size", [0, -1, np.nan, "wide", 1e12])
def test_a_bad_size_is_named(size):
    with pytest.raises(hb.HydroBemError, match="beam"):
        PARENT.scaled(beam=size)
