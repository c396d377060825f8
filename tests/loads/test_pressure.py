"""Pressures on the hull by strips: their integrals, their limits and a wall."""

import numpy as np
import pytest

import hydro_bem as hb
from tests.seakeeping.hulls import by_mode, make, prism

HEAD = 1025 * 9.81
pytestmark = pytest.mark.filterwarnings("ignore:.*cases")


@pytest.mark.parametrize(
    ("options", "speed", "tolerance"),
    [
        ({}, 0.0, 0.02),
        ({}, 1.6, 0.05),
        ({"theory": "ogilvie-tuck"}, 1.6, 0.05),
        ({"water_depth": 0.6}, 0.0, 0.02),
    ],
    ids=str,
)
def test_pressures_integrate_to_the_forces(options, speed, tolerance):
    hull = hb.load_hull("wigley3")
    result = hb.response(
        hull, [3.0, 4.5, 6.0], [100, 150], speed, roll_damping=0.1, **options
    )
    found = hb.pressure(result)
    corners, omega, rao = found.corners, result.solved_omega[..., None], result.rao
    normal = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
    modes = np.column_stack([normal, np.cross(found.points, normal)])
    x, y, _ = found.points.T
    still = -HEAD * rao[..., 2:5] @ np.array([np.ones(x.size), y, -x])
    impedance = omega[..., None] * (
        omega[..., None] * result.added_mass - 1j * result.damping
    )
    wanted = result.excitation + (impedance @ rao[..., None])[..., 0]
    force = -(found.pressure - still) @ modes
    assert by_mode(force[..., [1, 2, 4]], wanted[..., [1, 2, 4]]) < tolerance
    # The Ω terms of roll and yaw have no pressures.
    if result.theory != "ogilvie-tuck":
        assert by_mode(force[..., 3::2], wanted[..., 3::2]) < 3 * tolerance


@pytest.mark.parametrize("theory", ["unified", "stf"])
def test_a_free_ship_feels_nothing_of_long_waves(theory):
    result = hb.response(make("ship"), 0.05, [90, 140], theory=theory)
    assert abs(hb.pressure(result).pressure).max() < 2e-3 * HEAD


def test_short_waves_double_on_the_weather_side_and_miss_the_lee():
    omega, hull = 4.5, prism(hb.Section.rectangle(8, 3))
    result = hb.response(hull, omega, 90, extra_stiffness=[1e13] * 6)
    weather, lee = hb.pressure(result, [(0, -4, -0.2), (0, 4, -0.2)]).pressure[0, 0, 0]
    k = omega**2 / 9.81
    assert weather == pytest.approx(2 * HEAD * np.exp(k * (4j - 0.2)), rel=0.02)
    assert abs(lee) < 0.03 * HEAD


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([(0, 3, 2)], r"\(0, 3, 2\) is 2.06 m from the wetted hull"),
        ([(0, 0, -1)], "from the wetted hull"),
        ([(40, 0, -1)], "x from -17 to 23"),
        ([1, 2], "rows of x, y and z"),
        ([(0, np.nan, -1)], "NaN"),
    ],
)
def test_bad_points(points, words):
    with pytest.raises(hb.HydroBemError, match=words):
        hb.pressure(hb.response(make("ship"), 1.0), points)
