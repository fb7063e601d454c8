"""The corrections that `BaselineCV` tries."""

import re
from typing import Any

from sklearn.pipeline import Pipeline

from .._core.transformer import CurveTransformer
from .._methods import EMSC, SharedBaseline
from .._methods.ratio import BaselineRatio
from .derivative import Derivative

NOTHING = "passthrough"

_LAM_POWERS = range(-10, -2)  # Of λ / n⁴, which sets the stiffness as a share of the axis.
_WINDOWS_IN_A_ROW = (200, 70, 25)


def default_candidates(n_points: int) -> list[Any]:
    lams = [float(f"{10.0**power * n_points**4:.2g}") for power in _LAM_POWERS]
    windows = sorted({max(5, n_points // count | 1) for count in _WINDOWS_IN_A_ROW})
    return [
        NOTHING,
        *(SharedBaseline(lam=lam) for lam in lams),
        *(Derivative(order, window=window) for order in (1, 2) for window in windows),
        EMSC(poly_order=6, scale=False),
    ]


def check_candidates(candidates: Any) -> None:
    if not isinstance(candidates, list | tuple) or not candidates:
        raise ValueError(f"candidates must be None or a list of transformers; got {candidates!r}.")
    for candidate in candidates:
        is_transformer = hasattr(candidate, "transform") and not isinstance(candidate, type)
        if not is_transformer and not is_nothing(candidate):
            raise ValueError(
                f'candidates must be transformers such as ArPLS(), or "{NOTHING}"; '
                f"got {candidate!r}."
            )


def is_nothing(candidate: Any) -> bool:
    return candidate is None or (isinstance(candidate, str) and candidate == NOTHING)


def describe(candidate: Any) -> str:
    if isinstance(candidate, Pipeline):
        return " + ".join(describe(step) for _, step in candidate.steps)
    if is_nothing(candidate):
        return "uncorrected"
    text = " ".join(repr(candidate).split())
    return re.sub(r"\b\d{1,3}0{5,}\.0\b", lambda number: f"{float(number[0]):g}", text)


def ignores_y(candidate: Any) -> bool:
    """Whether it is known to. Of another package's transformer that cannot be told."""
    if isinstance(candidate, Pipeline):
        return all(ignores_y(step) for _, step in candidate.steps)
    fit = getattr(type(candidate), "fit", None)
    return is_nothing(candidate) or fit in (CurveTransformer.fit, BaselineRatio.fit)
