"""What the core hands to a method for each chunk of rows, and the one result that it gets back."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._kernels.compiler.scheduler import RowFit


class Chunk(NamedTuple):
    """The arrays are C-ordered float64, on the estimator's grid."""

    spectra: np.ndarray  # With positive peaks, and NaN if unusable. It must not be changed.
    curves: np.ndarray  # For the method to fill, since it may be the caller's output.
    in_full: bool = False  # Whether the weights, the error band and the doubt are wanted.
    is_subtracted: bool = False  # Whether the scales are wanted.
    sample: Any = None  # If the same call has fitted to these rows, the `Sample` of them.


class Note(NamedTuple):
    """A share of one warning. The notes of a call that have the same message are added up."""

    message: str  # In it, {} stands for "3 of 9 rows", and {places} for where `by_point` is high.
    n_rows: int
    category: type[Warning] = UserWarning
    by_point: Any = 0


class Estimate(NamedTuple):
    """`Decomposition` describes the fields, of which a method leaves out those that it lacks."""

    curves: np.ndarray
    fit: RowFit
    weights: np.ndarray | None = None
    reaches: np.ndarray | None = None  # Of the error band, below and above: (2, rows, points).
    doubt: np.ndarray | None = None
    doubtful: np.ndarray | None = None
    amounts: np.ndarray | None = None
    scales: np.ndarray | None = None  # What each corrected row is divided by.
    notes: Sequence[Note] = ()


def fill_flat_rows(chunk: Chunk) -> tuple[np.ndarray, RowFit]:
    """A flat row is its own curve, and one of NaN has none. Returns a mask of the other rows."""
    fit, lows = RowFit.direct(len(chunk.spectra)), np.fmin.reduce(chunk.spectra, axis=1)
    fit.n_iter[np.isnan(lows)] = 0
    varied = np.fmax.reduce(chunk.spectra, axis=1) > lows
    chunk.curves[~varied] = lows[~varied, None]
    return varied, fit
