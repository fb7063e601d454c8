"""What a hook has to report beyond its return value.

The released hooks return plain arrays, and a user's hook may call a built-in one through `super()`.
So no argument can carry these notes, and a context variable does.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from ..._kernels.scheduler import RowFit


@dataclass
class Notes:
    troubles: Counter[str] = field(default_factory=Counter)  # Each warning, with its count of rows.
    fit: RowFit | None = None  # From a compiled method that was called as `_baselines`.


_open: ContextVar[Notes | None] = ContextVar("notes", default=None)


@contextmanager
def taking_notes() -> Iterator[Notes]:
    token = _open.set(notes := Notes())
    try:
        yield notes
    finally:
        _open.reset(token)


def count_trouble(message: str, n_rows: int) -> None:
    """From a hook: add to a call's one warning, in whose `message` {} stands for "3 of 9 rows"."""
    if (notes := _open.get()) is not None:
        notes.troubles[message] += n_rows


def note_fit(fit: RowFit | None) -> None:
    if (notes := _open.get()) is not None:
        notes.fit = fit
