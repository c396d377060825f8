"""One grammar of units, wherever a table writes them."""

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hydro_bem as hb
from hydro_bem.cli import main
from hydro_bem.io.decay_record import read_decay_record
from hydro_bem.io.inputs.area_curve import read_area_curve
from hydro_bem.io.inputs.section_file import read_section
from hydro_bem.io.text.columns import Field, read_columns
from hydro_bem.io.text.numerals import parse_feet
from hydro_bem.io.text.tables import read_table
from hydro_bem.io.text.units import factor
from tests.hulls.test_tables import workbook
from tests.tables.conftest import CASES, sample

FOOT = 0.3048


@pytest.fixture
def written(tmp_path):
    def written(text):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        return tmp_path / "a.csv"

    return written


@pytest.mark.parametrize(
    ("unit", "target", "size"),
    [
        ("t/m", "kg/m", 1000),
        ("lb per ft", "kg/m", 1.48816),
        ("sq. ft", "m2", 0.092903),
        ("kn", "m/s", 0.514444),
        ("kn", "N", 1000),
        ("ms", "s", 1e-3),
        ("ms-1", "m/s", 1),
        ("kNms/rad", "N m s/rad", 1000),
        ("m²/Hz", "m2 s/rad", 0.159155),
        ("°", "rad", 0.0174533),
        ("1/s", "rad/s", None),
        ("deg", "m", None),
    ],
)
def test_sizes_of_units(unit, target, size):
    assert factor(unit, target) == (size and approx(size, rel=1e-5))


def test_a_title_serves_every_reader():
    for name in ("title_points.csv", "title_lewis.csv"):
        hull = hb.load_hull(CASES / name, 2)
        assert (hull.length, hull.volume) == approx((40, 490), rel=5e-4)
    section = read_section(CASES / "title_section.csv")
    assert (section.beam, section.area) == approx((8, 15))
    x, area = read_area_curve(CASES / "title_areas.csv")
    assert (x[-1], area.max()) == approx((6.096, np.pi * FOOT**2))
    time, heave, unit = read_decay_record(CASES / "title_decay.csv")
    assert (time[1], heave[0], unit) == (approx(0.05), approx(0.02), "m")


@pytest.mark.parametrize(
    ("command", "name", "facts"),
    [
        ("decay", "title_decay.csv", {"Period T": 1.2, "Decay rate n": 0.25}),
        (
            "spheroid --depth 2 --speed 1 --omega 2 --areas",
            "title_areas.csv",
            {"Length": 6.096, "Volume": 1.186},
        ),
    ],
)
def test_a_title_serves_the_commands(command, name, facts):
    result = CliRunner().invoke(main, [*command.split(), str(CASES / name)])
    assert result.exit_code == 0
    assert "Warning" not in result.stderr
    for label, value in facts.items():
        printed = result.stdout.partition(label)[2].split()[0]
        assert float(printed) == approx(value, rel=2e-4)


def test_a_title_serves_a_drift_table(written):
    rows = "".join(f"0.1,{h},1,2,3\n" for h in (0, 1))
    title = "Frequency in Hz; headings in radians; forces in kN/m²"
    table = hb.read_drift_table(written(f"{title}\nf,heading,Fx,Fy,Mz\n{rows}"))
    assert table.omega == approx([0.2 * np.pi])
    assert table.heading == approx([0, 57.29578])
    assert table.drift[0, 0] == approx([1e3, 2e3, 3e3])


def test_a_drift_table_may_be_on_a_named_sheet(tmp_path):
    rows = "".join(f"{w},{h},1,2,3\n" for w in (1, 2, 3) for h in range(0, 360, 30))
    path = tmp_path / "a.xlsx"
    path.write_bytes(workbook(f"omega,heading,Fx,Fy,Mz\n{rows}"))
    line = ["drift", "--table", str(path), "--sheet"]
    assert CliRunner().invoke(main, [*line, "offsets"]).exit_code == 0
    assert "no sheet 'other'" in CliRunner().invoke(main, [*line, "other"]).stderr


FIELDS = {"x": Field("x", "m"), "y": Field("y, half breadth", "m")}


