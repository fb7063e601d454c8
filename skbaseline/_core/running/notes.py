"""What a released hook has to report beyond its return value.

Those hooks return plain arrays, and a user's hook may call a built-in one through `super()`. So no
argument can carry this, and a context variable does.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from .estimates import Estimate, Note


@dataclass
class Notebook:
    in_full: bool  # As in the `Chunk` on which the hook was called.
    notes: list[Note] = field(default_factory=list)
    parents: Estimate | None = None  # The whole result of a method that the hook called.


_open: ContextVar[Notebook | None] = ContextVar("notebook", default=None)


@contextmanager
def taking_notes(in_full: bool) -> Iterator[Notebook]:
    token = _open.set(notebook := Notebook(in_full))
    try:
        yield notebook
    finally:
        _open.reset(token)


def open_notebook() -> Notebook:
    """Outside a call of the core, one that nobody reads."""
    return _open.get() or Notebook(in_full=False)


def count_trouble(message: str, n_rows: int) -> None:
    """From a hook: add to a call's one warning, in whose `message` {} stands for "3 of 9 rows"."""
    open_notebook().notes.append(Note(message, n_rows))
