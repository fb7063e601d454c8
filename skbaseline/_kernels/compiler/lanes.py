"""A Numba type that holds one float64 for each of several spectra.

Arithmetic on it is LLVM vector arithmetic, so a kernel reads like the scalar formula and
compiles to the processor's SIMD instructions. Every lane sees the same IEEE operations in
the same order at any width, which is what makes a row's result independent of its batch.
"""

import ctypes
import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

# For annotations: these values exist only inside compiled code.
Lanes: TypeAlias = Any
Mask: TypeAlias = Any
LaneArray: TypeAlias = Any
Width: TypeAlias = tuple[int, ...]  # Its length is the lane count, known when compiling.

_CACHE_LINE = 64
_EXP_LIMIT = 100.0  # Weights this far from 1 neither overflow nor turn denormal when squared.
_EXP_SERIES = [1 / math.factorial(power) for power in range(11)]  # Relative error 3e-13.
_EXP_FRACTION = [1680.0, 840.0, 180.0, 20.0, 1.0]  # Padé's p(x) / p(-x); relative error 3e-12.


class _SizedType(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"{type(self).__name__}({width})")


class _LanesType(_SizedType):
    pass


class _MaskType(_SizedType):
    pass


class _ArrayType(_SizedType):
    pass


def _vector(width: int) -> ir.VectorType:
    return ir.VectorType(ir.DoubleType(), width)


def pointer_to(kind: ir.Type) -> ir.Type:
    """The one use of typed pointers, which llvmlite means to replace by opaque ones."""
    return kind.as_pointer()


def _store_as(numba_type: type, llvm_type: Callable[[int], ir.Type]) -> None:
    @register_model(numba_type)
    class Model(models.PrimitiveModel):
        def __init__(self, manager: Any, front_type: _SizedType) -> None:
            super().__init__(manager, front_type, llvm_type(front_type.width))


_store_as(_LanesType, _vector)
_store_as(_MaskType, lambda width: ir.VectorType(ir.IntType(1), width))
_store_as(_ArrayType, lambda width: pointer_to(_vector(width)))


def _broadcast(context: Any, builder: Any, value: Any, kind: Any, width: int) -> Any:
    if isinstance(kind, _SizedType):
        return value
    scalar = context.cast(builder, value, kind, types.float64)
    empty = _vector(width)(ir.Undefined)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), width)(None))


def _emitter(emit: Callable[..., Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        width = signature.return_type.width
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_broadcast(context, builder, *pair, width) for pair in pairs))

    return generate


def _elementwise(emit: Callable[..., Any], *operands: Any) -> tuple[Any, Callable[..., Any]]:
    width = next(kind.width for kind in operands if isinstance(kind, _SizedType))
    return _LanesType(width)(*operands), _emitter(emit)


def _define_operator(
    function: Callable[..., Any], emit: Callable[..., Any], operand: type, result: type
) -> None:
    @type_callable(function)
    def infer(context: Any) -> Callable[..., Any]:
        def result_type(left: Any, right: Any) -> Any:
            widths = [kind.width for kind in (left, right) if isinstance(kind, operand)]  # type: ignore[attr-defined]
            return result(widths[0]) if widths else None

        return result_type

    for operands in [(operand, operand), (operand, types.Number), (types.Number, operand)]:
        lower_builtin(function, *operands)(_emitter(emit))


for _function, _emit in [
    (operator.add, ir.IRBuilder.fadd),
    (operator.iadd, ir.IRBuilder.fadd),
    (operator.sub, ir.IRBuilder.fsub),
    (operator.isub, ir.IRBuilder.fsub),
    (operator.mul, ir.IRBuilder.fmul),
    (operator.imul, ir.IRBuilder.fmul),
    (operator.truediv, ir.IRBuilder.fdiv),
]:
    _define_operator(_function, _emit, _LanesType, _LanesType)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.fcmp_ordered(symbol, left, right)


for _function, _symbol in [
    (operator.lt, "<"),
    (operator.le, "<="),
    (operator.gt, ">"),
    (operator.ge, ">="),
    (operator.eq, "=="),
]:
    _define_operator(_function, _comparison(_symbol), _LanesType, _MaskType)

_define_operator(operator.and_, ir.IRBuilder.and_, _MaskType, _MaskType)
_define_operator(operator.or_, ir.IRBuilder.or_, _MaskType, _MaskType)


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        vector = values[0].type
        signature = ir.FunctionType(vector, [vector] * len(values))
        symbol = f"llvm.{name}.v{vector.count}f64"
        try:
            function = builder.module.get_global(symbol)
        except KeyError:
            function = ir.Function(builder.module, signature, symbol)
        return builder.call(function, values)

    return emit


_emit_fma = _llvm("fmuladd")


