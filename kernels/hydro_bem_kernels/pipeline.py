"""Numba's compiler, less the work that kernels do not need, for equal finite results.

Each class overrides methods of numba's, so one that numba renames only costs time.
"""

import functools
import gc
import operator
from types import CodeType
from typing import Any

from llvmlite.binding import ModuleRef
from numba.core import compiler, lowering, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import register_pass
from numba.core.registry import cpu_target
from numba.core.typed_passes import NativeLowering, NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes

_DEFAULT_FLAGS = compiler.Flags().values()
_ARITHMETIC = (operator.add, operator.sub, operator.mul, operator.truediv)


class Vector(types.Type):
    """The base of the types that hold several numbers in a register."""


class _Flags(compiler.Flags):
    """Numba compares its flags at every operation, and is slow to list them."""

    __slots__ = ()

    def values(self) -> dict[str, Any]:
        return _DEFAULT_FLAGS | self._values


class _Lower(lowering.Lower):
    """Short cuts for arithmetic, and for one number of a C-ordered array."""

    def lower_binop(self, resty: Any, expr: Any, op: Any) -> Any:
        signature, context = self.fndesc.calltypes[expr], self.context
        if op not in _ARITHMETIC or not isinstance(resty, types.Number | Vector):
            return super().lower_binop(resty, expr, op)
        # Numba would search for the operation's types all over again.
        values = [
            context.cast(
                self.builder, self.loadvar(one.name), self.typeof(one.name), kind
            )
            for one, kind in zip((expr.lhs, expr.rhs), signature.args, strict=True)
        ]
        if op is operator.mul and isinstance(signature.return_type, types.Complex):
            sides = (self.typeof(one.name) for one in (expr.lhs, expr.rhs))
            result = self._product(
                values, [isinstance(one, types.Complex) for one in sides]
            )
        else:
            result = context.get_function(op, signature)(self.builder, values)
        return context.cast(self.builder, result, signature.return_type, resty)

    def _product(self, values: list[Any], complex_sides: list[bool]) -> Any:
        """Numba would compile a long function, and multiply a real side's zero too."""
        builder, (one, other) = self.builder, values[:: 1 if complex_sides[0] else -1]
        a, b, c, d = (
            builder.extract_value(z, at) for z in (one, other) for at in (0, 1)
        )
        real, imaginary = builder.fmul(a, c), builder.fmul(b, c)
        if all(complex_sides):
            real = builder.fsub(real, builder.fmul(b, d))
            imaginary = builder.fadd(builder.fmul(a, d), imaginary)
        return builder.insert_value(builder.insert_value(one, real, 0), imaginary, 1)

    def _address(self, array: Any, index: Any) -> Any:
        kind, given = self.typeof(array.name), self.typeof(index.name)
        several = isinstance(given, types.BaseTuple)
        kinds = list(given) if several else [given]
        if not (
            isinstance(kind, types.Array)
            and isinstance(kind.dtype, types.Number)
            and (kind.layout, kind.ndim, kind.aligned) == ("C", len(kinds), True)
            and all(types.unliteral(one) == types.intp for one in kinds)
            and not self.context.enable_boundscheck
        ):
            return None
        builder, model = self.builder, self.context.data_model_manager[kind]
        value, places = self.loadvar(array.name), self.loadvar(index.name)
        shape, offset = model.get(builder, value, "shape"), None
        for axis in range(kind.ndim):
            place = builder.extract_value(places, axis) if several else places
            length = builder.extract_value(shape, axis)
            negative = builder.icmp_signed("<", place, place.type(0))
            place = builder.select(negative, builder.add(place, length), place)
            offset = builder.add(builder.mul(offset, length), place) if axis else place
        return builder.gep(model.get(builder, value, "data"), [offset])

    def lower_getitem(
        self, resty: Any, expr: Any, value: Any, index: Any, signature: Any
    ) -> Any:
        if (address := self._address(value, index)) is None:
            return super().lower_getitem(resty, expr, value, index, signature)
        kind = self.typeof(value.name).dtype
        return self.context.cast(self.builder, self.builder.load(address), kind, resty)

    def lower_setitem(self, target: Any, index: Any, value: Any, signature: Any) -> Any:
        if (address := self._address(target, index)) is None:
            return super().lower_setitem(target, index, value, signature)
        kinds = self.typeof(value.name), self.typeof(target.name).dtype
        number = self.context.cast(self.builder, self.loadvar(value.name), *kinds)
        return self.builder.store(number, address)


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "hydro_bem_lowering"
    lowering_class = _Lower


class _Typing:
    """Numba's typing context, which would work out each call's types many times."""

    def __init__(self, context: Any) -> None:
        self.context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self.context, name)

    def resolve_function_type(self, function: Any, kinds: Any, keywords: Any) -> Any:
        if keywords:
            return self.context.resolve_function_type(function, kinds, keywords)
        return _signature(self.context, function, tuple(kinds))


@functools.cache
def _signature(context: Any, function: Any, kinds: tuple[types.Type, ...]) -> Any:
    return context.resolve_function_type(function, kinds, {})


class Compiler(compiler.Compiler):
    """The pipeline of every kernel and helper."""

    def define_pipelines(self) -> Any:
        pipelines = super().define_pipelines()
        # One pass fuses expressions of whole arrays, where kernels use loops.
        needless: list[type] = [NopythonRewrites]
        if not any(
            isinstance(one, CodeType) for one in self.state.func_id.code.co_consts
        ):
            needless.append(InlineClosureLikes)
        pipelines[0].passes[:] = [
            (_Lowering if one is NativeLowering else one, text)
            for one, text in pipelines[0].passes
            if one not in needless
        ]
        return pipelines

    def compile_extra(self, func: Any) -> Any:
        # One search for garbage at the end, where Python would make hundreds.
        self.state.flags, collecting = _Flags(self.state.flags), gc.isenabled()
        self.state.typingctx = _Typing(self.state.typingctx)
        gc.disable()
        try:
            return super().compile_extra(func)
        finally:
            gc.collect(0)
            if collecting:
                gc.enable()


class _Definitions(ModuleRef):
    """A module that lists no mere declaration: numba builds an optimiser for each."""

    @property
    def functions(self) -> list[Any]:
        return [one for one in super().functions if not one.is_declaration]


class _Unfinished(JITCodeLibrary):
    """Code that waits for its kernel to be optimised and turned into machine code.

    Numba would do both for each function, and again at every level of calls above it.
    """

    def _optimize_functions(self, ll_module: Any) -> None:
        ll_module.__class__ = _Definitions
        super()._optimize_functions(ll_module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@functools.cache
def compile_part(function: Any, kinds: tuple[types.Type, ...], **options: Any) -> Any:
    """Compile a helper for these types of arguments, as far as its kernel needs."""
    typing, target = cpu_target.typing_context, cpu_target.target_context
    flags: Any = compiler.Flags()
    cpu_target.options.parse_as_flags(flags, options)
    flags.no_compile = flags.no_cpython_wrapper = True
    flags.enable_pyobject = False
    library = _Unfinished(target.codegen(), function.__qualname__)
    return compiler.compile_extra(
        typing, target, function, kinds, None, flags, {}, library, Compiler
    )
