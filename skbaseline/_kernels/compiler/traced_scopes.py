"""Where a trace stands, and the Python that cannot mean there what it says.

Python runs the body of a `loop` or `when` exactly once, while compiling. An assignment or a jump in
it would act once and always, whatever the kernel does later. No operator sees those, so they are
looked for in the callers' frames and source.
"""

import ast
import linecache
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from numbers import Number
from types import FrameType
from typing import Any

from llvmlite import ir

_LEFT_EARLY = (
    "`break` and `return` cannot leave a traced loop. Use `repeat_while`, with a Variable in its "
    "condition."
)


@dataclass
class _Scope:
    builder: ir.IRBuilder
    first_frame: FrameType
    is_open: bool = True


# Python's operators take no extra argument, so llvmlite's builder reaches them through this.
_scope: ContextVar[_Scope] = ContextVar("scope")


def builder() -> ir.IRBuilder:
    return _scope.get().builder


class Scoped:
    """Something that exists only in the body in which it was made."""

    def __init__(self) -> None:
        self._scope = _scope.get()

    def check_scope(self) -> None:
        if not self._scope.is_open:
            raise TypeError(
                "This value was made inside a `loop` or `when` that has ended. Make a Variable "
                "before that, and `set` it inside."
            )


@contextmanager
def whole_kernel(llvm_builder: ir.IRBuilder, first_frame: FrameType) -> Iterator[None]:
    token = _scope.set(scope := _Scope(llvm_builder, first_frame))
    try:
        yield
        if _scope.get() is not scope:
            raise TypeError(_LEFT_EARLY)
    finally:
        _scope.reset(token)


@contextmanager
def body() -> Iterator[None]:
    """Code that the kernel may run any number of times."""
    outer, before = _scope.get(), [(frame, _carriers(frame)) for frame in _frames()]
    _scope.set(inner := _Scope(outer.builder, outer.first_frame))
    yield
    if _scope.get() is not inner:
        raise TypeError(_LEFT_EARLY)
    for frame, old in before:
        for name, held in _names(frame):
            if old.get(name, held) is not held:
                raise TypeError(
                    f"`{name}` is assigned both before and inside a `loop` or `when`. To carry a "
                    "value, make a Variable and `set` it. Otherwise use another name inside."
                )
    inner.is_open = False
    _scope.set(outer)


def refuse_second_name(variable: Scoped) -> None:
    for frame in _frames():
        if len(names := [name for name, held in frame.f_locals.items() if held is variable]) > 1:
            raise TypeError(
                f"`{names[0]}` and `{names[1]}` are one Variable, so both would change. Take its "
                "`copy()` to keep the present value."
            )


def refuse_jumps(frame: FrameType) -> None:
    """Look at the `with` statement that `frame` is entering."""
    if frame.f_lineno in _lines_jumped_from("".join(linecache.getlines(frame.f_code.co_filename))):
        raise TypeError(
            "`break`, `continue` and `return` cannot depend on `when`. Put what they should skip "
            "under `when(~condition)`, or use `repeat_while`."
        )


def _frames() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe(2)
    while frame and frame is not _scope.get().first_frame:
        yield frame
        frame = frame.f_back


def _names(frame: FrameType) -> Iterator[tuple[str, Any]]:
    for name, held in frame.f_locals.items():
        if name != "_":
            yield name, held
        if isinstance(held, list | tuple | dict):
            entries = held.items() if isinstance(held, dict) else enumerate(held)
            yield from ((f"{name}[{key!r}]", entry) for key, entry in entries)


def _carriers(frame: FrameType) -> dict[str, Any]:
    """The names that could be meant to carry something into a body, or out of it."""
    return {
        name: held
        for name, held in _names(frame)
        if (held._scope.is_open if isinstance(held, Scoped) else isinstance(held, Number | None))
    }


@cache
def _lines_jumped_from(source: str) -> set[int]:
    """The lines that open a `with` which a jump leaves."""
    lines: set[int] = set()

    def visit(node: ast.AST, in_function: list[int], in_loop: list[int]) -> None:
        if isinstance(node, ast.Return):
            lines.update(in_function)
        elif isinstance(node, ast.Break | ast.Continue):
            lines.update(in_loop)
        elif isinstance(node, ast.With):
            opening = range(node.lineno, node.items[-1].context_expr.lineno + 1)
            in_function, in_loop = [*in_function, *opening], [*in_loop, *opening]
        elif isinstance(node, ast.For | ast.While):
            in_loop = []
        elif isinstance(node, ast.FunctionDef):
            in_function = []
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.expr):
                visit(child, in_function, in_loop)

    visit(ast.parse(source), [], [])
    return lines
