"""`hydro-bem decay`, on the sample records."""

import re
from pathlib import Path
from unittest.mock import Mock

import pytest
from click.testing import CliRunner

import hydro_bem as hb
from hydro_bem.cli import main, printing

EXAMPLES = Path(__file__).parents[2] / "examples"
WATER, AIR = EXAMPLES / "decay_water.csv", EXAMPLES / "decay_air.csv"


def run(*arguments):
    return CliRunner().invoke(main, ["decay", *map(str, arguments)])


def figures(output, label):
    line = next(line for line in output.splitlines() if line.startswith(label))
    return [float(cell) for cell in re.findall(r"\s(-?\d\S*)", line[len(label) :])]


def test_a_record_alone_gives_the_period():
    result = run(WATER)
    assert figures(result.stdout, "Period T")[0] == pytest.approx(1.3304, abs=3e-4)
    assert "--mass" in result.stderr


def test_the_samples_give_back_the_values_in_their_headers(tmp_path):
    saved, picture = tmp_path / "fit.nc", tmp_path / "fit.png"
    rig = ["--mass", 230, "--spring", 9600, "--length", 2.743, "--froude", 0.3]
    result = run(WATER, *rig, "--air", AIR, "-o", saved, "--plot", picture)
    assert figures(result.stdout, "2N, water")[0] == pytest.approx(100, rel=0.01)
    loaded = hb.load(saved)
    assert loaded.added_mass == pytest.approx(200, rel=0.01)
    assert loaded.instrument_damping == pytest.approx(20, rel=0.01)
    assert loaded.offset == pytest.approx(0.0125, rel=0.01)
    assert (loaded.rig.spring, loaded.k_z) == (9600, None)
    assert loaded.froude == pytest.approx(0.3)
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_a_predicted_record_agrees_with_its_own_analysis(tmp_path):
    record = tmp_path / "$x^$.csv"
    hull = ["--hull", "wigley3", "--spring", 5000]
    assert run(*hull, "-o", record, "--plot", tmp_path / "a.svg").exit_code == 0
    result = run(record, *hull, "--plot", tmp_path / "b.svg")
    assert result.exit_code == 0, result.stderr
    for label in ("Added mass", "2N, water"):
        measured, _, predicted = figures(result.stdout, label)
        assert measured == pytest.approx(predicted, rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give a record"),
        (["missing.csv"], "missing.csv"),
        (["wigley3"], "--hull wigley3"),
        ([WATER, "--end", 5], "decay_water.csv: the record is too short"),
        ([WATER, "--draft", 1], "--draft needs --hull"),
        ([WATER, "--froude", 0.2], "--froude needs --length"),
        ([WATER, "--speed", "1,2"], "one speed"),
        (["--hull", "wigley3", "--air", AIR], "--air needs a record"),
        (["--hull", "spheroid", "--depth", 1], "--draft"),
    ],
)
def test_a_slip_gets_one_message(arguments, message):
    result = run(*arguments)
    assert result.exit_code in (1, 2)
    assert message in result.stderr


@pytest.mark.parametrize("target", ["water.csv", "air.csv"])
def test_a_record_is_never_written_over(tmp_path, monkeypatch, target):
    monkeypatch.chdir(tmp_path)
    Path("water.csv").write_bytes(WATER.read_bytes())
    Path("air.csv").write_bytes(AIR.read_bytes())
    before = Path(target).read_bytes()
    result = run("water.csv", "--spring", 9600, "--air", "air.csv", "-o", target)
    assert "it is the input" in result.stderr
    assert Path(target).read_bytes() == before


def test_files_are_written_though_a_pager_quits(tmp_path, monkeypatch):
    monkeypatch.setattr(printing, "say", Mock(side_effect=BrokenPipeError))
    run(WATER, "-o", tmp_path / "fit.json")
    assert hb.load(tmp_path / "fit.json").period == pytest.approx(1.3304, abs=3e-4)
