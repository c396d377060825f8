"""A batch survives kills, edits, damage and bad hulls."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import xarray
from click.testing import CliRunner

import hydro_bem as hb
from hydro_bem.batch import sources, work
from hydro_bem.cli import main
from tests.batch.conftest import OMEGA, stamps, write_box

SETTINGS = {"draft": [1, 2], "omega": OMEGA}
KILLED = f"""
import os, signal, hydro_bem as hb
def kill(done, total):
    if done == 2:
        os.kill(os.getpid(), signal.SIGKILL)
hb.run_batch("hulls", "out", progress=kill, **{SETTINGS})
"""


def run(folder="out", **changes):
    return hb.run_batch("hulls", folder, **SETTINGS | changes)


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_killed_run_resumes_without_repeating_or_losing_a_case(boxes):
    scratch = os.environ | {"TMPDIR": str(Path.cwd())}
    killed = subprocess.run([sys.executable, "-c", KILLED], env=scratch)
    assert killed.returncode == -signal.SIGKILL
    finished = stamps("out")
    with pytest.warns(hb.HydroBemWarning, match="4 of 6 cases"):
        assert hb.open_batch("out").sizes["case"] == len(finished) == 2
    Path("out/coefficients/.partial-0123.nc").write_bytes(b"CDF")

    report = run()
    assert (len(report.reused), len(report.computed)) == (2, 4)
    assert finished.items() <= stamps("out").items()
    assert len(list(Path("out/coefficients").iterdir())) == 6
    resumed, whole = report.open(), run("whole").open()
    xarray.testing.assert_identical(resumed.drop_vars("file"), whole.drop_vars("file"))


def test_content_counts_and_not_the_date_or_the_folder(boxes):
    run()
    before = (boxes / "b.csv").stat()
    write_box(boxes / "b.csv", 7)
    assert (boxes / "b.csv").stat().st_size == before.st_size
    os.utime(boxes / "b.csv", ns=(before.st_atime_ns, before.st_mtime_ns))
    (boxes / "a.csv").touch()
    report = hb.run_batch(boxes.rename("moved"), Path("out").rename("kept"), **SETTINGS)
    assert report.computed == ("b T=1", "b T=2")
    assert report.open().volume.sel(case="b T=1") == pytest.approx(280)


@pytest.mark.parametrize(
    "change",
    [
        {"omega": [0.6, 1.0001]},
        {"speed": 9},
        {"theory": "stf"},
        {"rho": 1000},
        {"g": 9.8},
        {"water_depth": 9},
        {"midship": 1},
        {"variables": "damping"},
        {"accuracy": "coarse"},
        {"origin": (0, 0, 1)},
        {"scale": 1.1},
        {"trim": 0.5},
    ],
    ids=str,
)
def test_a_changed_setting_is_noticed_and_the_older_result_kept(boxes, change):
    def count(**more):
        settings = {"draft": 1, "omega": OMEGA} | more
        return len(hb.run_batch(boxes / "a.csv", "out", **settings).computed)

    assert [count(), count(**change), count(), count(**change)] == [1, 1, 0, 0]


def test_a_changed_hull_in_memory_is_noticed(tmp_path):
    def count(beam):
        hull = hb.Hull([0, 40], [hb.Section.rectangle(beam, 1)] * 2)
        return len(hb.run_batch([hull], tmp_path, omega=1).computed)

    assert [count(4), count(4), count(5)] == [1, 0, 1]


def test_a_second_batch_names_the_cases_that_it_drops(boxes):
    hb.run_batch(boxes / "a.csv", "out", **SETTINGS)
    with pytest.warns(hb.HydroBemWarning, match="drops the earlier a T=1, a T=2 from"):
        report = hb.run_batch(boxes / "b.csv", "out", **SETTINGS)
    assert report.dropped == ("a T=1", "a T=2")
    # The cure that the warning names.
    report = run()
    assert (len(report.reused), report.dropped) == (4, ())
    result = CliRunner().invoke(main, "batch hulls/c.csv --draft 1 --omega 1 -o out")
    assert "drops the earlier a T=1, a T=2, b T=1, b T=2, c T=2 " in result.stderr


def test_a_second_batch_at_the_same_time_is_refused(boxes):
    others = []

    def intrude(done, total):
        if done == 1:
            line = [sys.executable, "-m", "hydro_bem", "batch", "barge", "-o", "out"]
            others.append(subprocess.run(line, capture_output=True, text=True))
            with pytest.raises(hb.HydroBemError, match="another batch is running"):
                run()

    assert run(progress=intrude).open().sizes["case"] == 6
    assert others[0].returncode and "another batch is running" in others[0].stderr


def test_a_damaged_result_is_computed_again(boxes):
    file = Path(run().open().file.sel(case="c T=2").item())
    whole = file.read_bytes()
    file.write_bytes(whole[:-500])
    assert run().computed == ("c T=2",)
    assert file.read_bytes() == whole


def test_bad_hulls_are_reported_and_the_rest_go_on(boxes):
    (boxes / "b.csv").write_text("x,y,z\n0,0,0\n0,nan,1\n")
    line = "batch hulls missing.stl --draft 1 --omega 1 -o out"
    result = CliRunner().invoke(main, line)
    assert result.exit_code == 1
    assert "2 computed, 0 reused, 2 failed" in result.stdout
    assert f"Failed: b T=1: {boxes / 'b.csv'}, line 3" in result.stderr
    assert "Failed: missing T=1: missing.stl" in result.stderr
    assert "line 3" in Path("out/hydro-bem-batch.json").read_text()
    with pytest.warns(hb.HydroBemWarning, match="2 of 4"):
        assert hb.open_batch("out").hull.values.tolist() == ["a", "c"]
    write_box(boxes / "b.csv")
    result = CliRunner().invoke(main, line.replace("missing.stl", ""))
    assert result.exit_code == 0
    assert "1 computed, 2 reused, 0 failed" in result.stdout


def test_an_unforeseen_error_fails_one_hull_with_one_warning(boxes, monkeypatch):
    def solve(hull, *rest, **settings):
        return 1 / 0 if hull.name == "b" else hb.coefficients(hull, *rest, **settings)

    monkeypatch.setattr(work, "coefficients", solve)
    with pytest.warns(hb.HydroBemWarning, match="ZeroDivisionError") as caught:
        report = run()
    assert (list(report.failed), len(report.computed)) == (["b T=1", "b T=2"], 4)
    assert len(caught) == 1


def test_each_case_gets_its_own_warnings(boxes):
    hulls = [{"file": "hulls/a.csv", "draft": 1}, "wigley3"]
    with pytest.warns(hb.HydroBemWarning, match="ωU/g"):
        report = hb.run_batch(hulls, "out", omega=1, froude=0.3, threads=2)
    assert list(report.warnings) == ["wigley3"]


def test_a_file_edited_during_the_run_is_not_filed_under_its_old_content(boxes):
    def edit(done, total):
        if done == 1:
            write_box(boxes / "c.csv", 9)

    with pytest.warns(hb.HydroBemWarning, match="changed while"):
        assert list(run(progress=edit, threads=1).failed) == ["c T=1", "c T=2"]


def test_only_a_few_hulls_are_in_flight(boxes, monkeypatch):
    read, ahead, packed = [], [], sources.packed
    monkeypatch.setattr(sources, "packed", lambda *one: read.append(1) or packed(*one))
    run(threads=1, progress=lambda done, total: ahead.append(len(read) - done))
    assert len(ahead) == 6
    assert max(ahead) <= 1
