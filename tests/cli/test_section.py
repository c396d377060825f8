"""`hydro-bem section` on shapes, tables and stations."""

from pathlib import Path

import numpy as np
import pytest

import hydro_bem as hb
from hydro_bem.io.inputs.section_file import read_section
from tests.cli.test_run import assert_shown, tables


def test_a_semicircle_has_its_known_limit(cli):
    line = "section circle --radius 3 --omega inf --dimensionless"
    (shown,) = tables(cli(line).stdout)
    assert shown["a33"] == pytest.approx(1, abs=2e-3)
    assert shown["a22"] == pytest.approx(4 / np.pi**2, abs=2e-3)


def test_a_plate_has_its_known_limit(cli):
    (shown,) = tables(cli("section plate --draft 2 --omega 0 --rho 1000").stdout)
    assert shown["a22"] == pytest.approx(1000 * np.pi / 2 * 4, rel=3e-3)


def test_default_frequencies_span_the_peak_of_damping(cli):
    line = "section lewis --beam 20 --draft 8 --area-coefficient 0.95"
    line += " -o a.json --plot a.png"
    (shown,) = tables(cli(line).stdout)
    expected = hb.solve_section(hb.Section.lewis(20, 8, 0.95), shown["ω"])
    assert_shown(shown["b24"], expected.damping[:, 0, 2])
    assert 0 < shown["b22"].argmax() < shown["ω"].size - 1
    assert hb.load("a.json").section.area == pytest.approx(152, rel=1e-3)
    assert Path("a.png").stat().st_size > 10_000


def test_a_station_of_a_hull(cli):
    result = cli("section wigley3 --at 0.01 --omega 5 -o a.nc")
    assert "wigley3 at x = 0 m" in result.stdout
    assert hb.load("a.nc").section.area == pytest.approx(2 / 3 * 0.3 * 0.1875, rel=1e-3)


@pytest.mark.parametrize(
    "text",
    [
        "y,z\n0,0\n1.5,0\n1.5,3\n",
        "0 0\n1.5 0\n1.5 3\n",
        "Frame 10\nZ (mm);Y (mm)\n3000;1500\n0;1500\n0;0\n",
        "x\ty\tz\n7\t0\t0\n7\t-1,5\t0\n7\t-1,5\t3\n",
        "y,z\n-1.5,3\n-1.5,0\n1.5,0\n1.5,3\n",
    ],
)
def test_tables_of_one_box(tmp_path, text):
    (tmp_path / "box.csv").write_text(text)
    section = read_section(tmp_path / "box.csv", 2)
    assert (section.beam, section.draft, section.area) == pytest.approx((3, 2, 6))


def test_a_lopsided_section_shows_its_heave_couplings(cli):
    Path("wedge.csv").write_text("y,z\n-1,0\n0.5,-1\n1,0\n")
    _, couplings = tables(cli("section wedge.csv --omega 2").stdout)
    expected = hb.solve_section(hb.Section.whole([-1, 0.5, 1], [0, -1, 0]), 2)
    assert_shown(couplings["a23"], expected.added_mass[:, 0, 1])


@pytest.mark.parametrize(
    ("line", "text", "message"),
    [
        ("oval", "", "circle, rectangle"),
        ("circle --beam 2", "", "--beam does not apply"),
        ("wigley3 --at 9", "", "from -1.5 to 1.5"),
        ("wigley3 --at 0 --radius 1", "", "--radius does not apply"),
        ("a.csv", "y,z\n0,0\n1,0\n1,1\n", "--draft"),
        ("a.csv", "y,z\n0,-1\nnan,-1\n1,0\n", "line 3"),
        ("a.csv", "y,z\n0,-1\n2,-0.5\n2,-1\n1,0\n", "a.csv: "),
        ("a.csv", "x,y,z\n0,0,-1\n0,1,0\n1,0,-1\n1,1,0\n", "--at"),
    ],
)
def test_bad_input_gets_one_message(cli, line, text, message):
    Path("a.csv").write_text(text)
    errors = cli(f"section {line}", 1).stderr
    assert errors.count("Error: ") == 1
    assert message in errors


def test_a_circle_shows_no_coupling_with_roll_but_a_near_circle_does(cli):
    (circle,) = tables(cli("section circle").stdout)
    assert not np.any([circle["a24"], circle["b24"]])
    (other,) = tables(cli("section lewis --area-coefficient 0.79 --omega 2").stdout)
    assert np.all([other["a24"], other["b24"]])
