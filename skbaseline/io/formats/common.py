"""What the adapters share: calling a library, and choosing among a file's blocks of data."""

import logging
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from types import ModuleType
from typing import BinaryIO, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._core.messages.extras import import_extra
from .._frames import annotate, label_spectra
from .._options import Options, describe, find

_FILTERS_LOCK = threading.Lock()


class MissingLibraryError(ImportError, ValueError):
    """Also a ValueError, like every other reason why a file cannot be read."""


class Block(NamedTuple):
    """One or more spectra with their axis."""

    name: str
    axis: ArrayLike
    values: ArrayLike
    axis_name: str = ""
    title: str = ""
    quantity: str = ""


def most_values(n_bytes: int) -> int:
    """Return the most values that a file may hold, since a compressed one can claim any number."""
    return 1_000_000 + 10 * n_bytes


def size_on_disk(raw: BinaryIO) -> int:
    """Return a file's size, which for a gzipped file is its compressed size."""
    return os.fstat(raw.fileno()).st_size


def import_library(module: str, format_name: str) -> ModuleType:
    try:
        return import_extra(module, extra="formats", purpose=f"Reading {format_name}")
    except ImportError as error:
        raise MissingLibraryError(str(error)) from error


@contextmanager
def translate_errors(format_name: str, *, may_be_large: bool = False) -> Iterator[None]:
    """Turn whatever a library raises into a ValueError.

    A MemoryError usually means that a size in the file is damaged. With `may_be_large`, sound files
    can be too large as well, so it is passed on.
    """
    try:
        yield
    except Exception as error:
        if may_be_large and isinstance(error, MemoryError):
            raise
        detail = str(error)[:200] or type(error).__name__
        raise ValueError(
            f"it looks like {format_name}, but is damaged or of a kind that is not read ({detail})"
        ) from error


@contextmanager
def muted(logger_name: str) -> Iterator[None]:
    """Drop what a library logs from this thread, since it also logs about sound files."""
    logger, reading_thread = logging.getLogger(logger_name), threading.get_ident()

    def is_from_other_thread(record: logging.LogRecord) -> bool:
        return threading.get_ident() != reading_thread

    # The list is replaced, since changing it under a thread that is logging could skip a filter.
    with _FILTERS_LOCK:
        logger.filters = [*logger.filters, is_from_other_thread]
    try:
        yield
    finally:
        with _FILTERS_LOCK:
            logger.filters = [kept for kept in logger.filters if kept is not is_from_other_thread]


def choose(blocks: Sequence[Block], options: Options) -> list[Block]:
    """Return the blocks that `y_column` names, or all. They must share an axis."""
    names = [block.name for block in blocks]
    positions = [find(y, "y_column", names, kind="blocks") for y in options.y_columns or []]
    chosen = [blocks[position] for position in positions] or list(blocks)
    if not chosen:
        raise ValueError("it holds no spectra")
    if not share_axis(chosen):
        raise ValueError(
            f"its spectra have different axes: {describe(names)}. Choose with y_column=NAME"
        )
    return chosen


def share_axis(blocks: Sequence[Block]) -> bool:
    return all(np.array_equal(block.axis, blocks[0].axis) for block in blocks[1:])


def stack(blocks: Sequence[Block]) -> pd.DataFrame:
    """Join blocks that share an axis, and label them by name if there are several."""
    rows = [np.atleast_2d(block.values) for block in blocks]
    names = pd.Index([block.name for block in blocks]).repeat(list(map(len, rows)))
    first, levels = blocks[0], [("", names)] * (len(blocks) > 1)
    spectra = label_spectra(np.concatenate(rows), first.axis, levels, axis_name=first.axis_name)
    return annotate(spectra, title=first.title, quantity=" ".join(b.quantity for b in blocks))
