"""The analysis of simulated records, whose parameters are known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from hydro_bem import HydroBemError, HydroBemWarning
from hydro_bem.decay import Rig, analyse
from tests.decay.records import simulate, uneven_times

pytestmark = pytest.mark.filterwarnings("error::hydro_bem.HydroBemWarning")

MASS, ADDED, DAMPING, SPRING = 230.0, 200.0, 120.0, 9600.0
TIME = np.arange(0, 20, 0.01)
CLEAN = simulate(TIME, MASS + ADDED, DAMPING, SPRING)
RATE = DAMPING / (2 * (MASS + ADDED))
OMEGA = np.sqrt(SPRING / (MASS + ADDED) - RATE**2)


def noisy(values, level=0.01, seed=0):
    return (
        values + 0.3 + np.random.default_rng(seed).normal(0, 0.04 * level, len(values))
    )


@pytest.mark.parametrize("delta", [0.01, 0.03, 0.1, 0.2])
@pytest.mark.parametrize("seed", range(3))
def test_known_parameters_are_recovered_within_one_per_cent(delta, seed):
    apparent, stiffness = MASS + ADDED, SPRING + 1000 * 9.81 * 0.05 - 300
    damping = 2 * delta * np.sqrt(stiffness * apparent)
    time = uneven_times(np.random.default_rng(seed), -5, 20, 200)
    values = noisy(simulate(time, apparent, damping, stiffness, -0.04), seed=seed)
    rig = Rig(
        mass=MASS,
        spring=SPRING,
        waterplane_area=0.05,
        stiffness_change=-300,
        volume=0.22,
        length=2.7,
        beam=0.4,
        depth=0.6,
        speed=1.5,
        rho=1000,
    )
    result = analyse(time + 1.7e9, values, rig)
    omega = np.sqrt(stiffness / apparent * (1 - delta**2))
    expected = {
        "period": 2 * np.pi / omega,
        "decay_rate": damping / (2 * apparent),
        "two_delta": 2 * delta,
        "damping": damping,
        "two_n_prime": damping * np.sqrt(9.81 * 2.7) / (220 * 9.81),
        "added_mass": ADDED,
        "k_z": ADDED / 220,
        "offset": 0.3,
        "omega_beam": omega * np.sqrt(0.4 / 9.81),
        "omega_depth": omega * np.sqrt(0.6 / 9.81),
        "froude": 1.5 / np.sqrt(9.81 * 2.7),
        "tau": 1.5 * omega / 9.81,
        "strouhal": omega * 2.7 / 1.5,
    }
    assert {name: getattr(result, name) for name in expected} == pytest.approx(
        expected, rel=0.01
    )
    assert 0 < result.start - 1.7e9 < result.period / 4
    assert result.linear


@given(
    delta=st.floats(0.002, 0.6),
    omega=st.floats(0.05, 200),
    phase=st.floats(-3, 3),
    scale=st.floats(1e-6, 1e4),
    cycles=st.floats(2.5, 60),
    samples=st.floats(7, 60),
)
def test_a_clean_record_is_fitted_exactly(delta, omega, phase, scale, cycles, samples):
    rate = delta * omega / np.sqrt(1 - delta**2)
    time = np.linspace(0, cycles * 2 * np.pi / omega, int(cycles * samples))
    values = scale * (2 + np.exp(-rate * time) * np.cos(omega * time + phase))
    result = analyse(time, values)
    assert result.omega == pytest.approx(omega, rel=1e-6)
    assert result.two_delta == pytest.approx(2 * delta, rel=1e-6)
    np.testing.assert_allclose(result.fitted(time), values, rtol=1e-5)
    assert result.added_mass is result.damping is None


@pytest.mark.parametrize("memory", [0.0, 0.8])
def test_uncertainties_match_the_scatter_of_repeated_tests(memory):
    """White noise, and noise that has passed through a low-pass filter."""
    rng, rig = np.random.default_rng(1), Rig(mass=MASS, spring=SPRING)
    noises = lfilter([4e-4], [1, -memory], rng.normal(size=(80, TIME.size // 2)))
    results = [analyse(TIME[:1000], CLEAN[:1000] + noise, rig) for noise in noises]
    for name in ("period", "omega", "decay_rate", "two_delta", "added_mass", "damping"):
        scatter = np.std([getattr(result, name) for result in results])
        stated = np.mean([getattr(result, f"{name}_error") for result in results])
        assert stated == pytest.approx(scatter, rel=0.25), name


def test_the_rigs_uncertainties_carry_over():
    rig = Rig(mass=MASS, spring=SPRING, volume=0.2, mass_error=3, stiffness_error=96)
    result = analyse(TIME, CLEAN, rig)
    assert result.added_mass_error == pytest.approx(np.hypot(4.3, 3), rel=1e-4)
    assert result.k_z_error == pytest.approx(np.hypot(4.3, 3) / 205, rel=1e-4)
    assert result.damping_error == pytest.approx(1.2, rel=1e-4)


@pytest.mark.parametrize(
    ("mass", "spring", "stated"),
    [(MASS, SPRING, 0), (MASS + ADDED, SPRING, 0), (MASS, 5000, 5000)],
    ids=["as it is", "with ballast", "on a softer spring"],
)
def test_the_damping_in_air_is_subtracted_as_a_force(mass, spring, stated):
    air = analyse(TIME, noisy(simulate(TIME, mass, 30, spring)), Rig(spring=stated))
    result = analyse(TIME, noisy(CLEAN), Rig(mass=MASS, spring=SPRING), air=air)
    assert result.instrument_damping == pytest.approx(30, rel=0.01)
    assert result.damping == pytest.approx(90, rel=0.01)
    assert result.damping_error > result.total_damping_error


def test_a_drifting_zero_is_followed():
    result = analyse(TIME, noisy(CLEAN) + 5e-4 * TIME)
    assert result.drift == pytest.approx(5e-4, rel=0.02)
    assert result.decay_rate == pytest.approx(RATE, rel=0.01)
    assert analyse(TIME, noisy(CLEAN)).drift == 0


def test_coarse_digits_and_clock_do_no_harm():
    result = analyse(np.round(TIME / 0.03) * 0.03, np.round(CLEAN, 3))
    assert (result.omega, result.decay_rate) == pytest.approx((OMEGA, RATE), rel=0.01)


def test_spikes_are_left_out():
    values = noisy(CLEAN)
    values[[300, 301, 900, 1500]] = 9, 8, -9999, 0.36
    with pytest.warns(HydroBemWarning, match="spikes were left out: 4, .* t = 3 s"):
        result = analyse(TIME, values)
    assert result.decay_rate == pytest.approx(RATE, rel=0.01)


def test_one_of_two_releases_can_be_chosen():
    time, values = np.append(TIME, TIME + 20), noisy(np.append(CLEAN, 0.7 * CLEAN))
    with pytest.warns(HydroBemWarning, match="not linear"):
        analyse(time, values)
    for window in ({"end": 19.9}, {"start": 20.1}):
        result = analyse(time, values, **window)
        assert result.decay_rate == pytest.approx(RATE, rel=0.01)


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        (lambda z, v: 300 * v * abs(v), "quadratic drag"),
        (lambda z, v: 5000 * v * abs(v), "quadratic drag"),
        (lambda z, v: 2 * np.tanh(v / 2e-3), "dry friction"),
        (lambda z, v: 3e5 * z**3, "shorter period"),
        (lambda z, v: -3e5 * z**3, "longer period"),
    ],
)
def test_a_decay_that_is_not_linear_gives_one_warning(extra, message):
    values = noisy(simulate(TIME, MASS + ADDED, DAMPING, SPRING, extra=extra))
    with pytest.warns(HydroBemWarning, match=f"not linear.*{message}") as caught:
        assert not analyse(TIME, values).linear
    assert len(caught) == 1


@pytest.mark.parametrize("level", [0, 0.002, 0.03])
@pytest.mark.parametrize("delta", [0.85, 1.0, 1.5, 4.0])
@pytest.mark.parametrize("start", [-5, 0])
def test_an_overdamped_record_is_refused(delta, level, start):
    time = np.arange(start, 10, 0.01)
    values = simulate(time, 1.0, 2 * delta * 5, 25.0)
    with pytest.raises(HydroBemError, match="overdamped"):
        analyse(time, noisy(values, level))


@pytest.mark.parametrize("level", [0, 0.02])
@pytest.mark.parametrize("count", [1, 5, 20, 40, 70, 130, 190])
def test_a_short_record_is_refused(count, level):
    with pytest.raises(HydroBemError, match="too short"):
        analyse(TIME[:count], noisy(CLEAN[:count], level))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: analyse(TIME, noisy(0 * CLEAN)), "above the noise"),
        (lambda: analyse(TIME, 0 * CLEAN + 2), "stays at 2"),
        (lambda: analyse(TIME, CLEAN[::-1], start=0), "grows"),
        (lambda: analyse(TIME, CLEAN[1:]), "one of each"),
        (lambda: analyse(TIME % 10, CLEAN), "backwards after sample 1000"),
        (lambda: analyse(TIME, np.where(TIME == 1, np.nan, CLEAN)), r"\[100\] is NaN"),
        (lambda: analyse(TIME, CLEAN, start=30), "runs from 0 to 19.99"),
        (lambda: analyse(TIME, CLEAN, 230), "give a Rig"),
        (lambda: analyse(TIME, CLEAN, air=20), "instrument_damping"),
        (lambda: analyse(TIME, CLEAN, air=analyse(TIME, CLEAN)), "its spring"),
        (lambda: Rig(mass=0), "above zero"),
        (lambda: Rig(spring=-1), "zero or more"),
        (lambda: Rig(spring=10, stiffness_change=-20), "-10 N/m"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(HydroBemError, match=message):
        call()


@pytest.mark.parametrize(
    ("rig", "air", "message"),
    [
        (Rig(mass=MASS), None, "need a stiffness"),
        (Rig(mass=1000, spring=SPRING), None, "added mass is negative"),
        (Rig(spring=SPRING, instrument_damping=200), None, "exceeds"),
        (Rig(mass=MASS, spring=SPRING), 2 * SPRING, "another spring"),
    ],
)
def test_a_doubtful_rig_gives_a_warning(rig, air, message):
    air = air and analyse(TIME, simulate(TIME, MASS, 20, air))
    with pytest.warns(HydroBemWarning, match=message):
        analyse(TIME, CLEAN, rig, air=air)


def test_a_sparse_or_undamped_record_gives_a_warning():
    with pytest.warns(HydroBemWarning, match="alias"):
        assert analyse(TIME[::40], CLEAN[::40]).omega == pytest.approx(OMEGA)
    with pytest.warns(HydroBemWarning, match="too slow"):
        analyse(TIME, noisy(0.04 * np.cos(OMEGA * TIME)))


def test_a_long_record_that_grows_is_not_called_short():
    time = np.linspace(0, 12, 600)
    with pytest.raises(HydroBemError, match="grows"):
        analyse(time, np.exp(0.1 * time) * np.cos(4.83 * time))


def test_milliseconds_taken_for_seconds_give_a_warning():
    time = np.linspace(0, 12, 600)
    with pytest.warns(HydroBemWarning, match="1257 s is very long"):
        analyse(1000 * time, np.exp(-0.2 * time) * np.cos(5 * time))


@pytest.mark.parametrize("rest", [3, 6, 10, 20])
@pytest.mark.parametrize("after", [lambda t: np.cos(5 * t), lambda t: np.exp(-4 * t)])
def test_a_late_release_is_not_taken_for_growth(rest, after):
    time = np.arange(-rest, 1.4, 0.01)
    values = np.where(time < 0, np.clip(time + 2, 0, 1), after(time))
    with pytest.raises(HydroBemError, match=r"too short|overdamped"):
        analyse(time, values)