def _emit_max(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _emit_min(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", left, right), left, right)


def _constant(like: Any, value: float) -> Any:
    return like.type([value] * like.type.count)


def _emit_series(builder: Any, x: Any, coefficients: Sequence[float]) -> Any:
    total = _constant(x, coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = _emit_fma(builder, total, x, _constant(x, coefficient))
    return total


def _emit_octaves(builder: Any, x: Any) -> tuple[Any, Callable[[Any], Any]]:
    """Split x, clamped, into k ln 2 + rest. Returns the rest, and what multiplies by 2ᵏ."""
    integers = ir.VectorType(ir.IntType(64), x.type.count)
    x = _emit_max(builder, x, _constant(x, -_EXP_LIMIT))
    x = _emit_min(builder, x, _constant(x, _EXP_LIMIT))
    # Adding 1.5 * 2**52 rounds to an integer, and leaves it in the low bits.
    rounder = _constant(x, 1.5 * 2.0**52)
    shifted = _emit_fma(builder, x, _constant(x, 1 / math.log(2)), rounder)
    rest = _emit_fma(builder, builder.fsub(shifted, rounder), _constant(x, -math.log(2)), x)
    exponent = builder.shl(builder.bitcast(shifted, integers), integers([52] * x.type.count))

    def scale(value: Any) -> Any:
        return builder.bitcast(builder.add(builder.bitcast(value, integers), exponent), x.type)

    return rest, scale


def _emit_exp(builder: Any, x: Any) -> Any:
    rest, scale = _emit_octaves(builder, x)
    return scale(_emit_series(builder, rest, _EXP_SERIES))


def _emit_logistic(builder: Any, x: Any) -> Any:
    # The logistic divides anyway, so exp may be a fraction, which needs half the terms.
    rest, scale = _emit_octaves(builder, x)
    square = builder.fmul(rest, rest)
    even, odd = (_emit_series(builder, square, _EXP_FRACTION[start::2]) for start in (0, 1))
    above, below = (_emit_fma(builder, r, odd, even) for r in (rest, builder.fneg(rest)))
    return builder.fdiv(below, builder.fadd(below, scale(above)))


@intrinsic
def fma(context: Any, a: Any, b: Any, c: Any) -> Any:
    """a * b + c."""
    return _elementwise(_emit_fma, a, b, c)


@intrinsic
def fnma(context: Any, a: Any, b: Any, c: Any) -> Any:
    """c - a * b."""
    return _elementwise(lambda ir_, a, b, c: _emit_fma(ir_, ir_.fneg(a), b, c), a, b, c)


@intrinsic
def where(context: Any, mask: Any, a: Any, b: Any) -> Any:
    """`a` in the lanes where `mask` holds, else `b`."""
    return _elementwise(ir.IRBuilder.select, mask, a, b)


@intrinsic
def maximum(context: Any, a: Any, b: Any) -> Any:
    """The larger of the two; `b` where `a` is NaN."""
    return _elementwise(_emit_max, a, b)


@intrinsic
def minimum(context: Any, a: Any, b: Any) -> Any:
    """The smaller of the two; `b` where `a` is NaN."""
    return _elementwise(_emit_min, a, b)


@intrinsic
def absolute(context: Any, a: Any) -> Any:
    return _elementwise(_llvm("fabs"), a)


@intrinsic
def sqrt(context: Any, a: Any) -> Any:
    return _elementwise(_llvm("sqrt"), a)


@intrinsic
def exp(context: Any, a: Any) -> Any:
    """e to the power `a`, which is clamped to ±100. The C library's does not vectorise."""
    return _elementwise(_emit_exp, a)


@intrinsic
def falling_logistic(context: Any, a: Any) -> Any:
    """1 / (1 + exp(a))."""
    return _elementwise(_emit_logistic, a)


@intrinsic
def zeros_like(context: Any, a: Any) -> Any:
    return _elementwise(lambda builder, value: value.type(None), a)


@intrinsic
def lane_array(context: Any, array: Any, width: Any) -> Any:
    """View an aligned (length, width) array so that indexing it gives all lanes at once."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = cgutils.create_struct_proxy(array)(context, builder, value=values[0]).data
        return builder.bitcast(data, pointer_to(_vector(width.count)))

    return _ArrayType(width.count)(array, width), generate


@type_callable(operator.getitem)
def _infer_load(context: Any) -> Callable[..., Any]:
    return lambda array, index: _LanesType(array.width) if isinstance(array, _ArrayType) else None


@type_callable(operator.setitem)
def _infer_store(context: Any) -> Callable[..., Any]:
    return lambda array, index, value: types.none if isinstance(array, _ArrayType) else None


@lower_builtin(operator.getitem, _ArrayType, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array, index = values
    return builder.load(builder.gep(array, [index]), align=8)


@lower_builtin(operator.setitem, _ArrayType, types.Integer, _LanesType)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array, index, value = values
    builder.store(value, builder.gep(array, [index]), align=8)
    return context.get_dummy_value()


def aligned(shape: tuple[int, ...], dtype: type = np.float64) -> np.ndarray:
    """An empty array that starts on a cache line, so that no vector in it straddles two."""
    memory = np.empty(math.prod(shape) * np.dtype(dtype).itemsize + _CACHE_LINE, np.uint8)
    address = ctypes.addressof(ctypes.c_char.from_buffer(memory.data))  # Quicker than `.ctypes`.
    return np.ndarray(shape, dtype, memory, -address % _CACHE_LINE)


def lane_buffers(count: int, length: int, width: int) -> np.ndarray:
    """Zeroed work arrays of shape (count, at least length, width), on cache-line boundaries."""
    # A stride near a multiple of 4 kB would make the arrays evict each other from the cache.
    length += (72 - length) % 64 if length > 64 else 0
    buffers = aligned((count, length, width))
    buffers.fill(0.0)
    return buffers
