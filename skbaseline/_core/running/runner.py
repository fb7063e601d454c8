"""Run a fitted method on rows: onto the grid, through its hook in chunks, and back to columns."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..data.containers import result_dtype
from ..data.validation import reject_infinity
from . import lazy
from .chunks import map_chunks
from .estimates import Chunk
from .protocols import CurveEstimator, is_corrector
from .reports import Report, join_reports, warn_of_rows


def apply_lazily(estimator: CurveEstimator | lazy.LazyObject, X: Any, output: str) -> Any:
    """One output of `run`, for a Dask array."""
    return lazy.map_rows(partial(one_output, output), estimator, X, result_dtype(X))


def one_output(name: str, estimator: CurveEstimator, X: np.ndarray, first_row: int) -> np.ndarray:
    outputs, report = run(estimator, X, first_row, [name])
    warn_of_rows(estimator, report)
    return outputs[name]


def run(
    estimator: CurveEstimator,
    X: np.ndarray,
    first_row: int,
    names: Sequence[str],
    dtype: type | None = None,
    *,
    in_full: bool = False,
    sample: object = None,
) -> tuple[dict[str, np.ndarray], Report]:
    """The outputs `names`, of "curves" and "transformed". The keywords are those of `Chunk`.

    `in_full` adds "weights", "lower" and "upper", where the method has them.
    """
    dtype = dtype or result_dtype(X)
    outputs: dict[str, np.ndarray] = {name: np.empty(X.shape, dtype) for name in names}

    def run_chunk(rows: slice) -> Report:
        def keep(name: str, values: np.ndarray) -> None:
            if name not in outputs:  # Of two threads that get here, `setdefault` lets one win.
                outputs.setdefault(name, np.full(X.shape, np.nan, dtype))
            outputs[name][rows] = values

        spectra = usable_rows(estimator, X[rows], first_row + rows.start)
        main = {name: outputs[name][rows] for name in names}
        curves = main["curves" if "curves" in main else "transformed"]
        if not (estimator.grid_.in_column_order and curves.dtype == np.float64):
            curves = np.empty_like(spectra)
        chunk = Chunk(spectra, curves, in_full, "transformed" in main, sample)
        return _fill(estimator, X[rows], chunk, main, keep)

    if len(X) == 1:
        return outputs, run_chunk(slice(0, 1))
    return outputs, join_reports(list(map_chunks(run_chunk, X.shape, estimator.n_jobs)))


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


def _fill(
    estimator: CurveEstimator,
    X: np.ndarray,
    chunk: Chunk,
    main: dict[str, np.ndarray],
    keep: Callable[[str, np.ndarray], None],
) -> Report:
    """Write the `main` outputs of one chunk, and `keep` what else the method gives."""
    found = estimator.__skbaseline_estimate__(chunk)
    if found.reaches is not None:
        below, above = found.reaches
        edges = as_given(estimator, np.array([found.curves - below, found.curves + above]))
        keep("lower", edges.min(axis=0))
        keep("upper", edges.max(axis=0))
    if found.weights is not None:
        # A missing point may share its position with one that has weight.
        keep("weights", np.where(np.isnan(X), 0.0, estimator.grid_.to_columns(found.weights)))
    curves = as_given(estimator, found.curves)
    if "curves" in main and curves is not main["curves"]:
        main["curves"][:] = curves
    if found.scales is not None:
        main["transformed"][:] = (X - curves) / found.scales[:, None]
    elif "transformed" in main and is_corrector(estimator):
        np.subtract(X, curves, out=main["transformed"])
    elif "transformed" in main:
        curves[np.isnan(X)] = np.nan
        main["transformed"][:] = curves
    return Report(found.notes, *found.fit, found.doubt, found.doubtful, found.amounts)
