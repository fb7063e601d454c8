"""Stopping on a signal, with no traceback and no temporary file left behind."""

import _thread
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from .._start_up import exit_at_once

Handler = Callable[[int, FrameType | None], object] | signal.Handlers

_TERMINATIONS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_RETRY_SECONDS = 0.05


class _Terminated(BaseException):
    """Raised on a termination signal, with the signal's number as its argument."""


@contextmanager
def tidying_up() -> Iterator[None]:
    """Run the pending `finally` clauses before a signal ends the process."""
    usual_hook = sys.unraisablehook

    def repeat_lost_signal(lost: "sys.UnraisableHookArgs") -> None:
        # Python prints and drops an exception raised in a callback, and Numba's compiler runs many
        # callbacks, so the signal is sent again.
        if isinstance(stop := lost.exc_value, KeyboardInterrupt | _Terminated):
            number = stop.args[0] if isinstance(stop, _Terminated) else signal.SIGINT
            threading.Timer(_RETRY_SECONDS, _thread.interrupt_main, [number]).start()
        else:
            usual_hook(lost)

    sys.unraisablehook = repeat_lost_signal
    try:
        with (
            _replacing([signal.SIGINT], exit_at_once, signal.default_int_handler),
            _replacing(_TERMINATIONS, signal.SIG_DFL, _terminate),
        ):
            yield
    except _Terminated as stop:
        signal.raise_signal(stop.args[0])
        raise
    finally:
        sys.unraisablehook = usual_hook


@contextmanager
def without_tidying_up() -> Iterator[None]:
    """Restore the default handlers while a window's event loop would keep ours from running."""
    with _replacing(_TERMINATIONS, _terminate, signal.SIG_DFL):
        yield


def _terminate(number: int, frame: FrameType | None) -> None:
    raise _Terminated(number)


@contextmanager
def _replacing(numbers: list[signal.Signals], old: Handler, new: Handler) -> Iterator[None]:
    """Swap the handler `old` for `new`. Any other was set by the caller, as by nohup, and stays."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [number for number in numbers if is_main and signal.getsignal(number) is old]
    try:
        for number in numbers:
            signal.signal(number, new)
        yield
    finally:
        for number in numbers:
            signal.signal(number, old)
