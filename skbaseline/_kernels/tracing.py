"""Kernels that compile several times faster, because Numba never reads their code.

A `@traced` function runs once, on stand-ins for its arguments, and each operation on a stand-in
writes one LLVM instruction. So Python's own `for` and `if` act while compiling, and any plain
function can be a helper. `loop`, `blocks`, `repeat_while` and `when` act when the kernel runs, and
only a `Variable` or an array carries a value out of their bodies. No index is checked or wrapped.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, wraps
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import config, from_dtype, typeof, types
from numba.core import cgutils
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic

from .compiling import Function, interpreted, kernel
from .lanes import pointer_to

BOOL, INT32, INT, SINGLE, DOUBLE = _BY_RANK = [
    *map(ir.IntType, (1, 32, 64)),
    ir.FloatType(),
    ir.DoubleType(),
]
# Python's operators take no extra argument, so llvmlite's builder reaches them through this.
_builder: ContextVar[ir.IRBuilder] = ContextVar("builder")


def _operator(of_floats: str, of_integers: str, reflected: bool = False) -> Function:
    def apply(left: "Value", right: "Operand") -> "Value":
        a, b = _alike(right, left) if reflected else _alike(left, right)
        name = of_floats if a.kind in (SINGLE, DOUBLE) else of_integers
        return Value(getattr(_builder.get(), name)(a.code, b.code))

    return apply


def _comparison(symbol: str) -> Function:
    def compare(left: "Value", right: "Operand") -> "Value":
        (a, b), builder = _alike(left, right), _builder.get()
        emit = builder.fcmp_ordered if a.kind in (SINGLE, DOUBLE) else builder.icmp_signed
        return Value(emit(symbol, a.code, b.code))

    return compare


class Value:
    """A number or a vector of them. A Python number beside it takes its precision."""

    def __init__(self, code: ir.Value) -> None:
        self._code, self.width = code, getattr(code.type, "count", None)
        self.kind = code.type.element if self.width else code.type

    @property
    def code(self) -> ir.Value:
        return self._code

    __add__ = __radd__ = _operator("fadd", "add")
    __mul__ = __rmul__ = _operator("fmul", "mul")
    __sub__, __rsub__ = _operator("fsub", "sub"), _operator("fsub", "sub", reflected=True)
    __truediv__, __rtruediv__ = _operator("fdiv", ""), _operator("fdiv", "", reflected=True)
    __floordiv__ = _operator("", "udiv")
    __lshift__, __rshift__ = _operator("", "shl"), _operator("", "ashr")
    __and__, __or__ = _operator("", "and_"), _operator("", "or_")
    __lt__, __le__ = _comparison("<"), _comparison("<=")
    __gt__, __ge__ = _comparison(">"), _comparison(">=")
    equals = _comparison("==")

    def __invert__(self) -> "Value":
        return self.equals(False)

    def __neg__(self) -> "Value":
        builder = _builder.get()
        return Value((builder.fneg if self.kind in (SINGLE, DOUBLE) else builder.neg)(self.code))

    def __abs__(self) -> "Value":
        return llvm_function("fabs", self)

    def __bool__(self) -> bool:
        raise TypeError("This value is known only when the kernel runs: use `when` or `where`.")

    def to(self, kind: ir.Type, width: int | None = None) -> "Value":
        """Converted to `kind`. With a `width`, a number is repeated as a vector."""
        builder, code = _builder.get(), self.code
        if kind != self.kind:
            widens = _BY_RANK.index(kind) > _BY_RANK.index(self.kind)
            if self.kind in (SINGLE, DOUBLE):
                name = "fpext" if widens else "fptrunc" if kind == SINGLE else "fptosi"
            elif kind in (SINGLE, DOUBLE):
                name = "uitofp" if self.kind == BOOL else "sitofp"
            else:
                name = "zext" if self.kind == BOOL else "sext" if widens else "trunc"
            code = getattr(builder, name)(code, _type(kind, self.width))
        if width and not self.width:
            first = builder.insert_element(_type(kind, width)(ir.Undefined), code, INT32(0))
            code = builder.shuffle_vector(first, first, _type(INT32, width)(None))
        return Value(code)

    def bits_as(self, kind: ir.Type) -> "Value":
        return Value(_builder.get().bitcast(self.code, _type(kind, self.width)))

    def __getitem__(self, part: int | slice) -> "Value":
        """One entry of a vector, or a slice of them."""
        if isinstance(part, int):
            return Value(_builder.get().extract_element(self.code, INT32(part)))
        return self._take(list(range(self.width or 0)[part]))

    def repeat(self, times: int) -> "Value":
        """A vector that holds the number, or each entry, so many times."""
        if not self.width:
            return self.to(self.kind, times)
        return self._take([entry // times for entry in range(self.width * times)])

    def _take(self, entries: list[int]) -> "Value":
        code, mask = self.code, _type(INT32, len(entries))(entries)
        return Value(_builder.get().shuffle_vector(code, code, mask))


Operand = Value | float


class Variable(Value):
    """A value that changes as the kernel runs. It keeps the type of its first value."""

    def __init__(self, first: Operand) -> None:
        (value,) = _alike(first)
        super().__init__(value.code)
        self._place = cgutils.alloca_once(_builder.get(), self._code.type)
        self.set(value)

    @property
    def code(self) -> ir.Value:
        return _builder.get().load(self._place)

    def set(self, value: Operand) -> None:
        _builder.get().store(convert(value, self.kind, self.width).code, self._place)

    def add(self, value: Operand) -> None:
        self.set(self + value)


def _type(kind: ir.Type, width: int | None) -> ir.Type:
    return ir.VectorType(kind, width) if width else kind


def convert(value: Operand, kind: ir.Type, width: int | None = None) -> Value:
    if not isinstance(value, Value):
        value = Value(kind(float(value) if kind in (SINGLE, DOUBLE) else int(value)))
    return value.to(kind, width)


def _alike(*operands: Operand) -> list[Value]:
    """In the widest type among them."""
    values = [operand for operand in operands if isinstance(operand, Value)]
    kind = max((value.kind for value in values), key=_BY_RANK.index, default=INT)
    if kind != SINGLE and any(isinstance(operand, float) for operand in operands):
        kind = DOUBLE
    width = max((value.width or 0 for value in values), default=0)
    return [convert(operand, kind, width) for operand in operands]


def llvm_function(name: str, *operands: Operand) -> Value:
    """One of LLVM's functions of floats, such as "sqrt"."""
    values, builder = _alike(*operands), _builder.get()
    kind, width = values[0].kind, values[0].width
    symbol = f"llvm.{name}.{f'v{width}' if width else ''}{kind.intrinsic_name}"
    signature = ir.FunctionType(_type(kind, width), [_type(kind, width)] * len(values))
    function = cgutils.get_or_insert_function(builder.module, signature, symbol)
    return Value(builder.call(function, [value.code for value in values]))


