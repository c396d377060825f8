"""New arrays inside kernels, each starting on a cache line.

Numba's own start halfway along one as often as not, which splits every load of eight
lanes, and its `np.empty` and `np.zeros` are compiled anew for each shape and type.
"""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.np.arrayobj import populate_array

from hydro_bem_kernels.compiler import instruction

_CACHE_LINE = 64


def _allocator(cleared: bool) -> Callable[..., Any]:
    def allocate(typing: Any, shape: Any, dtype: Any = None) -> Any:
        """As numpy's, for lengths that are not negative and a type such as np.int64."""
        axes = len(shape) if isinstance(shape, types.BaseTuple) else 0
        shape = types.UniTuple(types.intp, axes) if axes else types.intp
        given = getattr(dtype, "dtype", types.float64)
        kind = types.Array(given, max(axes, 1), "C")

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            lengths = cgutils.unpack_tuple(builder, values[0]) if axes else values[:1]
            item = context.get_data_type(kind.dtype)
            strides = [context.get_constant(types.intp, context.get_abi_sizeof(item))]
            for length in reversed(lengths):
                strides.insert(0, builder.mul(strides[0], length))
            memory = context.nrt.meminfo_alloc_aligned(builder, strides[0], _CACHE_LINE)
            data = context.nrt.meminfo_data(builder, memory)
            if cleared:
                cgutils.memset(builder, data, strides[0], 0)
            array = context.make_array(kind)(context, builder)
            data = builder.bitcast(data, item.as_pointer())
            populate_array(array, data, lengths, strides[1:], strides[-1], memory)
            return array._getvalue()

        return kind(shape, types.none if dtype is None else dtype), generate

    return instruction(allocate)


empty, zeros = _allocator(False), _allocator(True)
