"""The summary of a correction, which names the spectra whose baseline is doubtful."""

from argparse import Namespace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._core.running.reports import describe_places
from ..base import BaselineCorrector
from ..io._frames import TITLE, merge_files
from ._files import Files
from ._inputs import name_files
from ._methods import as_options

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


def summarise(files: Files, options: Namespace, chosen: dict[str, float]) -> str:
    count = sum(map(len, files.values()))
    axis = next(iter(files.values())).columns
    return (
        f"{name_files(files)}: corrected {count} spectr{'um' if count == 1 else 'a'} of "
        f"{len(axis)} points ({axis[0]:g} to {axis[-1]:g}) with {options.method}"
        + ", by division" * options.divide
        + (f"; auto chose {as_options(chosen)}" if chosen else "")
    )


def tell_of_doubt(files: Files, estimator: BaselineCorrector, doubt: NDArray[np.float64]) -> str:
    """Return words for the summary, on humps that were kept and on the doubtful spectra."""
    words = ""
    if (kept := getattr(estimator, "kept_", np.zeros(1))).any():
        places = describe_places(estimator, estimator.grid_.from_columns(kept * 1.0))
        words = (
            f". Kept broad features as bands at x = {places}; if they are background, give the "
            "width of your widest real peak as --peak-width"
        )
    if len(rows := doubtful_rows(doubt)):
        spectra = join_files(files)
        words += ". Doubtful: " + "; ".join(name_row(spectra, row) for row in rows[:_MOST_NAMES])
        words += f"; and {len(rows) - _MOST_NAMES} more" if len(rows) > _MOST_NAMES else ""
    return words
