"""The one warning of `fit`: peaks that point the other way, and what the method has to say."""

import numpy as np
import pandas as pd

from ..messages.callers import warn
from ..messages.categories import UncertainBaselineWarning
from ..messages.selection import in_selection
from ..running.protocols import CurveEstimator, is_corrector
from .sample import Sample

_DIRECTIONS = {"positive": "up", "negative": "down"}
_HAS_DIPS = ("transmittance", "reflectance")


def quantity_of(X: object) -> str:
    """What the `attrs` of a frame or labelled array say that its values are."""
    attrs = getattr(X, "attrs", None)
    return str(attrs.get("quantity", "")).strip().lower() if isinstance(attrs, dict) else ""


def with_quantity(rows: np.ndarray, *sources: object) -> np.ndarray | pd.DataFrame:
    """Plain `rows` for `fit`, which must still learn if one of their `sources` holds dips."""
    for quantity in map(quantity_of, sources):
        if quantity in _HAS_DIPS:
            frame = pd.DataFrame(rows, copy=False)
            frame.attrs = {"quantity": quantity}
            return frame
    return rows


def warn_of_fit(estimator: CurveEstimator, sample: Sample, quantity: str) -> bool:
    """Returns whether all is said of the doubt in the training rows."""
    if in_selection():
        return True
    shows_dips = is_corrector(estimator) and sample.pilot is not None and sample.pilot.has_dips
    dips = _of_dips(estimator, quantity, shows_dips)
    # Dips that show in the rows explain any doubt. A frame's `attrs` may be out of date.
    is_moot = shows_dips or sample.has_target
    doubts = [] if is_moot else sample.doubts
    if message := " ".join(filter(None, [dips, *sample.complaints, *doubts])):
        warn(message, UncertainBaselineWarning if doubts and not dips else UserWarning)
    return is_moot or bool(doubts)


def _of_dips(estimator: CurveEstimator, quantity: str, shows_dips: bool) -> str:
    if not is_corrector(estimator):
        return ""
    peaks = estimator.peaks
    other = "negative" if peaks == "positive" else "positive"
    if peaks == "positive" and quantity in _HAS_DIPS and estimator.__skbaseline_finds_peaks__:
        cause = f"These spectra are {quantity}, whose peaks point down"
    elif shows_dips:
        cause = f"The peaks of these spectra point {_DIRECTIONS[other]}"
    else:
        return ""
    return (
        f"{cause}, but {type(estimator).__name__} takes peaks to point {_DIRECTIONS[peaks]} "
        f'and may erase them. Give peaks="{other}".'
    )