@pytest.mark.parametrize(
    ("title", "sizes"),
    [
        ("UNITS = FT", [FOOT, FOOT]),
        ("Units,mm", [1e-3, 1e-3]),
        ("# all lengths in inches.", [0.0254, 0.0254]),
        ("Offsets [in]", [0.0254, 0.0254]),
        ("Dimensions: cm", [0.01, 0.01]),
        ("Offsets, millimetres", [1e-3, 1e-3]),
        ("Frames (mm), 2024-03-01", [1e-3, 1e-3]),
        ("Table 3 (ft), 9 stations", [FOOT, FOOT]),
        ("Hull 12, ft", [FOOT, FOOT]),
        ("Offsets of model no. 5415, mm", [1e-3, 1e-3]),
        ("Hull 12 ft", [1, 1]),
        ("Hull,12,ft", [1, 1]),
        ("Draft 6, ft", [1, 1]),
        ("Length of hull 12, ft", [1, 1]),
        ("In feet and inches", [FOOT, FOOT]),
        ("x in m, half-breadths in mm", [1, 1e-3]),
        ("Dimensions in mm; x in m", [1, 1e-3]),
        ("Feet from the aft end", [FOOT, FOOT]),
        ("Offsets in feet, converted from metres", [FOOT, FOOT]),
        ("Half-breadths in metres (originally in feet)", [1, 1]),
        ("Dimensions in m, plate thickness in mm", [1, 1]),
        ("Drawn by: MM", [1, 1]),
        ("A 40 ft boat, built in US", [1, 1]),
        ("Draft (ft): 6.5", [1, 1]),
        ("Speed in ft/s, areas in sq ft", [1, 1]),
        ("Drawn in Oslo, in M. Olsen's yard", [1, 1]),
    ],
)
def test_what_a_title_says(written, title, sizes):
    for text in (
        f"{title}\nx,y\n1,1\n2,2\n3,3\n",
        f"x,y\n1,1\n2,2\n3,3\n\n# {title}\n",
    ):
        columns = read_columns(read_table(written(text)), FIELDS)
        assert [columns["x"][0], columns["y"][0]] == approx(sizes)


def test_a_heading_comes_before_the_title_and_two_titles_must_agree(written):
    columns = read_columns(read_table(written("In feet\nx (m),y\n1,1\n")), FIELDS)
    assert [*columns["x"], *columns["y"]] == approx([1, FOOT])
    with pytest.raises(hb.HydroBemError, match="both feet and mm"):
        read_columns(read_table(written("In feet\nUnits: mm\nx,y\n1,1\n")), FIELDS)


def test_headings_in_a_comment_and_a_unit_that_is_not_known(written):
    columns = read_columns(read_table(written("# x,y [ft]\nx,y\n1,1\n")), FIELDS)
    assert columns["x"] == approx([FOOT])
    with pytest.warns(hb.HydroBemWarning, match="'imperial' in the title"):
        read_columns(read_table(written("Units: imperial\nx,y\n1,1\n")), FIELDS)


def test_the_unit_of_the_length_in_a_title(load):
    text = sample("title_points.csv").replace("All dimensions in feet", "Lpp 131.2 ft")
    assert load("a.csv", text, 2).volume == approx(490, rel=1e-4)


def test_a_dash_is_no_unit_and_points_may_set_off_thousands(written):
    text = sample("title_decay.csv").replace("t,z\n", "t,z\n-,-\n")
    assert read_decay_record(written(text)).time[1] == approx(0.05)
    with pytest.warns(hb.HydroBemWarning, match="8 mm wide"):
        read_section(written(sample("title_section.csv").replace("000", ".000")))


def test_settings_above_a_record_are_not_its_units(written):
    text = "Interval (ms),50\nRange (mm),200\nt,z\n0,1\n0.05,2\n0.1,3\n"
    time, heave, unit = read_decay_record(written(text))
    assert (time[1], heave[1], unit) == (0.05, 2, "")


@pytest.mark.parametrize(
    ("cell", "inches"),
    [
        ("6-4-7", 76.875),
        ("6-4-7+", 76.9375),
        ("0-11-0-", 10.9375),
        ("6'-4 7/8\"", 76.875),
        ("6′ 4″", 76),
        ("6'", 72),
        ('18"', 18),
        ('7/8"', 0.875),
        ('11/16"', 0.6875),
        ("6-12-0", None),
        ("6-4-8", None),
        ("2006-06-06", None),
        ("1'234", None),
    ],
)
def test_feet_and_inches(cell, inches):
    assert parse_feet(cell) == approx(inches and inches / 12)


@given(st.text("x y(m)[ft]/^2-.,;:'\"in 0sq", max_size=30))
def test_any_title_gives_numbers_or_a_clear_error(tmp_path_factory, title):
    path = tmp_path_factory.getbasetemp() / "title.csv"
    path.write_text(f"# {title}\nx,y\n1,1\n2,2\n3,3\n")
    try:
        columns = read_columns(read_table(path), FIELDS)
        assert columns["x"][0] > 0
    except hb.HydroBemError as error:
        assert "title.csv" in str(error)
