"""The one warning of a call: what the network was unsure of, and how to settle it."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from . import readings
from .callers import warn
from .contest import in_contest
from .doubt import Doubt, UncertainBaselineWarning

if TYPE_CHECKING:
    from .sample import Sample
    from .transformer import CurveTransformer

_SHARE_THAT_MISLEADS = 0.25  # Of the pilot's rows; a choice for all rows outvotes fewer.
_MOST_PLACES = 5
_DIRECTIONS = {"positive": "up", "negative": "down"}
_HAS_DIPS = ("transmittance", "reflectance")


def quantity_of(X: object) -> str:
    """What the `attrs` of a frame or labelled array say that its values are."""
    attrs = getattr(X, "attrs", None)
    return str(attrs.get("quantity", "")).strip().lower() if isinstance(attrs, dict) else ""


def with_quantity(rows: np.ndarray, source: object) -> np.ndarray | pd.DataFrame:
    """Plain `rows` for `fit`, which must still learn if their `source` says that they are dips."""
    if (quantity := quantity_of(source)) not in _HAS_DIPS:
        return rows
    frame = pd.DataFrame(rows, copy=False)
    frame.attrs = {"quantity": quantity}
    return frame


def warn_of_doubt(estimator: "CurveTransformer", doubt: Doubt | None) -> None:
    if not in_contest() and (message := _of_doubt(estimator, doubt)):
        warn(message, UncertainBaselineWarning)


def warn_of_fit(
    estimator: "CurveTransformer", sample: "Sample", quantity: str, doubt: Doubt | None = None
) -> None:
    """`doubt` is that of all rows, if the same call has corrected them too."""
    if in_contest():
        return
    if dips := _of_dips(estimator, sample, quantity):
        warn(" ".join([dips, *sample.complaints]))  # Any doubt follows from this.
        return
    unsure = _of_pilot(estimator, sample) or _of_doubt(estimator, doubt)
    if sentences := [*sample.complaints, *filter(None, [unsure])]:
        warn(" ".join(sentences), UncertainBaselineWarning if unsure else UserWarning)


def describe_places(estimator: "CurveTransformer", mask: np.ndarray) -> str:
    """The longest few runs of `mask`, which is on the grid, in axis units."""
    axis, points = estimator.grid_.from_columns(estimator.x_), np.flatnonzero(mask)
    runs = np.split(points, np.flatnonzero(np.diff(points) > max(len(mask) / 50, 1)) + 1)
    longest = sorted(runs, key=len)[-_MOST_PLACES:]
    ends = sorted(sorted(axis[run[[0, -1]]]) for run in longest)
    places = [f"{low:.5g} to {high:.5g}" if high > low else f"{low:.5g}" for low, high in ends]
    return ", ".join(places) + (" and elsewhere" if len(runs) > len(longest) else "")


def _of_dips(estimator: "CurveTransformer", sample: "Sample", quantity: str) -> str:
    peaks = getattr(estimator, "peaks", None)
    if sample.pilot is None or peaks is None:
        return ""
    other = "negative" if peaks == "positive" else "positive"
    if peaks == "positive" and quantity in _HAS_DIPS:
        cause = f"These spectra are {quantity}, whose peaks point down"
    elif sample.pilot.has_dips:
        cause = f"The peaks of these spectra point {_DIRECTIONS[other]}"
    else:
        return ""
    return (
        f"{cause}, but {type(estimator).__name__} takes peaks to point {_DIRECTIONS[peaks]} "
        f'and may erase them. Give peaks="{other}".'
    )


def _of_pilot(estimator: "CurveTransformer", sample: "Sample") -> str:
    if sample.pilot is None or sample.doubt is None:
        return ""
    follows = f"{type(estimator).__name__} was tuned to follow AutoBaseline, which"
    if sample.pilot.chose_wide:
        where = _describe(estimator, *sample.pilot.kept(), "sampled rows")
        return (
            f"{follows} kept broad features as bands in {where}. If they are background, give "
            "anchor (ranges of pure baseline), or use AutoBaseline with peak_width (the widest "
            'real peak) or with peak_width="each".'
        )
    if sample.doubt.doubtful.mean() >= _SHARE_THAT_MISLEADS:
        where = _describe(estimator, sample.doubt.doubtful, sample.doubt.places, "sampled rows")
        return (
            f"{follows} is unsure of the baseline in {where}. Bands may be erased or invented "
            "there. To settle it, give anchor (ranges of pure baseline), use a wider range of the "
            "axis, or use AutoBaseline with peak_width."
        )
    return ""


def _of_doubt(estimator: "CurveTransformer", doubt: Doubt | None) -> str:
    if doubt is None or not doubt.doubtful.any():
        return ""
    rows = f"{doubt.doubtful.sum()} of {len(doubt.doubtful)} rows"
    advice = advice_on_doubt(estimator, rows, doubt.places)
    return f"{advice} decompose(X).doubtful shows which rows."


def advice_on_doubt(
    estimator: "CurveTransformer", rows: str, places: np.ndarray | None = None
) -> str:
    """What is doubtful in some `rows`, such as "3 of 9 rows", and what settles it."""
    name, fitted = type(estimator).__name__, vars(estimator)
    if chose_wide := readings.chose_wide(estimator):
        places = estimator.grid_.from_columns(fitted["kept_"]) > 0
    if places is not None:
        rows += f", most of all at x = {describe_places(estimator, places)}"
    remedies = (
        "peak_width (the widest real peak) or anchor (ranges of pure baseline), or use a wider "
        "range of the axis."
    )
    if chose_wide:
        return (
            f"{name} kept broad features as bands in {rows}, and they may be background. If they "
            f"are bands, give peak_width={fitted['peak_width_']:.4g}. If not, give "
            f'peak_width="each" to judge each row alone, or give a smaller {remedies}'
        )
    return (
        f"{name} is unsure of the baseline in {rows}, and may have erased or invented bands. To "
        f"settle it, give {remedies}"
    )


def _describe(
    estimator: "CurveTransformer", rows: np.ndarray, points: np.ndarray, noun: str
) -> str:
    places = describe_places(estimator, points)
    return f"{rows.sum()} of {len(rows)} {noun}, most of all at x = {places}"
