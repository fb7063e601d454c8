"""What the adapters share: calling a library, and choosing among a file's blocks of data."""

import io
import logging
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from types import ModuleType
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.extras import import_extra
from .._labels import Level, label_spectra
from .._options import Options, describe, find

# Streams, warnings and logging belong to the whole process.
_QUIET = threading.RLock()


class MissingLibraryError(ImportError, ValueError):
    """Also a ValueError, like every other reason why a file cannot be read."""


class Block(NamedTuple):
    """One or more spectra with their axis."""

    name: str
    axis: ArrayLike
    values: ArrayLike
    axis_name: str = ""


def import_library(module: str, format_name: str) -> ModuleType:
    try:
        with _silenced():
            return import_extra(module, extra="formats", purpose=f"Reading {format_name}")
    except ImportError as error:
        raise MissingLibraryError(str(error)) from error


@contextmanager
def calling(format_name: str) -> Iterator[io.StringIO]:
    """Collect what a library prints, and turn whatever it raises into a ValueError."""
    try:
        with _silenced() as printed:
            yield printed
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in a Rust library is not an Exception
        detail = str(error)[:200] or type(error).__name__
        raise ValueError(
            f"it looks like {format_name}, but is damaged or of a kind that is not read ({detail})"
        ) from error


def as_frame(
    axis: ArrayLike, values: ArrayLike, levels: list[Level] | None = None, axis_name: str = ""
) -> pd.DataFrame:
    """Return spectra as the text reader would."""
    x, rows = np.array(axis, dtype=np.float64), np.array(values, dtype=np.float64, ndmin=2)
    if not rows.size:
        raise ValueError("it holds no spectra")
    if rows.shape[1:] != x.shape:
        raise ValueError(f"it is damaged: it has {x.size} axis values for {rows.shape[-1]} points")
    if not np.isfinite(x).all():
        raise ValueError("its axis has missing or infinite values")
    return label_spectra(rows, x, levels or [], axis_name)


def choose(blocks: Sequence[Block], options: Options) -> list[Block]:
    """Return the blocks that `y_column` names, or all. They must share an axis."""
    names = [block.name for block in blocks]
    positions = [
        find(choice, "y_column", names, kind="blocks") for choice in options.y_columns or []
    ]
    chosen = [blocks[position] for position in positions] or list(blocks)
    if not chosen:
        raise ValueError("it holds no spectra")
    if not all(np.array_equal(block.axis, chosen[0].axis) for block in chosen[1:]):
        raise ValueError(
            f"its spectra have different axes: {describe(names)}. Choose with y_column=NAME"
        )
    return chosen


def stack(blocks: Sequence[Block]) -> pd.DataFrame:
    """Join blocks that share an axis, and label them by name if there are several."""
    frames = [as_frame(block.axis, block.values, [], block.axis_name) for block in blocks]
    if len(frames) == 1:
        return frames[0]
    names = pd.Index([block.name for block in blocks]).repeat(list(map(len, frames)))
    return pd.concat(frames).set_axis(names)


@contextmanager
def _silenced() -> Iterator[io.StringIO]:
    printed = io.StringIO()
    with _QUIET, warnings.catch_warnings(), redirect_stdout(printed), redirect_stderr(printed):
        warnings.simplefilter("ignore")
        level = logging.root.manager.disable
        logging.disable()
        try:
            yield printed
        finally:
            logging.disable(level)