def fma(a: Operand, b: Operand, c: Operand) -> Value:
    """a * b + c."""
    return llvm_function("fmuladd", a, b, c)


def where(condition: Value, a: Operand, b: Operand) -> Value:
    a, b = (value.to(value.kind, condition.width) for value in _alike(a, b))
    return Value(_builder.get().select(condition.code, a.code, b.code))


def maximum(a: Value, b: Operand) -> Value:
    """`b` where `a` is NaN."""
    return where(a > b, a, b)


def minimum(a: Value, b: Operand) -> Value:
    """`b` where `a` is NaN."""
    return where(a < b, a, b)


def is_number(value: Value) -> Value:
    return value.equals(value)


class Block(NamedTuple):
    """As the last index of an array, it gives a vector of consecutive entries."""

    start: Operand
    width: int

    def shifted(self, by: Operand) -> "Block":
        return Block(self.start + by, self.width)


Index = Operand | Block | Sequence[Operand]


class Array:
    """An axis of length 1 is repeated, as in NumPy. A list as one index gathers a vector."""

    def __init__(self, kind: ir.Type, data: ir.Value, shape: list[Value], strides: list[Value]):
        self.kind, self.shape, self.is_read_in_blocks = kind, shape, False
        self._stored = ir.IntType(8) if kind == BOOL else kind
        self._bytes = _builder.get().bitcast(data, pointer_to(ir.IntType(8)))
        self._strides = [where(n > 1, step, 0) for n, step in zip(shape, strides, strict=True)]

    def has_gaps(self, item_size: Value) -> Value:
        has_gaps = (self.shape[-1] > 1) & ~self._strides[-1].equals(item_size)
        for length in self.shape:  # The strides of an empty array can be anything.
            has_gaps &= length > 0
        return has_gaps

    def __getitem__(self, indices: Index | tuple[Index, ...]) -> Value:
        builder = _builder.get()
        code, *others = (builder.load(place, align=1) for place in self._places(indices))
        if others:
            entries, code = [code, *others], _type(self._stored, len(others) + 1)(ir.Undefined)
            for lane, entry in enumerate(entries):
                code = builder.insert_element(code, entry, INT32(lane))
        if self.kind == BOOL:
            code = builder.icmp_unsigned("!=", code, code.type(None))
        return Value(code)

    def __setitem__(self, indices: Index | tuple[Index, ...], value: Operand) -> None:
        builder, places = _builder.get(), self._places(indices)
        last = indices[-1] if type(indices) is tuple else indices
        value = convert(value, self.kind, last.width if isinstance(last, Block) else None)
        for lane, place in enumerate(places):
            entry = value[lane] if len(places) > 1 else value
            builder.store(builder.zext(entry.code, _type(self._stored, entry.width)), place, 1)

    def prefetch(self, *indices: Operand) -> None:
        """Start to bring an entry into the cache. It may lie beyond the array."""
        builder, address = _builder.get(), self._bytes.type
        signature = ir.FunctionType(ir.VoidType(), [address, INT32, INT32, INT32])
        function = cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0")
        place = builder.bitcast(self._places(indices)[0], address)
        builder.call(function, [place, INT32(0), INT32(3), INT32(1)])  # To read data, and keep it.

    def _places(self, indices: Any) -> list[ir.Value]:
        indices = list(indices) if type(indices) is tuple else [indices]
        builder, block = _builder.get(), indices[-1] if isinstance(indices[-1], Block) else None
        offsets = [convert(0, INT)]
        for index, stride in zip(indices, self._strides, strict=True):
            if index is not block:
                lanes = index if isinstance(index, Sequence) else [index]
                offsets = [offset + stride * lane for offset in offsets for lane in lanes]
        places = [builder.gep(self._bytes, [offset.code]) for offset in offsets]
        places = [builder.bitcast(place, pointer_to(self._stored)) for place in places]
        if block is None:
            return places
        self.is_read_in_blocks = True
        first = builder.gep(places[0], [convert(block.start, INT).code])
        return [builder.bitcast(first, pointer_to(_type(self._stored, block.width)))]


