"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import intrinsic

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


def _compile(function: Function, **options: Any) -> Function:
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the machine code on disk where that can be."""
    try:
        return _compile(function, cache=True)
    except RuntimeError:
        # Neither the installation nor the user's cache folder can be written.
        return _compile(function)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call; it is cached inside its callers."""
    return _compile(function, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """Compile a small helper that is always inlined into its callers."""
    return _compile(function, no_cpython_wrapper=True, forceinline=True)


def instruction(function: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's `intrinsic`, typed as kernels call it: without the typing context."""
    return intrinsic(function)


@instruction
def plain(typing: Any, value: Any) -> Any:
    """A constant as an ordinary value: numba compiles helpers anew for literals."""
    kind = numba.types.unliteral(value)
    return kind(kind), lambda context, builder, signature, values: values[0]


def merged(function: Function) -> Function:
    """Paste a helper into its one caller before compiling.

    Each level of calls optimises all the code below it again, which takes seconds near
    the top of a large kernel.
    """
    return _compile(function, inline="always")
