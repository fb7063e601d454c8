"""A progress bar on standard error that stays away from short jobs and log files."""

import sys
from collections.abc import Iterable, Iterator
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")

_QUIET_SECONDS = 2.0
_REDRAW_SECONDS = 0.2
_BAR_WIDTH = 24


def progress(
    iterable: Iterable[Item], *, total: int, description: str, enabled: bool | None = None
) -> Iterator[Item]:
    """Yield the `total` items of `iterable`, showing how many are done.

    With `enabled=None` the bar appears once the work has run long, and only in a terminal or a
    notebook. True shows it from the start wherever standard error leads, and False never.
    """
    if not (_is_watched() if enabled is None else enabled):
        yield from iterable
        return
    start = monotonic()
    next_draw = start if enabled else start + _QUIET_SECONDS
    done, shown = 0, ""
    try:
        for item in iterable:
            yield item
            done += 1
            if (now := monotonic()) >= next_draw:
                shown = _describe(description, done, total, now - start).ljust(len(shown))
                print(f"\r{shown}", end="", file=sys.stderr, flush=True)
                next_draw = now + _REDRAW_SECONDS
    finally:
        if shown:
            last = _describe(description, done, total, monotonic() - start).ljust(len(shown))
            print(f"\r{last}", file=sys.stderr, flush=True)


def _is_watched() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


def _describe(description: str, done: int, total: int, elapsed: float) -> str:
    bar = "#" * (_BAR_WIDTH * done // max(total, done))
    time = f"{elapsed * (total - done) / done:.0f} s left" if done < total else f"{elapsed:.0f} s"
    return f"{description} [{bar:<{_BAR_WIDTH}}] {done}/{total}, {time}"
