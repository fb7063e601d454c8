"""The warning that some baselines are a guess, and how to settle that."""

import numpy as np

from ..messages.callers import warn
from ..messages.selection import in_selection
from . import readings
from .doubt import Doubt, UncertainBaselineWarning
from .protocols import CurveEstimator, uses_network

_MOST_PLACES = 5


def warn_of_doubt(estimator: CurveEstimator, doubt: Doubt | None) -> None:
    if not in_selection() and (message := describe_doubt(estimator, doubt)):
        warn(message, UncertainBaselineWarning)


def describe_doubt(estimator: CurveEstimator, doubt: Doubt | None) -> str:
    if doubt is None or not doubt.doubtful.any():
        return ""
    rows = f"{doubt.doubtful.sum()} of {len(doubt.doubtful)} rows"
    advice = advice_on_doubt(estimator, rows, doubt.places)
    return f"{advice} decompose(X).doubtful shows which rows."


def advice_on_doubt(estimator: CurveEstimator, rows: str, places: np.ndarray | None = None) -> str:
    """What is doubtful in some `rows`, such as "3 of 9 rows", and what settles it."""
    name = type(estimator).__name__
    if uses_network(estimator) and readings.chose_wide(estimator):
        places = estimator.grid_.from_columns(estimator.kept_) > 0
    if places is not None:
        rows += f", most of all at x = {describe_places(estimator, places)}"
    remedies = (
        "peak_width (the widest real peak) or anchor (ranges of pure baseline), or use a wider "
        "range of the axis."
    )
    if uses_network(estimator) and readings.chose_wide(estimator):
        return (
            f"{name} kept broad features as bands in {rows}, and they may be background. If they "
            f"are bands, give peak_width={estimator.peak_width_:.4g}. If not, give "
            f'peak_width="each" to judge each row alone, or give a smaller {remedies}'
        )
    return (
        f"{name} is unsure of the baseline in {rows}, and may have erased or invented bands. To "
        f"settle it, give {remedies}"
    )


def describe_places(estimator: CurveEstimator, mask: np.ndarray) -> str:
    """The longest few runs of `mask`, which is on the grid, in axis units."""
    axis, points = estimator.grid_.from_columns(estimator.x_), np.flatnonzero(mask)
    runs = np.split(points, np.flatnonzero(np.diff(points) > max(len(mask) / 50, 1)) + 1)
    longest = sorted(runs, key=len)[-_MOST_PLACES:]
    ends = sorted(sorted(axis[run[[0, -1]]]) for run in longest)
    places = [f"{low:.5g} to {high:.5g}" if high > low else f"{low:.5g}" for low, high in ends]
    return ", ".join(places) + (" and elsewhere" if len(runs) > len(longest) else "")
