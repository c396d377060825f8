"""The kernels that work on eight frequencies at once, against plain references."""

import mpmath
import numba
import numpy as np
import pytest

from hydro_bem_kernels.contours.panelling import Panels
from hydro_bem_kernels.lanes import WIDTH, load
from hydro_bem_kernels.sections.elimination import eliminate
from hydro_bem_kernels.sections.layout import make_layout
from hydro_bem_kernels.sections.logarithms import pair_logarithms
from hydro_bem_kernels.sections.terms import wave_rows
from hydro_bem_kernels.sections.waves import (
    WAVENUMBER,
    make_waves,
    set_frequencies,
    tabulate,
)

compiled_logarithms = numba.njit(lambda nodes, image: pair_logarithms(nodes, 2, image))


def to_lanes(values):
    return np.concatenate([values.real, values.imag], axis=-1).view(complex)


def from_lanes(stored):
    parts = stored.view(float)
    return parts[..., :WIDTH] + 1j * parts[..., WIDTH:]


@pytest.fixture(scope="module")
def compiled_elimination():
    return numba.njit(lambda matrix, count, out: eliminate(matrix, count, out))


def test_elimination_equals_numpy(compiled_elimination):
    random = np.random.default_rng(2)
    full = random.normal(size=(9, 9, WIDTH)) + 1j * random.normal(size=(9, 9, WIDTH))
    full += full.swapaxes(0, 1)
    matrix, solution = to_lanes(full), np.empty((2, 9, WIDTH), complex)
    compiled_elimination(matrix, 7, solution)
    for lane in range(WIDTH):
        plain = full[..., lane]
        expected = -np.linalg.solve(plain[:7, :7], plain[:7, 7:])
        schur = plain[7:, 7:] + plain[7:, :7] @ expected
        np.testing.assert_allclose(from_lanes(solution)[:, :7, lane], expected.T, 1e-9)
        found = from_lanes(matrix)[7:, 7:, lane]
        np.testing.assert_allclose(np.tril(found), np.tril(schur), 1e-9)


def test_elimination_runs_on_vector_registers(compiled_elimination):
    compiled_elimination(
        np.ones((3, 3, WIDTH), complex), 1, np.ones((2, 3, WIDTH), complex)
    )
    code = next(iter(compiled_elimination.inspect_llvm().values()))
    assert f"llvm.fmuladd.v{WIDTH}f64" in code


@numba.njit
def wave_table(panels, wavenumber):
    layout = make_layout(panels, True)
    waves = make_waves(layout)
    least, greatest = set_frequencies(waves.batch, wavenumber, 0)
    rows = np.empty((2, 2, layout.size + 1, WIDTH), np.complex128)
    lanes = load(waves.batch, WAVENUMBER)
    wave_rows(layout, lanes, greatest, lanes, waves.exponential, rows)
    tabulate(waves, panels.nodes, least, greatest, 2)
    return waves.second


def second_integral(step, wavenumber):
    z = wavenumber * mpmath.mpc(step)
    log = mpmath.log(z) + mpmath.euler
    twice = log - mpmath.exp(-z) * mpmath.ei(z) - z * (log - 1)
    return -2 * twice / wavenumber**2 - step**2 * (mpmath.log(step) - 1.5) / 2


def wave_table_errors(nodes, wavenumber):
    """For some pairs of nodes and each lane: |D|, and the errors of value and rate."""
    panels = Panels(nodes, np.array([0, 4]), np.zeros((4, 4)), True)
    found = from_lanes(wave_table(panels, wavenumber))
    for mirror, one, other in [(0, 1, 0), (0, 3, 2), (0, 0, 0), (1, 3, 3), (1, 3, 1)]:
        source = -nodes[other] if mirror else nodes[other].conjugate()
        step = complex(1j * (nodes[one] - source))
        for lane, value in enumerate(wavenumber):
            with mpmath.workdps(50):
                k, nudge = mpmath.mpf(value), mpmath.mpf("1e-12")
                exact = second_integral(step, k)
                rate = (second_integral(step, k * (1 + nudge)) - exact) / nudge
            errors = found[:, mirror, one, other, lane] - np.array(
                [exact, rate], complex
            )
            yield abs(step), *abs(errors)


def test_wave_table_equals_mpmath():
    nodes = np.array([-1j, 0.6 - 0.9j, 1.1 - 0.01j, 1.0 + 0j])
    wavenumber = np.array([1e-6, 0.02, 1, 5, 8.5, 9.5, 14, 300])
    for _, value, rate in wave_table_errors(nodes, wavenumber):
        assert value < 5e-9
        assert rate < 1e-7


@pytest.mark.parametrize("seed", range(12))
def test_wave_table_keeps_its_digits_where_the_closed_form_takes_over(seed):
    random = np.random.default_rng(seed)
    nodes = (random.random(4) - 1j * random.random(4)) * 10 ** random.uniform(-2, 0, 4)
    wavenumber = np.sort(10 ** random.uniform(-1.5, 0.5, WIDTH)) / abs(nodes).max()
    for distance, value, rate in wave_table_errors(nodes, wavenumber):
        assert max(value, rate) < 1e-11 * distance**2


@pytest.mark.parametrize("image", [False, True])
def test_logarithms_equal_numpy(image):
    random = np.random.default_rng(4)
    nodes = random.normal(size=40) - 1j * random.random(40)
    nodes = np.append(nodes * 10.0 ** random.integers(-8, 8, 40), [1, -1, -1j, 1 - 1j])
    table = compiled_logarithms(nodes, image)
    found = (table[:, 0] + 1j * table[:, 1]).ravel()
    field, source = (nodes[index] for index in np.tril_indices(nodes.size))
    sources = np.column_stack([source, -source.conj()])
    steps = field[:, None] - (sources.conj() if image else sources)
    steps = (1j * steps if image else steps).ravel() + 0j
    expected = np.log(np.where(steps == 0, 1, steps))
    np.testing.assert_allclose(found[: steps.size], expected, atol=5e-14, rtol=0)
