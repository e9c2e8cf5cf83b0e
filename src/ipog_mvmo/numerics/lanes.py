"""SIMD values for Numba: groups of floats ("lanes") that behave like one float.

Arithmetic, comparisons and the functions here accept any mix of lanes and scalars. The number
of lanes in a sum is fixed by the source, not by the CPU, so every machine adds in the same order.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, register_model

from ipog_mvmo.numerics.cache import processor

Lanes: TypeAlias = Any  # A float, or several.

NARROW = 4
# The floats in one of this CPU's registers. Use these two only where lanes never meet in a sum.
REGISTER = 8 if "+avx512f" in processor()[1].split(",") else NARROW
WIDE = 4 * REGISTER  # Four registers side by side hide the latency of a polynomial.

DOUBLE = ir.DoubleType()
INT32 = ir.IntType(32)
INT64 = ir.IntType(64)


class LanesType(types.Type):
    """Numba's type for `count` floats, or for as many results of a comparison."""

    def __init__(self, count: int, is_mask: bool = False) -> None:
        self.count, self.is_mask = count, is_mask
        super().__init__(f"{'mask' if is_mask else 'lanes'}{count}")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: LanesType) -> None:
        element = ir.IntType(1) if lanes.is_mask else DOUBLE
        super().__init__(manager, lanes, ir.VectorType(element, lanes.count))


def like(value: Any, element: Any) -> Any:
    """Return the LLVM type with the lanes of `value` and another element type."""
    is_vector = isinstance(value.type, ir.VectorType)
    return ir.VectorType(element, value.type.count) if is_vector else element


def constant(llvm_type: Any, number: float) -> Any:
    """Return an LLVM constant with `number` in every lane."""
    is_vector = isinstance(llvm_type, ir.VectorType)
    return ir.Constant(llvm_type, [number] * llvm_type.count if is_vector else number)


def broadcast(builder: Any, scalar: Any, count: int) -> Any:
    """Emit code that copies a scalar into `count` lanes."""
    empty = ir.Constant(ir.VectorType(scalar.type, count), ir.Undefined)
    first = builder.insert_element(empty, scalar, INT32(0))
    return builder.shuffle_vector(first, empty, constant(ir.VectorType(INT32, count), 0))


def call_llvm(builder: Any, name: str, *operands: Any) -> Any:
    """Emit a call to one of LLVM's exactly rounded floating-point operations."""
    kind = operands[0].type
    suffix = f"v{kind.count}f64" if isinstance(kind, ir.VectorType) else "f64"
    signature = ir.FunctionType(kind, [kind] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.{suffix}")
    return builder.call(function, operands)


def _lane_count(kinds: Sequence[Any]) -> int:
    return max((kind.count for kind in kinds if isinstance(kind, LanesType)), default=0)


def _define(function: Any, emit: Callable[..., Any], is_mask: bool, is_operator: bool) -> None:
    """Teach Numba to compile `function` with `emit(builder, *operands)`."""

    class Typing(AbstractTemplate):
        key = function

        def generic(self, kinds: Sequence[Any], _keywords: Any) -> Any:
            if count := _lane_count(kinds):
                return LanesType(count, is_mask)(*kinds)
            return None if is_operator else types.float64(*kinds)

    def lower(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
        count = _lane_count(signature.args)

        def widen(value: Any, kind: Any) -> Any:
            if isinstance(kind, LanesType):
                return value
            if not isinstance(kind, types.Boolean):
                value = context.cast(builder, value, kind, types.float64)
            return broadcast(builder, value, count) if count else value

        return emit(builder, *map(widen, values, signature.args))

    infer_global(function, types.Function(Typing))
    for pattern in _OPERATOR_PATTERNS if is_operator else [(types.VarArg(types.Any),)]:
        lower_builtin(function, *pattern)(lower)


def lanewise(emit: Callable[..., Any]) -> Callable[..., Lanes]:
    """Make a function of lanes or scalars from one that emits its LLVM code."""

    def function(*_operands: Lanes) -> Lanes:
        raise TypeError("This function exists only in compiled code.")

    _define(function, emit, is_mask=False, is_operator=False)
    return function


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


_OPERATOR_PATTERNS: list[tuple[Any, ...]] = [
    (LanesType,),
    (LanesType, LanesType),
    (LanesType, types.Number),
    (types.Number, LanesType),
]
_ARITHMETIC = {
    ir.IRBuilder.fadd: (operator.add, operator.iadd),
    ir.IRBuilder.fsub: (operator.sub, operator.isub),
    ir.IRBuilder.fmul: (operator.mul, operator.imul),
    ir.IRBuilder.fdiv: (operator.truediv,),
    ir.IRBuilder.fneg: (operator.neg,),
    lambda builder, x: call_llvm(builder, "fabs", x): (abs,),
}
for _emit, _operators in _ARITHMETIC.items():
    for _operator in _operators:
        _define(_operator, _emit, is_mask=False, is_operator=True)
for _symbol, _operator in {"<": operator.lt, ">": operator.gt, "==": operator.eq}.items():
    _define(_operator, _comparison(_symbol), is_mask=True, is_operator=True)

fma = lanewise(lambda builder, a, b, c: call_llvm(builder, "fma", a, b, c))  # a b + c, one rounding
sqrt = lanewise(lambda builder, x: call_llvm(builder, "sqrt", x))
floor = lanewise(lambda builder, x: call_llvm(builder, "floor", x))
nearest = lanewise(lambda builder, x: call_llvm(builder, "rint", x))
where = lanewise(ir.IRBuilder.select)
# If either operand is NaN, these two return the second.
minimum = lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
maximum = lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
