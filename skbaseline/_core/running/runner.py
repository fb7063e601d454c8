"""Run a fitted method on rows: onto the grid, through its hooks in chunks, and back to columns."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from ..._kernels.scheduler import RowFit
from ..data.containers import result_dtype
from ..data.validation import reject_infinity
from ..messages.callers import warn
from . import hooks, lazy, readings
from .chunks import map_chunks
from .doubt import Doubt, join_doubts, measure_doubt, points_to_judge
from .doubt_warning import warn_of_doubt
from .notes import taking_notes
from .protocols import CurveEstimator, has_band, is_corrector


class Report(NamedTuple):
    n_iter: np.ndarray
    converged: np.ndarray
    doubt: Doubt | None
    troubles: Counter[str]


def apply_lazily(estimator: CurveEstimator | lazy.LazyObject, X: Any, output: str) -> Any:
    """One output of `run`, for a Dask array."""
    return lazy.map_rows(partial(one_output, output), estimator, X, result_dtype(X))


def run(
    estimator: CurveEstimator,
    X: np.ndarray,
    first_row: int,
    names: Sequence[str],
    dtype: type | None = None,
) -> tuple[dict[str, np.ndarray], Report]:
    """The outputs `names`, of "curves", "transformed", "weights", "lower" and "upper"."""
    outputs: dict[str, np.ndarray] = {
        name: np.empty(X.shape, dtype or result_dtype(X)) for name in names
    }

    def run_chunk(rows: slice) -> Report:
        parts = {name: output[rows] for name, output in outputs.items()}
        with taking_notes() as notes:
            fit, doubt = _fill(estimator, X[rows], first_row + rows.start, parts)
        return Report(*fit, doubt, notes.troubles)

    if len(X) == 1:
        return outputs, run_chunk(slice(0, 1))
    reports = map_chunks(run_chunk, X.shape, estimator.n_jobs)
    n_iter, converged, doubts, troubles = zip(*reports, strict=True)
    doubt = None if doubts[0] is None else join_doubts(doubts)
    fit = np.concatenate(n_iter), np.concatenate(converged)
    return outputs, Report(*fit, doubt, sum(troubles[1:], troubles[0]))


def warn_of_rows(estimator: CurveEstimator, report: Report) -> None:
    """One warning a call for each kind of trouble, with the number of rows that have it."""
    if failures := np.count_nonzero(~report.converged):
        warn(
            f"{type(estimator).__name__} did not converge on {failures} of {len(report.converged)} "
            "rows. Raise max_iter or tol; decompose(X).converged shows which rows.",
            ConvergenceWarning,
        )
    for message, count in report.troubles.items():
        if count:
            warn(message.format(f"{count} of {len(report.converged)} rows"))
    warn_of_doubt(estimator, report.doubt)


def usable_rows(estimator: CurveEstimator, rows: np.ndarray, first_row: int = 0) -> np.ndarray:
    """Rows as the hooks get them: float64 on the grid, with positive peaks and NaN if unusable.

    This may be the input itself.
    """
    reject_infinity(rows, first_row)
    if is_corrector(estimator) and (_has_dips(estimator) or estimator.excluded_.any()):
        factors = np.where(estimator.excluded_, np.nan, -1.0 if _has_dips(estimator) else 1.0)
        rows = np.multiply(rows, factors, dtype=np.float64, order="C")
    return estimator.grid_.from_columns(np.ascontiguousarray(rows, dtype=np.float64))


def as_given(estimator: CurveEstimator, curves: np.ndarray) -> np.ndarray:
    """Curves on the grid, with the input's sign and column order. `curves` is overwritten."""
    if _has_dips(estimator):
        np.negative(curves, out=curves)
    return estimator.grid_.to_columns(curves)


def _has_dips(estimator: CurveEstimator) -> bool:
    return is_corrector(estimator) and estimator.peaks == "negative"


def one_output(name: str, estimator: CurveEstimator, X: np.ndarray, first_row: int) -> np.ndarray:
    outputs, report = run(estimator, X, first_row, [name])
    warn_of_rows(estimator, report)
    return outputs[name]


def _fill(
    estimator: CurveEstimator, X: np.ndarray, first_row: int, outputs: dict[str, np.ndarray]
) -> tuple[RowFit, Doubt | None]:
    """Write the `outputs` of one chunk."""
    spectra, grid = usable_rows(estimator, X, first_row), estimator.grid_
    is_direct = grid.in_column_order and all(part.dtype == np.float64 for part in outputs.values())

    def workspace(name: str) -> np.ndarray:
        return outputs[name] if is_direct else np.empty_like(spectra)

    curves = workspace("curves" if "curves" in outputs else "transformed")
    weights = workspace("weights") if "weights" in outputs else None
    if has_band(estimator) and is_corrector(estimator):
        points = slice(None) if "lower" in outputs else points_to_judge(spectra)
        reaches = np.zeros((2, *curves[:, points].shape))
        fit = hooks.fit_by_baselines(estimator, spectra, curves, None, reaches, points)
        doubt = measure_doubt(
            spectra,
            grid.x,
            curves,
            reaches,
            points,
            is_guided=readings.width_is_given(estimator) or grid.anchored.mean() > 0.5,
            spans_readings=readings.chose_wide(estimator),
            rests_of=getattr(estimator, "__skbaseline_rests__", np.asarray),
        )
        if "lower" in outputs:
            edges = as_given(estimator, np.array([curves - reaches[0], curves + reaches[1]]))
            outputs["lower"][:], outputs["upper"][:] = edges.min(axis=0), edges.max(axis=0)
    else:
        fit, doubt = hooks.fit_curves(estimator, spectra, curves, weights), None
    if weights is not None and not is_direct:
        # A missing point may share its position with one that has weight.
        outputs["weights"][:] = np.where(np.isnan(X), 0.0, grid.to_columns(weights))
    subtracts, scales = False, None
    if "transformed" in outputs and is_corrector(estimator):
        subtracts, scales = True, estimator._scales(spectra, curves)
    curves = as_given(estimator, curves)
    if "curves" in outputs and not is_direct:
        outputs["curves"][:] = curves
    if scales is not None:
        scales = hooks.checked(estimator, "_scales", scales, (len(X),), finite=False)
        outputs["transformed"][:] = (X - curves) / scales[:, None]
    elif subtracts:
        np.subtract(X, curves, out=outputs["transformed"])
    elif "transformed" in outputs:
        curves[np.isnan(X)] = np.nan
        outputs["transformed"][:] = curves
    return fit, doubt
