"""The one warning of `fit`: peaks that point the other way, or a pilot that was unsure."""

import numpy as np
import pandas as pd

from ..messages.callers import warn
from ..messages.selection import in_selection
from ..running.doubt import Doubt, UncertainBaselineWarning
from ..running.doubt_warning import describe_doubt, describe_places
from ..running.protocols import CurveEstimator
from .sample import Sample

# If fewer of the sampled rows are doubtful, they hardly affect a value that is chosen for all rows.
_SHARE_THAT_MISLEADS = 0.25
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


def warn_of_fit(
    estimator: CurveEstimator, sample: Sample, quantity: str, doubt: Doubt | None = None
) -> None:
    """`doubt` is that of all rows, if the same call has corrected them too."""
    if in_selection():
        return
    dips, unsure = _of_dips(estimator, sample, quantity), ""
    # Dips that show in the rows explain any doubt. A frame's `attrs` may be out of date.
    if not (dips and sample.pilot and sample.pilot.has_dips):
        unsure = _of_pilot(estimator, sample) or describe_doubt(estimator, doubt)
    if message := " ".join(filter(None, [dips, *sample.complaints, unsure])):
        warn(message, UncertainBaselineWarning if unsure and not dips else UserWarning)


def _of_dips(estimator: CurveEstimator, sample: Sample, quantity: str) -> str:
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


def _of_pilot(estimator: CurveEstimator, sample: Sample) -> str:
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


def _describe(estimator: CurveEstimator, rows: np.ndarray, points: np.ndarray, noun: str) -> str:
    places = describe_places(estimator, points)
    return f"{rows.sum()} of {len(rows)} {noun}, most of all at x = {places}"
