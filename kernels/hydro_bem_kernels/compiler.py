"""The one way in which kernels are compiled."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import types
from numba.extending import intrinsic, lower_builtin, type_callable

from hydro_bem_kernels.pipeline import Compiler, compile_part

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels release the interpreter lock and start no threads of their own. Callers
# thread over sections, which stays safe after a fork, unlike numba's thread pools.
# There is no fastmath: with it, code fresh from the compiler and code from the cache
# round differently.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk where that can be."""
    jit = functools.partial(numba.njit, **_OPTIONS, pipeline_class=Compiler)
    try:
        return cast(Function, jit(cache=True)(function))
    except RuntimeError:
        # Neither the installation nor the user's cache folder can be written.
        return cast(Function, jit()(function))


def helper(function: Function) -> Function:
    """Let kernels call a function. It is compiled and cached as a part of them."""
    return _part(function)


def in_place(function: Function) -> Function:
    """A helper that makes and returns no array, and so need count no references.

    A count is an atomic operation, for which threads that share an array compete.
    """
    return _part(function, _nrt=False)


def inlined(function: Function) -> Function:
    """A small helper that works `in_place`, and is always inlined into its callers."""
    return _part(function, forceinline=True, _nrt=False)


def instruction(function: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's `intrinsic`, typed as kernels call it: without the typing context."""
    return intrinsic(function)


def _part(function: Function, **options: bool) -> Function:
    options = _OPTIONS | options

    @functools.wraps(function)
    def signature(*kinds: types.Type) -> Any:
        # Constants count as ordinary values, or each would be compiled for anew.
        return compile_part(
            function, tuple(map(types.unliteral, kinds)), **options
        ).signature

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = compile_part(function, signature.args, **options)
        # Counted on one side alone, an array would never be freed, or freed twice.
        gives = context.data_model_manager[signature.return_type].contains_nrt_meminfo()
        if gives and not (context.enable_nrt and options.get("_nrt", True)):
            raise TypeError(
                f"{function.__name__} returns an array, so neither it nor its caller "
                "may be in_place or inlined; make them helpers"
            )
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, values)

    type_callable(function)(lambda context: signature)
    lower_builtin(function, types.VarArg(types.Any))(call)
    return function
