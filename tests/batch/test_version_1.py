"""A case file of the first release, and the folder that it wrote, keep working."""

import shutil
from pathlib import Path

import pytest
import xarray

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
    assert case.attrs["theory"] == "stf"
    assert (case.added_mass == hb.load(case.file.item()).added_mass[0, 0]).all()
    assert hb.open_batch("results", "motions").rao.shape == (1, 1, 1, 1, 6)


def test_the_batch_resumes_with_the_same_results():
    before = hb.open_batch("results", "motions")
    Path(before.file.item()).unlink()
    kept = stamps("results")
    report = hb.run_batch("cases.toml", "results")
    assert report.computed == ("box T=1.5 stiff",)
    assert kept.items() < stamps("results").items()
    assert len(stamps("results")) == 2
    xarray.testing.assert_allclose(report.open("motions").rao, before.rao)
