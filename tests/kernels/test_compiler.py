"""Helpers, new arrays and indexing behave in kernels as they do in Python."""

import gc

import numba
import numpy as np
import pytest

from hydro_bem_kernels.arrays import empty, zeros
from hydro_bem_kernels.compiler import helper, in_place, inlined
from hydro_bem_kernels.pipeline import Compiler


@in_place
def _shuffle(table, strided, counts):
    for row in range(-3, 3):
        table[row, -1] += table[1, row] * strided[row] + counts[row]
        counts[row] = 2.7 * row


@helper
def _shuffled(table, strided, counts):
    _shuffle(table, strided, counts)
    return table[-2], counts


def test_indexing_from_either_end_with_casts_and_strides():
    def arguments():
        table = np.arange(12.0).reshape(3, 4) * (1 + 2j)
        return table, np.arange(8.0)[::2], np.arange(5, dtype=np.int32)

    compiled = numba.njit(lambda a, b, c: _shuffled(a, b, c), pipeline_class=Compiler)
    for found, plain in zip(
        compiled(*arguments()), _shuffled(*arguments()), strict=True
    ):
        np.testing.assert_array_equal(found, plain)
    assert gc.isenabled()


@helper
def _fresh(count):
    return zeros(count)


@in_place
def _leaking(count):
    return _fresh(count)[0]


@inlined
def _lending(table):
    return table


@pytest.mark.parametrize(
    "call", [lambda a: _fresh(1) + _leaking(1), lambda a: _lending(a)]
)
def test_helpers_that_count_no_references_may_neither_get_nor_give_an_array(call):
    with pytest.raises((TypeError, numba.NumbaError), match="returns an array"):
        numba.njit(call, pipeline_class=Compiler)(np.ones(3))


def test_new_arrays_start_on_a_cache_line():
    made = numba.njit(lambda n: (zeros((n, 2, 3), np.complex128), empty(n), zeros(0)))
    cleared, plain, none = made(5)
    np.testing.assert_array_equal(cleared, np.zeros((5, 2, 3), complex), strict=True)
    assert (plain.shape, plain.dtype, none.size) == ((5,), float, 0)
    assert cleared.ctypes.data % 64 == plain.ctypes.data % 64 == 0
