"""The library gives the same numbers from threads and from forked workers."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest

import hydro_bem as hb

NAMES = ["wigley1", "wigley4", "barge", "lewis"]


def everything(hull):
    """From loading a hull to a saved result, with threads of its own inside."""
    hull = hb.load_hull(hull) if isinstance(hull, str) else hull
    rate = np.sqrt(9.81 / hull.length)
    omega, speed = rate * np.array([2.0, 3.0, 4.0]), 0.3 * rate * hull.length
    result = hb.coefficients(hull, omega, speed, threads=2)
    with TemporaryDirectory() as folder:
        (file,) = hb.save(result, Path(folder, "a.nc"))
        damping = hb.load(file).damping
    rao = hb.response(hull, omega, 150, speed, threads=2).rao
    return np.concatenate([damping.ravel(), rao.ravel()])


@pytest.fixture(scope="module")
def expected():
    return [everything(name) for name in NAMES]


def test_threads(expected):
    shared = hb.load_hull(NAMES[0])
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(everything, [shared] * 4 + NAMES * 2))
    np.testing.assert_array_equal(found, expected[:1] * 4 + expected * 2)


@pytest.mark.skipif(
    "fork" not in multiprocessing.get_all_start_methods(), reason="needs fork"
)
def test_workers_forked_after_the_parent_has_used_threads(expected, tmp_path):
    hb.run_batch("barge", tmp_path, omega=1, threads=2)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        hulls = [hb.load_hull(NAMES[0]), *NAMES[1:]]
        found = pool.map_async(everything, hulls).get(timeout=300)
        report = pool.apply_async(hb.run_batch, ("lewis", tmp_path)).get(timeout=300)
    np.testing.assert_array_equal(found, expected)
    assert report.computed == ("lewis",)
