"""Files of format version 1, which every release must read. Never rewrite them."""

from pathlib import Path

import numpy as np
import pytest

import hydro_bem as hb
from tests.formats.parsers import assert_close

FOLDER = Path(__file__).parent / "version_1"


def test_a_response_that_overtakes_its_second_wave():
    r = hb.load(FOLDER / "response.nc")
    assert (r.hull.name, list(r.hull.x), r.hull.sections[2]) == (
        "Ægir",
        [0, 10, 20],
        None,
    )
    assert list(r.hull.sections[0].parts[0]) == [-1j, 1 - 1j, 1]
    assert (list(r.speed), list(r.heading), list(r.omega)) == ([5], [20], [1, 3])
    assert (r.theory, r.transom, r.roll_damping) == ("stf", False, 0.1)
    assert r.low_encounter.tolist() == [[[False, True]]]
    w = r.encounter_omega[..., None, None]
    system = -(w**2) * (r.mass.matrix(r.origin) + r.added_mass) + r.stiffness
    system = system + 1j * w * (r.damping + r.extra_damping)
    assert_close((system @ r.rao[..., None])[..., 0], r.excitation)


def test_coefficients_at_infinite_frequency():
    c = hb.load(FOLDER / "coefficients.nc")
    assert (list(c.speed), list(c.omega), c.theory) == ([5], [np.inf], "ogilvie-tuck")
    assert c.damping[0, 0, 2, 4] == pytest.approx(5 * c.added_mass[0, 0, 2, 2])


def test_a_dimensionless_section():
    s = hb.load(FOLDER / "section.json")
    # Half of a square's added mass in unbounded water: 4.754 ρ a², for a side of 2a.
    assert s.added_mass[0, 1, 1] == pytest.approx(1025 * 4.754 / 2, rel=0.01)
    assert s.section.area == 2
