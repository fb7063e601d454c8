"""Correct many spectra in steps, with a progress bar."""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._core.running.progress import progress
from .._core.running.reports import join_reports, warn_of_rows
from ..base import BaselineCorrector, Decomposition, decompose_rows

_VALUES_PER_STEP = 1 << 21


def decompose_in_steps(
    estimator: BaselineCorrector, values: NDArray[np.float64], wanted: list[str]
) -> tuple[list[NDArray[np.float64]], NDArray[np.float64]]:
    """Return the `wanted` fields of the decomposition, and the doubt of doubtful rows, else 0."""
    results = [np.empty(values.shape) for _ in wanted]

    def keep(rows: slice, parts: Decomposition) -> None:
        for result, name in zip(results, wanted, strict=True):
            result[rows] = getattr(parts, name)

    return results, visit_in_steps(estimator, values, keep)


def visit_in_steps(
    estimator: BaselineCorrector,
    values: NDArray[np.float64],
    visit: Callable[[slice, Decomposition], None],
) -> NDArray[np.float64]:
    """Hand over each step's rows, warn once for all, and return the doubt as above."""
    step, reports = max(16, _VALUES_PER_STEP // values.shape[1]), []
    starts = range(0, len(values), step)
    for start in progress(starts, total=len(starts), description="Correcting"):
        parts, report = decompose_rows(estimator, values[rows := slice(start, start + step)])
        visit(rows, parts)
        reports.append(report)
    report = join_reports(reports)
    if n_unsettled := np.count_nonzero(~report.converged):
        warnings.warn(
            f"{n_unsettled} of {len(values)} spectra did not converge. Raise --max-iter or --tol",
            stacklevel=1,
        )
    warn_of_rows(estimator, report._replace(converged=np.ones(len(values), bool)))
    if report.doubt is None or report.doubtful is None:
        return np.zeros(len(values))
    return np.where(report.doubtful, report.doubt, 0)
