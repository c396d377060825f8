"""A case file of the first release, and the folder that it wrote, keep working."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import hydro_bem as hb
from tests.batch.conftest import stamps


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent / "version_1", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_the_folder_opens_whole():
    case = hb.open_batch("results", variables=["added_mass", "damping"]).squeeze()
    assert (case.case, case.hull, case.loading) == ("box T=1.5 stiff", "box", "stiff")
    assert (case.draft, case.length, case.volume) == pytest.approx((1.5, 40, 240))
    assert case.attrs["theory"] == case.theory == "stf"
    assert (case.beam, case.displacement) == pytest.approx((4, 246_000))
    assert (case.added_mass == hb.load(case.file.item()).added_mass[0, 0]).all()
    assert hb.open_batch("results", "motions").rao.shape == (1, 1, 1, 1, 6)


def test_the_batch_runs_on_in_the_folder_and_trusts_no_older_result():
    before, kept = hb.open_batch("results", "motions"), stamps("results")
    report = hb.run_batch("cases.toml", "results")
    assert (report.computed, report.dropped) == (("box T=1.5 stiff",), ())
    assert kept.items() < stamps("results").items()
    # Surge is left out: a box's flat ends are beyond strips, and may be improved on.
    now, then = (
        one.rao.sel(mode=["heave", "roll"]) for one in (report.open("motions"), before)
    )
    np.testing.assert_allclose(now, then, rtol=1e-3)
    assert hb.run_batch("cases.toml", "results").reused == report.computed