@contextmanager
def when(condition: Value) -> Iterator[None]:
    with _builder.get().if_then(condition.code):
        yield


def repeat_while(condition: Callable[[], Value]) -> Iterator[None]:
    builder = _builder.get()
    test, body, end = (builder.append_basic_block() for _ in range(3))
    builder.branch(test)
    builder.position_at_end(test)
    builder.cbranch(condition().code, body, end)
    builder.position_at_end(body)
    yield
    # Left to itself, LLVM would spend most of its time on making copies of the body.
    add = builder.module.add_metadata
    options = [add(["llvm.loop.unroll.disable"]), add(["llvm.loop.isvectorized", INT32(1)])]
    name = add([f"loop {len(builder.module.metadata)}"])
    name.operands = (name, *options)
    builder.branch(test).set_metadata("llvm.loop", name)
    builder.position_at_end(end)


def loop(stop: Operand, start: Operand = 0, step: int = 1) -> Iterator[Value]:
    counter = Variable(start)
    for _ in repeat_while(lambda: counter < stop if step > 0 else counter > stop):
        yield Value(counter.code)
        counter.add(step)


def blocks(stop: Value, width: int, start: Operand = 0) -> Iterator[Block]:
    """Cover at least `width` entries. If they do not divide evenly, the last two blocks overlap."""
    for first in loop(stop, start, width):
        yield Block(minimum(first, stop - width), width)


def traced(function: Callable[..., None], always: bool = False) -> Callable[..., None]:
    """Make a kernel of `function`, which takes arrays and numbers and writes into the arrays.

    It is compiled once for their types, whatever the arrays' strides.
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
        kinds: list[Any] = [
            (a.dtype, a.ndim) if isinstance(a, np.ndarray) else type(a) for a in arguments
        ]
        compiled(*kinds)(arguments)

    return call


def traced_always(function: Callable[..., None]) -> Callable[..., None]:
    """Also under NUMBA_DISABLE_JIT, for a small step of methods that otherwise run as Python."""
    return traced(function, always=True)


def _numba_type(kind: type | tuple[np.dtype, int]) -> types.Type:
    if isinstance(kind, tuple):
        return types.Array(from_dtype(kind[0]), kind[1], "A")
    return typeof(kind())


def _trace(function: Function, context: Any, builder: Any, kinds: Any, values: Any) -> None:
    token = _builder.set(builder)
    arguments, arrays = [], []
    for kind, value in zip(kinds, values, strict=True):
        if isinstance(kind, types.Array):
            parts = context.make_array(kind)(context, builder, value)
            shape, strides = (
                [Value(code) for code in cgutils.unpack_tuple(builder, sizes)]
                for sizes in (parts.shape, parts.strides)
            )
            array = Array(context.get_value_type(kind.dtype), parts.data, shape, strides)
            arrays.append((array, Value(parts.itemsize)))
        arguments.append(array if isinstance(kind, types.Array) else Value(value))

    # The check comes first, but only the trace tells which arrays it concerns.
    check, work = builder.append_basic_block(), builder.append_basic_block()
    builder.branch(check)
    builder.position_at_end(work)
    function(*arguments)
    end = builder.block
    builder.position_at_end(check)
    has_gaps = convert(False, BOOL)
    for array, item_size in arrays:
        if array.is_read_in_blocks:
            has_gaps |= array.has_gaps(item_size)
    with when(has_gaps):
        message = f"{function.__name__} needs arrays whose last axis is contiguous."
        context.call_conv.return_user_exc(builder, ValueError, (message,))
    builder.branch(work)
    builder.position_at_end(end)
    _builder.reset(token)
