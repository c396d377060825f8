import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import hydro_bem as hb

OMEGA = np.linspace(0.01, 25, 12_000)
WIND = hb.SeaState(2, 6, spreading=2)
SWELL = hb.SeaState(1.5, 13, 7, direction=-70)
TABLE = hb.TabulatedSea([1.5, 0.5, 1.0], [0, 0, 2], spreading=20, all_round=True)


@given(st.floats(1, 400), st.floats(-360, 360), st.floats(-90, 90))
def test_spreading_has_its_mean_and_its_width(power, heading, direction):
    sea = hb.SeaState(2, 8, spreading=power, direction=direction)
    headings, density = sea.by_heading([0.7, 0.9], heading)
    assert density.sum(axis=0) == pytest.approx(sea.spectrum([0.7, 0.9]))
    angle = np.radians(headings - heading - direction)
    shares = density[:, 0] / density[:, 0].sum()
    assert shares @ np.sin(angle) == pytest.approx(0, abs=3e-3)
    assert shares @ np.sin(angle) ** 2 == pytest.approx(1 / (power + 2), rel=0.02)


@pytest.mark.parametrize(("all_round", "power"), [(False, 2), (False, 8), (True, 20)])
def test_waveresponse_spreads_alike(all_round, power):
    wr = pytest.importorskip("waveresponse")
    sea = hb.SeaState(2, 8, spreading=power, all_round=all_round)
    headings, density = sea.by_heading(0.8, 120)
    kind = wr.CosineFullSpreading if all_round else wr.CosineHalfSpreading
    theirs = [kind(s=power / 2, degrees=True)(0.8, one - 120) for one in headings]
    assert density[:, 0] / sea.spectrum(0.8) == pytest.approx(
        15 * np.array(theirs), abs=1e-6
    )


@pytest.mark.parametrize(
    ("gamma", "ratio"), [(1, (1.25 * np.pi) ** 0.25), (3.3, 1.286)]
)
def test_the_zero_crossing_period_gives_the_peak(gamma, ratio):
    sea = hb.SeaState(2, 1, gamma).with_zero_crossing_period(7)
    assert sea.period == pytest.approx(7 * ratio, rel=1e-3)


def test_tma_is_jonswap_times_kitaigorodskiis_factor():
    omega, depth = np.array([0.5, 0.7, 1.0, 1.6, 6.0]), 9.0
    kh = [
        brentq(lambda x, w=w: 9.81 * x * np.tanh(x) - w * w * depth, 0, 99)
        for w in omega
    ]
    factor = np.tanh(kh) ** 2 / (1 + np.multiply(2, kh) / np.sinh(np.multiply(2, kh)))
    deep, shallow = hb.SeaState(2, 9), hb.SeaState(2, 9, depth=depth)
    ratio = shallow.spectrum(omega) / deep.spectrum(omega)
    assert ratio / ratio[-1] == pytest.approx(factor)
    assert hb.SeaState(2, 9, depth=1e5).spectrum(omega) == pytest.approx(
        deep.spectrum(omega)
    )
    assert shallow.spectrum([0, np.inf]) == pytest.approx(0)
    assert shallow.with_zero_crossing_period(5).zero_crossing_period == pytest.approx(
        5, 1e-4
    )


@pytest.mark.parametrize("sea", [WIND + SWELL, TABLE, hb.SeaState(3, 9, depth=12)])
def test_every_sea_has_its_height_and_survives_a_file(sea, tmp_path):
    density = sea.spectrum(OMEGA)
    assert 4 * np.sqrt(np.trapezoid(density, OMEGA)) == pytest.approx(sea.height, 1e-3)
    assert OMEGA[density.argmax()] == pytest.approx(sea.peak_omega, rel=0.02)
    for name in ("sea.nc", "sea.json"):
        back = hb.load(*hb.save(sea, tmp_path / name))
        assert (back.label, list(back.spectrum(OMEGA))) == (sea.label, list(density))


def test_a_sea_state_is_still_a_plain_value():
    assert hb.SeaState(2, 8) == hb.SeaState(2.0, 8.0, 3.3) != hb.SeaState(2, 9)
    assert len({hb.SeaState(2, 8), hb.SeaState(2, 8)}) == 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: hb.SeaState(2, 8, spreading=0), "power of the cosine"),
        (lambda: hb.SeaState(2, 8, all_round=True), "needs its spreading"),
        (lambda: hb.SeaState(2, 8, depth=-3), "depth is -3"),
        (lambda: hb.TabulatedSea([1, 1], [1, 2]), "one value at each"),
        (lambda: hb.TabulatedSea([1, 2], [1, -2]), "not negative"),
        (lambda: WIND + 3, "no sea"),
    ],
)
def test_bad_seas_are_named(make, message):
    with pytest.raises(hb.HydroBemError, match=message):
        make()
