"""What the candidates of one `BaselineCV` share while it compares or applies them.

They compute the pilot once between them, and give each warning once. They do not warn of doubtful
baselines, since `y` decides which candidate is good. A candidate may be any scikit-learn pipeline,
which passes no extra argument on to its steps, so this state is in a context variable.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import RLock
from typing import Any, TypeVar

Result = TypeVar("Result")

_current: ContextVar["ModelSelection | None"] = ContextVar("model_selection", default=None)


class ModelSelection:
    """The cached results and the warnings given so far. Several threads may enter it."""

    def __init__(self, is_mute: bool = False) -> None:
        self.is_mute = is_mute  # For rows that are not the user's own.
        self.results: dict[Hashable, Any] = {}
        self.messages: set[str] = set()
        self.lock = RLock()

    @contextmanager
    def entered(self) -> Iterator[None]:
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)


def in_selection() -> bool:
    return _current.get() is not None


def is_repeated(message: str) -> bool:
    """Whether another candidate has given this warning already, or none is wanted."""
    if (selection := _current.get()) is None:
        return False
    with selection.lock:
        was_given = message in selection.messages
        selection.messages.add(message)
    return was_given or selection.is_mute


def cached_in_selection(key: Hashable, work: Callable[[], Result]) -> Result:
    """The result of `work`, which within a model selection is called only once for each `key`."""
    if (selection := _current.get()) is None:
        return work()
    with selection.lock:
        if key not in selection.results:
            selection.results[key] = work()
        return selection.results[key]
