"""Measure every range in every row, lay the numbers out, and warn of those that are unsure."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._core.messages.callers import warn
from .._core.messages.categories import UncertainBaselineWarning
from .windows import Spectra, Window, windows

_MOST_MISSING_SHARE = 0.1
_MOST_MARGIN = 0.5  # A number is unsure if it may be off by this share.
# In a map, most pixels may lack the peak. Their margins matter from this share of a sure number on.
_MARGIN_THAT_MATTERS = 0.25

# Gives three numbers for each row of a window, and how far the first may be off.
Measure = Callable[[Window], tuple[np.ndarray, np.ndarray]]


class Measured(NamedTuple):
    """The arrays end in the dimensions (ranges, rows)."""

    values: np.ndarray  # One for each name. The first is the number that the margins are about.
    margins: np.ndarray
    missing: np.ndarray


def measure_ranges(
    measure: Measure,
    spectra: Spectra,
    pairs: np.ndarray,
    chord: bool,
) -> Measured:
    shape = len(pairs), len(spectra.corrected)
    found = Measured(np.empty((3, *shape)), np.empty(shape), np.empty(shape))
    for at, pair in enumerate(pairs):
        for window in windows(spectra, pair, chord):
            found.values[:, at, window.rows], found.margins[at, window.rows] = measure(window)
            found.missing[at, window.rows] = window.missing
    return found


def join_rows(parts: Sequence[Measured]) -> Measured:
    return Measured(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))


def warn_of_gaps(found: Measured, noun: str) -> None:
    is_patchy = ((found.missing > _MOST_MISSING_SHARE) & (found.missing < 1)).max(axis=0)
    if is_patchy.any():
        warn(
            f"{is_patchy.sum()} of {len(is_patchy)} rows lack more than a tenth of the points in a "
            f"range, first row {is_patchy.argmax()}. Their {noun}s miss what lay in the gaps."
        )


def warn_if_unsure(
    found: Measured, noun: str, pairs: np.ndarray, doubtful: np.ndarray | None, chord: bool
) -> None:
    sizes = abs(found.values[0])
    is_sure = found.margins <= _MOST_MARGIN * sizes
    largest = np.where(is_sure, sizes, 0).max(axis=1, keepdims=True, initial=0)
    matters = found.margins > _MARGIN_THAT_MATTERS * largest
    if doubtful is not None:
        matters |= doubtful
    counts = (matters & (found.margins > _MOST_MARGIN * sizes)).sum(axis=1)
    if not counts.any():
        return
    places = " and ".join(
        f"from {start:g} to {stop:g} in {count} of {sizes.shape[1]} rows"
        for (start, stop), count in zip(pairs, counts, strict=True)
        if count
    )
    remedy = "Give chord=True to measure above the straight line between the range's ends."
    if chord:
        remedy = "Give peak_width, the width of the widest real peak."
    warn(
        f"The {noun} {places} may be off by more than half. A hump was kept there, or the error "
        f"band is wide beside the peak. {remedy}",
        UncertainBaselineWarning,
    )


def as_frame(
    values: np.ndarray, names: Sequence[str], pairs: np.ndarray | None, index: ArrayLike | None
) -> pd.DataFrame:
    """With `pairs`, the ranges are a second level of the columns."""
    columns = pd.Index(list(names))
    if pairs is not None:
        ranges = pd.Index(list(map(tuple, pairs.tolist())), tupleize_cols=False)
        columns = pd.MultiIndex.from_product([columns, ranges], names=[None, "range"])
    return pd.DataFrame(values.reshape(len(columns), -1).T, index, columns)
