"""Kernels that compile several times faster, because Numba never reads their code.

A `@traced` function runs once, on stand-ins for its arguments, and each operation on a stand-in
writes LLVM instructions. So Python's own `for` and `if` act while compiling, and any plain function
can be a helper. `loop`, `blocks`, `repeat_while` and `when` act when the kernel runs, and only a
`Variable` or an array carries a value out of their bodies. What cannot work as in NumPy is refused
with what to write instead. Indices are checked only under NUMBA_BOUNDSCHECK=1.
"""

import inspect
import sys
from collections.abc import Callable
from functools import cache, partial, wraps
from typing import Any

import numpy as np
from numba import config, from_dtype, types
from numba.core import cgutils
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic
from numba.np.numpy_support import as_dtype

from .compiling import Function, interpreted, kernel
from .traced_arrays import Array, Block, Index
from .traced_flow import blocks, loop, repeat_while, when
from .traced_scopes import whole_kernel
from .traced_values import (
    BOOL,
    DOUBLE,
    INT,
    INT32,
    SINGLE,
    Operand,
    Value,
    Variable,
    convert,
    fma,
    is_number,
    kind_of,
    llvm_function,
    maximum,
    minimum,
    where,
)

__all__ = [
    "BOOL",
    "DOUBLE",
    "INT",
    "INT32",
    "SINGLE",
    "Array",
    "Block",
    "Index",
    "Operand",
    "Value",
    "Variable",
    "blocks",
    "convert",
    "fma",
    "is_number",
    "llvm_function",
    "loop",
    "maximum",
    "minimum",
    "repeat_while",
    "traced",
    "traced_always",
    "when",
    "where",
]


def traced(function: Callable[..., None], always: bool = False) -> Callable[..., None]:
    """Make a kernel of `function`, which takes arrays and numbers and writes into the arrays.

    It is compiled once for their types, whatever the arrays' strides. Python's numbers arrive as
    int64 and float64.
    """

    @intrinsic
    def body(_: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
            _trace(function, context, builder, arguments, cgutils.unpack_tuple(builder, values[0]))

        return types.void(arguments), generate

    def run(arguments: tuple[Any, ...]) -> None:
        body(arguments)

    if config.DISABLE_JIT and not always:
        return interpreted(function)
    if config.DISABLE_JIT:
        dispatcher = CPUDispatcher(run, targetoptions={"nopython": True, "nogil": True})
    else:
        dispatcher = kernel(run, stands_for=function)

    @cache
    def compiled(*kinds: Any) -> Function:
        return dispatcher.compile((types.Tuple([_numba_type(kind) for kind in kinds]),))

    @wraps(function)
    def call(*arguments: Any) -> None:
        # Only the bounds check is worth a second compilation for a read-only array.
        kinds: list[Any] = [
            (a.dtype, a.ndim, bool(config.BOUNDSCHECK) and not a.flags.writeable)
            if isinstance(a, np.ndarray)
            else type(a)
            for a in arguments
        ]
        compiled(*kinds)(arguments)

    return call


def traced_always(function: Callable[..., None]) -> Callable[..., None]:
    """Also under NUMBA_DISABLE_JIT, for a small step of methods that otherwise run as Python."""
    return traced(function, always=True)


def _numba_type(kind: type | tuple[np.dtype, int, bool]) -> types.Type:
    if isinstance(kind, tuple):
        dtype, n_axes, is_read_only = kind
        kind_of(dtype)
        return types.Array(from_dtype(dtype), n_axes, "A", readonly=is_read_only)
    if not issubclass(kind, int | float | np.generic):
        raise TypeError(f"Pass a traced kernel arrays and real numbers; got {kind.__name__}.")
    kind_of(dtype := np.dtype(np.int64 if kind is int else kind))
    return from_dtype(dtype)


def _trace(function: Function, context: Any, builder: Any, kinds: Any, values: Any) -> None:
    failures: dict[str, Any] = {}

    def raise_if(condition: Value, error: type[Exception], message: str) -> None:
        if message not in failures:
            failures[message] = builder.append_basic_block()
            with builder.goto_block(failures[message]):
                context.call_conv.return_user_exc(builder, error, (message,))
        builder.cbranch(condition.code, failures[message], onward := builder.append_basic_block())
        builder.position_at_end(onward)

    def stand_in(name: str, kind: types.Type, value: Any) -> Array | Value:
        if not isinstance(kind, types.Array):
            return Value(value)
        part = partial(context.data_model_manager[kind].get, builder, value)
        name = f"`{name}` in {function.__name__}"
        return Array(name, kind_of(as_dtype(kind.dtype)), part, kind.mutable, raise_if)

    with whole_kernel(builder, sys._getframe()):
        names = [*inspect.signature(function).parameters]
        names += names[-1:] * (len(kinds) - len(names))  # Those of `*arguments`.
        arguments = list(map(stand_in, names, kinds, values))
        # The check comes first, but only the trace tells which arrays it concerns.
        check, work = builder.append_basic_block(), builder.append_basic_block()
        builder.branch(check)
        builder.position_at_end(work)
        if function(*arguments) is not None:
            raise TypeError("A traced kernel cannot return or yield. Write into an array.")
        end = builder.block
        builder.position_at_end(check)
        has_gaps = convert(False, BOOL)
        for array in arguments:
            if isinstance(array, Array) and array.is_read_in_blocks:
                has_gaps |= array.has_gaps()
        message = f"{function.__name__} needs arrays whose last axis is contiguous."
        raise_if(has_gaps, ValueError, message)
        builder.branch(work)
        builder.position_at_end(end)
