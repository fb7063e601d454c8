"""What a call has found out about each row, and the warnings that follow from it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from ..messages.callers import warn
from ..messages.categories import UncertainBaselineWarning
from ..messages.selection import in_selection
from .estimates import Note
from .protocols import CurveEstimator

_MOST_PLACES = 5


class Report(NamedTuple):
    notes: Sequence[Note]
    n_iter: np.ndarray
    converged: np.ndarray
    doubt: np.ndarray | None
    doubtful: np.ndarray | None
    amounts: np.ndarray | None


def join_reports(reports: Sequence[Report]) -> Report:
    notes, *by_row = zip(*reports, strict=True)
    joined = [None if any(p is None for p in parts) else np.concatenate(parts) for parts in by_row]
    return Report._make([[note for some in notes for note in some], *joined])


def warn_of_rows(estimator: CurveEstimator, report: Report, of_doubt: bool = True) -> None:
    """One warning a call for each kind of trouble, with the number of rows that have it."""
    if failures := np.count_nonzero(~report.converged):
        warn(
            f"{type(estimator).__name__} did not converge on {failures} of {len(report.converged)} "
            "rows. Raise max_iter or tol; decompose(X).converged shows which rows.",
            ConvergenceWarning,
        )
    alike = defaultdict(list)
    for note in report.notes:
        is_doubt = note.category is UncertainBaselineWarning
        if note.n_rows and (not is_doubt or (of_doubt and not in_selection())):
            alike[note.message, note.category].append(note)
    for (message, category), notes in alike.items():
        rows = f"{sum(note.n_rows for note in notes)} of {len(report.converged)} rows"
        by_point = np.zeros(len(estimator.grid_.x)) + sum(note.by_point for note in notes)
        warn(message.format(rows, places=describe_places(estimator, by_point)), category)


def describe_places(estimator: CurveEstimator, by_point: np.ndarray) -> str:
    """The longest few runs, in axis units, where a mask holds or a number on the grid is high."""
    axis = estimator.grid_.from_columns(estimator.x_)
    points = np.flatnonzero(by_point >= by_point.max() / 2)
    runs = np.split(points, np.flatnonzero(np.diff(points) > max(len(axis) / 50, 1)) + 1)
    longest = sorted(runs, key=len)[-_MOST_PLACES:]
    ends = sorted(sorted(axis[run[[0, -1]]]) for run in longest)
    places = [f"{low:.5g} to {high:.5g}" if high > low else f"{low:.5g}" for low, high in ends]
    return ", ".join(places) + (" and elsewhere" if len(runs) > len(longest) else "")
