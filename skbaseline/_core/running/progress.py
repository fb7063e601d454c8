"""Progress on standard error, which stays away from short jobs and log files."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import TypeVar

from ..._kernels.compiler.compiling import announcers, cache_folder
from ..messages.callers import warn
from ..messages.extras import import_extra

Item = TypeVar("Item")

_QUIET_SECONDS = 2.0


def progress(
    iterable: Iterable[Item], *, total: int, description: str, enabled: bool | None = None
) -> Iterator[Item]:
    """Yield the `total` items of `iterable`, showing how many are done if tqdm is installed.

    With `enabled=None` the bar appears once the work has run long, and only in a terminal or a
    notebook. True shows it from the start wherever standard error leads, and False never.
    """
    if _is_watched() if enabled is None else enabled:
        try:
            tqdm = import_extra("tqdm", extra="progress", purpose="A progress bar").tqdm
        except ImportError as error:
            if enabled:
                warn(str(error))
        else:
            iterable = tqdm(iterable, description, total, delay=0 if enabled else _QUIET_SECONDS)
    yield from iterable


def _is_watched() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


def compilation_notice(show: Callable[[str], None]) -> Callable[[], None]:
    """An entry for `announcers`, which passes its one line to `show` the first time only."""

    @cache
    def announce() -> None:
        later = (
            "Later runs reuse the result."
            if cache_folder()
            else "To keep the result for later runs, set NUMBA_CACHE_DIR to a writable folder."
        )
        show(f"skbaseline: compiling for this processor, which takes a few seconds. {later}")

    return announce


def _show_like_a_bar(line: str) -> None:
    if _is_watched() and not os.environ.get("TQDM_DISABLE"):
        print(line, file=sys.stderr, flush=True)


announcers.append(compilation_notice(_show_like_a_bar))
