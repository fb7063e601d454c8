"""Correct many spectra in steps, with a progress bar."""

import warnings

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning

from .._core.running.progress import progress
from ..base import BaselineCorrector

_VALUES_PER_STEP = 1 << 21


def decompose_in_steps(
    estimator: BaselineCorrector, values: NDArray[np.float64], wanted: list[str]
) -> tuple[list[NDArray[np.float64]], NDArray[np.float64]]:
    """Return the `wanted` fields of the decomposition, and the doubt of doubtful rows, else 0."""
    results, doubt = [np.empty(values.shape) for _ in wanted], np.zeros(len(values))
    step = max(16, _VALUES_PER_STEP // values.shape[1])
    starts = range(0, len(values), step)
    n_unsettled = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # One warning for all steps follows.
        for start in progress(starts, total=len(starts), description="Correcting"):
            parts = estimator.decompose(values[rows := slice(start, start + step)])
            for result, name in zip(results, wanted, strict=True):
                result[rows] = getattr(parts, name)
            if parts.doubt is not None and parts.doubtful is not None:
                doubt[rows] = np.where(parts.doubtful, parts.doubt, 0)
            n_unsettled += int(np.count_nonzero(~parts.converged))
    if n_unsettled:
        warnings.warn(
            f"{n_unsettled} of {len(values)} spectra did not converge. Raise --max-iter or --tol",
            stacklevel=1,
        )
    return results, doubt
