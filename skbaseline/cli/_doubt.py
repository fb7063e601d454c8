"""Which spectra have a doubtful baseline, by name."""

import warnings

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._core.running.doubt_warning import advice_on_doubt
from ..base import BaselineCorrector
from ..io._frames import TITLE, merge_files
from ._files import Files

_MOST_NAMES = 10


def join_files(files: Files) -> pd.DataFrame:
    first, *others = files.values()
    return merge_files(list(files), [first, *others]) if others else first


def name_row(spectra: pd.DataFrame, row: int) -> str:
    label = spectra.index[row]
    if isinstance(spectra.index, pd.RangeIndex):
        label = spectra.attrs.get(TITLE, f"spectrum {row + 1}")
    parts = [part for part in label if not pd.isna(part)] if isinstance(label, tuple) else [label]
    return ", ".join(f"{part:g}" if isinstance(part, float) else str(part) for part in parts)


def doubtful_rows(doubt: NDArray[np.float64]) -> NDArray[np.intp]:
    """Return the indices of the doubtful rows, the most doubtful first."""
    return np.argsort(-doubt, kind="stable")[: np.count_nonzero(doubt)]


def tell_of_doubt(files: Files, estimator: BaselineCorrector, doubt: NDArray[np.float64]) -> str:
    """Warn if baselines are doubtful, and return words for the summary that name them."""
    if not len(rows := doubtful_rows(doubt)):
        return ""
    share = f"{len(rows)} of {len(doubt)} spectra"
    warnings.warn(advice_on_doubt(estimator, share), stacklevel=1)
    spectra = join_files(files)
    names = "; ".join(name_row(spectra, row) for row in rows[:_MOST_NAMES])
    more = f"; and {len(rows) - _MOST_NAMES} more" if len(rows) > _MOST_NAMES else ""
    return f". Doubtful: {names}{more}"
