"""Work shared among threads is done once, and no thread outlives it."""

import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydro_bem as hb
from hydro_bem.threads import alongside, map_ranges, map_threads


@given(
    st.integers(0, 500), st.integers(1, 5), st.integers(1, 40), st.sampled_from([0, 3])
)
def test_ranges_hold_each_item_once(count, threads, least, multiple):
    ranges, most = [], least * multiple or None
    map_ranges(lambda *ends: ranges.append(range(*ends)), count, threads, least, most)
    ranges.sort(key=lambda one: one.start)
    assert [item for one in ranges for item in one] == list(range(count))
    assert all(len(one) % least == 0 for one in ranges[:-1])
    assert all(0 < len(one) <= (most or count) for one in ranges)


def test_a_chore_is_done_by_the_caller_while_another_thread_works():
    begun, done, places = threading.Event(), threading.Event(), []

    def item(value):
        begun.set()
        assert done.wait(60)
        return -value

    def chore():
        assert begun.wait(60)
        places.append(threading.get_ident())
        done.set()
        return map_threads(abs, [-1, -2], 2)

    def shared():
        return map_threads(item, [1, 2], 2) + map_threads(item, [3, 4], 2)

    assert alongside(shared, chore) == ([-1, -2, -3, -4], [1, 2])
    assert places == [threading.get_ident()]


def test_on_one_thread_the_chore_comes_last():
    order = []
    alongside(lambda: map_threads(order.append, "ab", 1), lambda: order.append("c"))
    assert order == list("abc")


def test_a_failed_chore_waits_for_the_item_under_way_and_starts_no_other():
    begun, finished = threading.Event(), []

    def item(value):
        begun.set()
        threading.Event().wait(0.2)
        finished.append(value)

    def chore():
        assert begun.wait(60)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        alongside(lambda: map_threads(item, range(500), 2), chore)
    assert 1 <= len(finished) < 500


def test_the_chore_of_failed_work_is_dropped():
    done = []
    with pytest.raises(ZeroDivisionError):
        alongside(lambda: 1 / 0, lambda: done.append(True))
    map_threads(abs, [1, 2], 2)
    assert not done


@pytest.mark.filterwarnings("ignore::hydro_bem.HydroBemWarning")
@pytest.mark.parametrize("theory", ["unified", "stf"])
def test_results_are_identical_on_any_number_of_threads(theory):
    hull, omega = hb.load_hull("wigley3"), np.linspace(2, 9, 15)

    def values(threads):
        options = {"theory": theory, "origin": (0.2, 0.1, -0.05), "threads": threads}
        found = hb.response(hull, omega, [0, 70, 150, 180], [0, 1.5], **options)
        parts = hb.coefficients(hull, omega, [1.0, 0.0], **options).damping_parts
        return found.rao, found.added_resistance, parts

    for threads in (2, 5):
        np.testing.assert_equal(values(threads), values(1))
