"""Contours as users give them, and the errors for those that cannot be meant."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydro_bem as hb
from tests.references.measures import impedance_of, relative_error

BOX = hb.Section.rectangle(2, 1)


@pytest.mark.parametrize(
    ("y", "z"),
    [
        ([1, 1, 0], [0, -1, -1]),
        ([1, 1], [-1, 0]),
        ([0, 1, 1, 0], [-1, -1, 2, 2]),
        ([0, 1, 1, 1, 1], [-1, -1, -1, -0.3, 1e-12]),
        ([0, 1, 1, 0, 0], [-1, -1, 0, 0, -1]),
    ],
    ids=["downwards", "no keel point", "deck", "repeated point", "closed half"],
)
def test_other_ways_to_give_a_box(y, z):
    found, expected = (hb.solve_section(s, 2.0) for s in (hb.Section(y, z), BOX))
    assert relative_error(impedance_of(found), impedance_of(expected)) < 1e-9


@pytest.mark.parametrize(
    ("y", "z", "words"),
    [
        ([0, np.nan, 1], [-1, -1, 0], r"y\[1\] is NaN"),
        ([0, 1], [-1, -1, 0], "2 values and z has 3"),
        ([0, 1, 1], [1, 1, 2], "dry"),
        ([0, 1, 1], [-1, -1, -0.2], "stops under water at y = 1, z = -0.2"),
        ([0, 1, 1, 0.5, 0.5], [-1, -0.5, -0.9, -0.2, 0], "crosses itself"),
        (
            [0, 1, 2, 2, 1, 0.5, 0.5],
            [-2, -1, -0.5, -1.5, -1, -0.5, 0],
            "crosses itself",
        ),
        ([0, 0, 0, 0], [-1, 0, -1, 0], "runs twice"),
        ([0, -0.3, 1], [-1, -0.5, 0], "crosses the centreline"),
        (np.zeros(30_000), np.zeros(30_000), "limit"),
        (["a", "b"], [-1, 0], "real number"),
    ],
)
def test_bad_contours(y, z, words):
    with pytest.raises(hb.HydroBemError, match=words):
        hb.Section(y, z)


def test_a_step_of_rounding_size_changes_nothing():
    stepped = hb.Section([0, 1, 1, 1 - 1e-6, 1 - 1e-6], [-1, -1, -0.5, -0.5, 0])
    found, expected = (
        hb.solve_section(s, 2.0, accuracy="tight") for s in (stepped, BOX)
    )
    assert relative_error(impedance_of(found), impedance_of(expected)) < 2e-4


def test_a_part_inside_another():
    with pytest.raises(hb.HydroBemError, match="inside another part"):
        hb.Section.from_parts([([0, 2, 2], [-2, -2, 0]), ([0, 1, 1], [-1, -1, 0])])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"omega": [1, -2]}, r"omega\[1\] is -2, a negative frequency"),
        ({"omega": [np.nan]}, "NaN"),
        ({"omega": []}, "one value or more"),
        ({"omega": 1, "rho": 0}, "rho is 0"),
        ({"omega": 1, "accuracy": "best"}, "coarse, default, tight"),
        ({"omega": 1, "accuracy": 1e-9}, "from 1e-05"),
        ({"omega": 1, "method": "lewis"}, "galerkin, frank"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(hb.HydroBemError, match=words):
        hb.solve_section(BOX, **options)


def test_no_surface_potential_inside_the_waterplane():
    with pytest.raises(hb.HydroBemError, match="inside the waterplane"):
        hb.solve_section(BOX, 1).surface_potential([0.5])


def test_extreme_frequencies_meet_the_limits():
    solution = hb.solve_section(BOX, [1e-12, 1e-4, 100, 1e4, 1e200, np.inf], rho=1)
    np.testing.assert_allclose(
        solution.added_mass[0, 0], solution.added_mass[1, 0], 1e-6
    )
    for row in solution.added_mass[2:]:
        assert relative_error(row, solution.added_mass[-1]) < 5e-3
    assert np.isfinite(solution.damping).all()


@given(st.lists(st.floats(0.02, 3), min_size=2, max_size=9), st.floats(0.3, 8))
def test_any_table_of_offsets_gives_a_passive_section(half_breadths, omega):
    section = hb.Section(half_breadths, np.linspace(-1, 0, len(half_breadths)))
    solution = hb.solve_section(section, [omega, np.inf], rho=1, accuracy="coarse")
    assert np.linalg.eigvalsh(solution.damping[0]).min() > -1e-9
    assert np.linalg.eigvalsh(solution.added_mass[1]).min() > 0
