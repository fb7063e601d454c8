"""The loops and conditions that act when a traced kernel runs."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from opcode import opname
from typing import Generic, TypeVar

from .traced_arrays import Block, whole_number
from .traced_scopes import body, builder, refuse_jumps
from .traced_values import BOOL, INT32, Operand, Value, Variable, fitted_to, minimum, refusal

Item = TypeVar("Item")


class _OnePass(Generic[Item]):
    """Python sees one pass of a traced loop, so `enumerate` or `list` would count only that."""

    def __init__(self, start: Callable[[], Iterator[Item]]) -> None:
        self._start = start

    def __iter__(self) -> Iterator[Item]:
        caller = sys._getframe(1)
        if "CALL" in opname[caller.f_code.co_code[caller.f_lasti]]:
            raise TypeError("Put a traced loop straight after `in`, and count with a Variable.")
        return self._start()

    __reversed__ = refusal("Count down with `loop(-1, start=n - 1, step=-1)`.")


class when(ExitStack):
    """`with when(condition):` is the kernel's `if`."""

    def __init__(self, condition: Operand) -> None:
        super().__init__()
        self._condition = fitted_to(condition, BOOL, None)

    def __enter__(self) -> "when":
        refuse_jumps(sys._getframe(1))
        self.enter_context(builder().if_then(self._condition.code))
        self.enter_context(body())
        return self

    __bool__ = refusal("Write `with when(condition):`, not `if`.")


def repeat_while(condition: Callable[[], Value]) -> Iterable[None]:
    if not callable(condition):
        raise TypeError("The condition is tested anew each time: write `repeat_while(lambda: …)`.")

    def passes() -> Iterator[None]:
        test, work, end = (builder().append_basic_block() for _ in range(3))
        builder().branch(test)
        builder().position_at_end(test)
        with body():
            builder().cbranch(fitted_to(condition(), BOOL, None).code, work, end)
            builder().position_at_end(work)
            yield
        # Left to itself, LLVM would spend most of its time on making copies of the body.
        add = builder().module.add_metadata
        options = [add(["llvm.loop.unroll.disable"]), add(["llvm.loop.isvectorized", INT32(1)])]
        name = add([f"loop {len(builder().module.metadata)}"])
        name.operands = (name, *options)
        builder().branch(test).set_metadata("llvm.loop", name)
        builder().position_at_end(end)

    return _OnePass(passes)


def loop(stop: Operand, start: Operand = 0, step: int = 1) -> Iterable[Value]:
    """As `range(start, stop, step)`."""
    first, end = (whole_number(limit, "Each limit of a loop") for limit in (start, stop))
    if not whole_number(step, "The step of a loop").constant:
        raise TypeError("The step must be a Python int other than 0. Else use `repeat_while`.")

    def passes() -> Iterator[Value]:
        counter = Variable(first)
        for _ in repeat_while(lambda: counter < end if step > 0 else counter > end):
            yield counter.copy()
            counter.add(step)

    return _OnePass(passes)


def blocks(stop: Operand, width: int, start: Operand = 0) -> Iterable[Block]:
    """Cover at least `width` entries. If they do not divide evenly, the last two blocks overlap."""
    firsts, last = loop(stop, start, width), stop - width

    def passes() -> Iterator[Block]:
        for first in firsts:
            yield Block(minimum(first, last), width)

    return _OnePass(passes)
