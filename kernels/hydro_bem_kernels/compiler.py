"""The one way in which kernels are compiled."""

import functools
import gc
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import compiler, types
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.extending import intrinsic, lower_builtin, type_callable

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
    jit = functools.partial(numba.njit, **_OPTIONS, pipeline_class=_Compiler)
    try:
        return cast(Function, jit(cache=True)(function))
    except RuntimeError:
        # Neither the installation nor the user's cache folder can be written.
        return cast(Function, jit()(function))


def helper(function: Function) -> Function:
    """Let kernels call a function. It is compiled and cached as a part of them."""
    return _part(function)


def inlined(function: Function) -> Function:
    """A small helper that is always inlined into its callers."""
    return _part(function, forceinline=True)


def in_place(function: Function) -> Function:
    """A helper that makes and returns no array, and so need count no references."""
    return _part(function, _nrt=False)


def instruction(function: Callable[..., Any]) -> Callable[..., Any]:
    """Numba's `intrinsic`, typed as kernels call it: without the typing context."""
    return intrinsic(function)


class _Flags(compiler.Flags):
    """Numba compares its flags at every operation, and is slow to list them."""

    __slots__ = ()

    def values(self) -> dict[str, Any]:
        return _DEFAULT_FLAGS | self._values


_DEFAULT_FLAGS = compiler.Flags().values()


class _Compiler(compiler.Compiler):
    """Searching the compiler's objects for garbage would take a tenth of its time."""

    def compile_extra(self, func: Any) -> Any:
        self.state.flags, collecting = _Flags(self.state.flags), gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(func)
        finally:
            if collecting:
                gc.enable()


class _Unfinished(JITCodeLibrary):
    """Code that waits for its kernel to be optimised and turned into machine code.

    Numba would do both for each function, and again at every level of calls above it.
    """

    def _optimize_functions(self, module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@functools.cache
def _compiled(function: Any, kinds: tuple[types.Type, ...], **options: bool) -> Any:
    typing, target = cpu_target.typing_context, cpu_target.target_context
    flags: Any = _Flags()
    cpu_target.options.parse_as_flags(flags, _OPTIONS | options)
    flags.no_compile = flags.no_cpython_wrapper = True
    flags.enable_pyobject = False
    library = _Unfinished(target.codegen(), function.__qualname__)
    return compiler.compile_extra(
        typing, target, function, kinds, None, flags, {}, library
    )


def _part(function: Function, **options: bool) -> Function:
    @functools.wraps(function)
    def signature(*kinds: types.Type) -> Any:
        # Constants count as ordinary values, or each would be compiled for anew.
        return _compiled(
            function, tuple(map(types.unliteral, kinds)), **options
        ).signature

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = _compiled(function, signature.args, **options)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, values)

    type_callable(function)(lambda context: signature)
    lower_builtin(function, types.VarArg(types.Any))(call)
    return function


@inlined
def plain(value: Any) -> Any:
    """The value itself; helpers take constants as ordinary values anyway."""
    return value
