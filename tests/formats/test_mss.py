from dataclasses import replace

import numpy as np
import pytest

import hydro_bem as hb
from tests.formats import parsers
from tests.formats.conftest import OMEGA, ORIGIN, respond
from tests.formats.parsers import assert_close

SIGNS = np.array([1, -1, -1, 1, -1, -1])
TURN = np.outer(SIGNS, SIGNS)
HEADINGS = np.arange(0, 360, 10)


@pytest.fixture(scope="module")
def vessel(tmp_path_factory, hull, mass):
    """From head seas alone, under way, about another origin."""
    result = respond(hull, OMEGA, 180, 10, mass, origin=ORIGIN)
    with pytest.warns(hb.HydroBemWarning, match="cases added") as caught:
        (path,) = hb.save(result, tmp_path_factory.mktemp("mss") / "ship.mat")
    assert len(caught) == 1
    return parsers.vessel(path)


def test_the_structure_has_msss_fields_and_shapes(vessel, hull, mass):
    assert vessel.velocities.tolist() == [[0, 10]]
    assert vessel.freqs.tolist() == [[0, *sorted(OMEGA), 10]]
    np.testing.assert_allclose(vessel.headings, np.radians([HEADINGS]))
    assert vessel.A.shape == vessel.B.shape == vessel.C.shape == (6, 6, 6, 2)
    assert (vessel.Bv.shape, vessel.roll[0, 0].Bv44.shape) == ((6, 6, 6), (6, 2))
    for cells in (vessel.forceRAO, vessel.motionRAO):
        assert parsers.transfer(cells).shape == (4, 36, 10, 6)
        assert cells[0, 0].w.tolist() == [sorted(OMEGA)]
    main = vessel.main[0, 0]
    assert (main.name[0], main.Lpp, main.m) == (hull.name, 100, mass.mass)
    np.testing.assert_allclose([main.B, main.T, main.GM_T], [[[16]], [[6]], [[1.5]]])
    np.testing.assert_allclose(main.CG[0], mass.center + np.array([-60, 0, 6]))
    assert 0 < main.CB[0, 2] < 6


def test_matrices_are_at_plain_frequencies_about_midships(vessel, hull, mass):
    expected = hb.coefficients(hull, [*sorted(OMEGA), np.inf], [0, 10], "stf")
    added_mass, damping = (one.transpose(3, 2, 0, 1) for one in (vessel.A, vessel.B))
    assert_close(added_mass[:, 1:], TURN * expected.added_mass, 1e-6)
    assert_close(damping[:, 1:-1], TURN * expected.damping[:, :-1], 1e-6)
    # MSS would add the fastest speed's B35 at infinity, U A33, even at rest.
    assert not damping[:, [0, -1]].any()
    assert (
        np.isfinite(added_mass).all() and (added_mass[0, 0] == added_mass[1, 0]).all()
    )
    # With z down and x forward, M15 = m zG and M26 = m xG.
    x, _, z = mass.center - (60, 0, 0)
    np.testing.assert_allclose(
        vessel.MRB[[0, 1], [4, 5]], mass.mass * np.array([-z, x])
    )
    assert vessel.C[3, 3, 2, 1] == pytest.approx(mass.mass * 9.81 * 1.5)


def test_the_headings_and_the_speed_that_are_lacking_are_computed(vessel, hull, mass):
    expected = respond(hull, sorted(OMEGA), -HEADINGS, [0, 10], mass)
    for cells, ours in (
        (vessel.motionRAO, expected.rao),
        (vessel.forceRAO, expected.excitation),
    ):
        theirs = parsers.transfer(cells)[:, :, :2].swapaxes(0, 2)
        assert_close(theirs, SIGNS * ours, 2e-3)


@pytest.mark.filterwarnings("ignore:under way the mean drift")
def test_mirrored_headings_equal_computed_ones(tmp_path, hull, mass):
    half = respond(hull, OMEGA, HEADINGS[:19], [0, 10], mass, origin=ORIGIN)
    vessel = parsers.vessel(hb.save(half, tmp_path / "a.mat")[0])
    whole = respond(hull, sorted(OMEGA), -HEADINGS, [0, 10], mass)
    for cells, ours in (
        (vessel.motionRAO, whole.rao),
        (vessel.forceRAO, whole.excitation),
    ):
        assert_close(parsers.transfer(cells)[:, :, :2].swapaxes(0, 2), SIGNS * ours)


def test_without_a_choice_the_roll_damping_is_ikedas_at_five_degrees(
    vessel, hull, mass
):
    inertia = vessel.MRB + vessel.A[:, :, 2, 0]
    omega = np.sqrt(vessel.C[3, 3, 0, 0] * np.linalg.inv(inertia)[3, 3])
    ikeda = hb.viscous_roll(hull, mass, omega, np.radians(5), [0, 10]).total[:, 0, 0]
    np.testing.assert_allclose(vessel.roll[0, 0].Bv44[0], ikeda, rtol=0.03)


def test_a_lopsided_ship_is_not_mirrored(tmp_path, hull, mass):
    lopsided = hb.MassProperties(
        mass.mass, mass.center + np.array([0, 0.1, 0]), mass.gyradii
    )
    result = respond(hull, 0.65, 180, 0, lopsided, roll_damping=0.1)
    vessel = parsers.vessel(hb.save(result, tmp_path / "a.mat")[0])
    theirs = parsers.transfer(vessel.motionRAO)[0, :, 0]
    expected = respond(hull, 0.65, [270, 90], 0, **result.options).rao[0, :, 0]
    assert_close(theirs[[9, 27]], SIGNS * expected, 1e-6)
    assert abs(theirs[9, 3] + theirs[27, 3]) > 0.01 * abs(theirs[9, 3])
    assert (
        vessel.Bv[3, 3, 0] == vessel.roll[0, 0].Bv44[0, 0] == result.extra_damping[3, 3]
    )


def test_values_that_the_result_holds_are_written_as_they_are(tmp_path, hull):
    result = respond(hull, [0.5, 12.0], HEADINGS)
    marked = replace(result, rao=2 * result.rao)
    with pytest.warns(hb.HydroBemWarning, match="vessel2ss will refuse"):
        vessel = parsers.vessel(hb.save(marked, tmp_path / "a.mat")[0])
    theirs = parsers.transfer(vessel.motionRAO)[:, 3, 0]
    assert_close(theirs, SIGNS * marked.rao[0, 33], 1e-12)
    assert vessel.freqs.tolist() == [[0.5, 12.0]]
