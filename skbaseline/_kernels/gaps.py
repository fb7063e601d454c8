"""Missing points: bridging them, and grouping the rows that lack the same ones."""

from collections.abc import Callable, Iterator

import numpy as np

from .compiler.scheduler import RowFit

SpanFit = Callable[[np.ndarray, np.ndarray, slice], RowFit | None]


def bridge_gaps(rows: np.ndarray, axis: np.ndarray) -> None:
    """Draw straight lines across NaN, in place, and level ones beyond the last usable points."""
    missing = np.isnan(rows)
    for row in np.flatnonzero(missing.any(axis=1) & ~missing.all(axis=1)):
        gaps = missing[row]
        rows[row, gaps] = np.interp(axis[gaps], axis[~gaps], rows[row, ~gaps])


def fit_on_spans(
    fit_span: SpanFit, spectra: np.ndarray, axis: np.ndarray, curves: np.ndarray
) -> RowFit:
    """Call `fit_span(rows, curves, span)` on each row from its first usable point to its last.

    `curves` arrives holding the rows with straight lines across their gaps, and is changed in
    place. Outside the span it then keeps its end values.
    """
    n_rows, n_points = spectra.shape
    missing = np.isnan(spectra)
    curves[:] = spectra
    if not missing.any():
        return fit_span(spectra, curves, slice(None)) or RowFit.direct(n_rows)

    bridge_gaps(curves, axis)
    report = RowFit.direct(n_rows)
    rows_by_span: dict[tuple[int, int], list[int]] = {}
    for row, gaps in enumerate(missing):
        known = np.flatnonzero(~gaps)
        if len(known):
            rows_by_span.setdefault((known[0], known[-1] + 1), []).append(row)
        else:
            report.n_iter[row] = 0
    for (start, stop), rows in rows_by_span.items():
        span = slice(start, stop)
        inner = np.ascontiguousarray(curves[rows, span])
        if fit := fit_span(np.ascontiguousarray(spectra[rows, span]), inner, span):
            report.n_iter[rows], report.converged[rows] = fit
        curves[rows] = np.pad(inner, [(0, 0), (start, n_points - stop)], mode="edge")
    return report


def group_by_gaps(spectra: np.ndarray) -> Iterator[tuple[list[int], np.ndarray]]:
    """The rows that have the same usable points, with a mask of those points."""
    groups: dict[bytes, tuple[list[int], np.ndarray]] = {}
    for row, usable in enumerate(~np.isnan(spectra)):
        groups.setdefault(usable.tobytes(), ([], usable))[0].append(row)
    return iter(groups.values())
