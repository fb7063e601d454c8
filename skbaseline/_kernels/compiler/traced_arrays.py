"""The arrays of a traced kernel, which are read and written an entry or a vector at a time."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config
from numba.core import cgutils

from .compiling import Function
from .lanes import pointer_to
from .traced_scopes import Scoped, builder
from .traced_values import (
    BOOL,
    INT,
    INT32,
    INTEGERS,
    Operand,
    Value,
    convert,
    fitted_to,
    refusal,
    vector,
    where,
)

# Makes the kernel raise this error, with this message, if the condition holds when it runs.
RaiseIf = Callable[[Value, type[Exception], str], None]


def whole_number(number: Any, what: str) -> Value:
    if isinstance(number, Value):
        is_whole = number.kind in INTEGERS and not number.width
    else:
        is_whole = isinstance(number, int | np.integer) and not isinstance(number, bool)
    if not is_whole:
        raise TypeError(
            f"{what} must be one integer. Use `//` or `.to(INT)` for a float, `when` for a mask, "
            "and `loop` or a Block for a slice."
        )
    return convert(number, INT)


class Block(Scoped):
    """As the last index of an array, it gives a vector of consecutive entries."""

    def __init__(self, start: Operand, width: int) -> None:
        super().__init__()
        self.start, self.width = whole_number(start, "The start of a Block"), width

    def shifted(self, by: Operand) -> "Block":
        return Block(self.start + by, self.width)

    __add__ = refusal("A Block is no number: use its `shifted` or its `start`.")
    __radd__ = __sub__ = __mul__ = __rmul__ = __eq__ = __lt__ = __gt__ = __bool__ = __add__


Index = Operand | Block | Sequence[Operand]


class Array(Scoped):
    """An axis of length 1 is repeated, as in NumPy. A list as one index gathers a vector.

    A negative Python int counts from the end. A traced index must not be negative, since testing
    each one would slow every kernel; Numba's bounds check reports it.
    """

    def __init__(
        self, name: str, kind: ir.Type, part: Function, is_writable: bool, raise_if: RaiseIf
    ) -> None:
        """`part` gives a field of Numba's structure for the array, by its name."""
        super().__init__()
        self.kind, self.is_read_in_blocks = kind, False
        self.shape, strides = (
            tuple(map(Value, cgutils.unpack_tuple(builder(), part(sizes))))
            for sizes in ("shape", "strides")
        )
        self._name, self._is_writable, self._raise_if = name, is_writable, raise_if
        self._stored, self._item_size = ir.IntType(8) if kind == BOOL else kind, part("itemsize")
        self._bytes = builder().bitcast(part("data"), pointer_to(ir.IntType(8)))
        self._strides = [where(n > 1, step, 0) for n, step in zip(self.shape, strides, strict=True)]

    __len__ = refusal("The length is known only when the kernel runs: use `array.shape[0]`.")
    __iter__ = refusal("A traced array has no operations as a whole: index it in a `loop`.")
    __bool__ = __array__ = __contains__ = __eq__ = __lt__ = __le__ = __gt__ = __ge__ = __iter__
    __add__ = __sub__ = __mul__ = __truediv__ = __pow__ = __matmul__ = __neg__ = __abs__ = __iter__
    __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __iter__

    def has_gaps(self) -> Value:
        has_gaps = (self.shape[-1] > 1) & (self._strides[-1] != Value(self._item_size))
        for length in self.shape:  # The strides of an empty array can be anything.
            has_gaps &= length > 0
        return has_gaps

    def __getitem__(self, indices: Index | tuple[Index, ...]) -> Value:
        axes = self._by_axis(indices)
        self._check_bounds(axes, may_repeat=True)
        code, *others = (builder().load(place, align=1) for place in self._places(axes))
        if others:
            entries, code = [code, *others], vector(self._stored, len(others) + 1)(ir.Undefined)
            for lane, entry in enumerate(entries):
                code = builder().insert_element(code, entry, INT32(lane))
        if self.kind == BOOL:
            code = builder().icmp_unsigned("!=", code, code.type(None))
        return Value(code)

    def __setitem__(self, indices: Index | tuple[Index, ...], value: Operand) -> None:
        if not self._is_writable:
            raise ValueError(f"{self._name} is read-only. Pass a copy.")
        axes = self._by_axis(indices)
        self._check_bounds(axes, may_repeat=False)
        places = self._places(axes)
        if len(places) > 1:
            entries = list(fitted_to(value, self.kind, len(places)))
        else:
            entries = [fitted_to(value, self.kind, getattr(axes[-1], "width", None))]
        for place, entry in zip(places, entries, strict=True):
            builder().store(builder().zext(entry.code, vector(self._stored, entry.width)), place, 1)

    def prefetch(self, *indices: Operand) -> None:
        """Start to bring an entry into the cache. It may lie beyond the array."""
        address = self._bytes.type
        signature = ir.FunctionType(ir.VoidType(), [address, INT32, INT32, INT32])
        function = cgutils.get_or_insert_function(builder().module, signature, "llvm.prefetch.p0")
        place = builder().bitcast(self._places(self._by_axis(indices))[0], address)
        builder().call(function, [place, INT32(0), INT32(3), INT32(1)])  # To read, and keep it.

    def _by_axis(self, indices: Any) -> list[list[Value] | Block]:
        """For each axis a Block, or the entries that are meant."""
        indices = indices if isinstance(indices, tuple) else (indices,)
        if len(indices) != len(self.shape):
            raise IndexError(
                f"Give {self._name} one index for each of its {len(self.shape)} axes; "
                f"got {len(indices)}."
            )
        n_vectors = sum(isinstance(index, Sequence | Block) for index in indices)
        if n_vectors > 1 or any(isinstance(index, Block) for index in indices[:-1]):
            raise IndexError("Index with at most one list, or with a Block in the last place.")
        axes: list[list[Value] | Block] = []
        for index, length in zip(indices, self.shape, strict=True):
            if isinstance(index, Block):
                axes.append(Block(_from_end(index.start, length), index.width))
            else:
                lanes = index if isinstance(index, Sequence) else [index]
                axes.append([_from_end(whole_number(i, "An index"), length) for i in lanes])
        return axes

    def _check_bounds(self, axes: list[list[Value] | Block], may_repeat: bool) -> None:
        if not config.BOUNDSCHECK:
            return
        for axis, (index, length) in enumerate(zip(axes, self.shape, strict=True)):
            if isinstance(index, Block):
                is_outside = (index.start < 0) | (index.start + index.width > length)
            else:
                is_outside, ends = convert(False, BOOL), (length != 1) | (not may_repeat)
                for entry in index:
                    is_outside |= (entry < 0) | ((entry >= length) & ends)
            message = (
                f"An index on axis {axis} of {self._name} is out of bounds. A traced index does "
                "not count from the end, so add the length to a negative one."
            )
            self._raise_if(is_outside, IndexError, message)

    def _places(self, axes: list[list[Value] | Block]) -> list[ir.Value]:
        places = [self._bytes]
        for index, stride in zip(axes, self._strides, strict=True):
            if not isinstance(index, Block):
                offsets = [builder().mul(stride.code, entry.code) for entry in index]
                places = [builder().gep(place, [offset]) for place in places for offset in offsets]
        places = [builder().bitcast(place, pointer_to(self._stored)) for place in places]
        if not isinstance(block := axes[-1], Block):
            return places
        self.is_read_in_blocks = True
        first = builder().gep(places[0], [block.start.code])
        return [builder().bitcast(first, pointer_to(vector(self._stored, block.width)))]


def _from_end(index: Value, length: Value) -> Value:
    return index + length if (index.constant or 0) < 0 else index
