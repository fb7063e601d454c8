"""The corrections that `BaselineCV` tries."""

import re
from typing import TypeAlias

from sklearn.pipeline import Pipeline

from .._core.transformer import CurveTransformer
from .._methods import EMSC, SharedBaseline
from .._methods.ratio import BaselineRatio
from .derivative import Derivative
from .protocols import Transformer

Candidate: TypeAlias = Transformer | str | None

PASSTHROUGH = "passthrough"

_LAM_POWERS = range(-10, -2)  # λ is 10**power times n⁴, so the stiffness suits any length n.
_WINDOWS_PER_SPECTRUM = (200, 70, 25)


def default_candidates(n_points: int) -> list[Candidate]:
    lams = [float(f"{10.0**power * n_points**4:.2g}") for power in _LAM_POWERS]
    windows = sorted({max(5, n_points // count | 1) for count in _WINDOWS_PER_SPECTRUM})
    return [
        PASSTHROUGH,
        *(SharedBaseline(lam=lam) for lam in lams),
        *(Derivative(order, window=window) for order in (1, 2) for window in windows),
        EMSC(poly_order=6, scale=False),
    ]


def check_candidates(candidates: object) -> None:
    if not isinstance(candidates, list | tuple) or not candidates:
        raise ValueError(f"candidates must be None or a list of transformers; got {candidates!r}.")
    for candidate in candidates:
        is_transformer = hasattr(candidate, "transform") and not isinstance(candidate, type)
        if not is_transformer and not is_passthrough(candidate):
            raise ValueError(
                f'candidates must be transformers such as ArPLS(), or "{PASSTHROUGH}"; '
                f"got {candidate!r}."
            )


def is_passthrough(candidate: Candidate) -> bool:
    return candidate is None or (isinstance(candidate, str) and candidate == PASSTHROUGH)


def describe(candidate: Candidate) -> str:
    if isinstance(candidate, Pipeline):
        return " + ".join(describe(step) for _, step in candidate.steps)
    if is_passthrough(candidate):
        return "uncorrected"
    text = " ".join(repr(candidate).split())
    return re.sub(r"\b\d{1,3}0{5,}\.0\b", lambda number: f"{float(number[0]):g}", text)


def ignores_y(candidate: Candidate) -> bool:
    """Whether `fit` is known not to use `y`. A transformer from another package might use it."""
    if isinstance(candidate, Pipeline):
        return all(ignores_y(step) for _, step in candidate.steps)
    fit = getattr(type(candidate), "fit", None)
    return is_passthrough(candidate) or fit in (CurveTransformer.fit, BaselineRatio.fit)
