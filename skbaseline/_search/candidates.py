"""Candidate values for the "auto" parameters that several methods share."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .search import lam_grid, round_for_typing, usable_width

_WIDEST_WINDOW = 4096  # SNIP's time grows with its window.
_LEAST_UNSURE_LENGTH = 0.01  # The smoothing length, as a share of the axis, if all rows are unsure.


class Rows(Protocol):
    spectra: np.ndarray

    @property
    def unsure_share(self) -> float: ...


class HasOrder(Protocol):
    diff_order: int


class Candidates(NamedTuple):
    """The values to try for a parameter, and its value while another one is searched first."""

    values: np.ndarray
    start: Any


# A class declares either the values or a function that computes them from the estimator and the
# sample.
Declared: TypeAlias = ArrayLike | Callable[[Any, Any], ArrayLike | Candidates]


def resolve(name: str, declared: Declared, estimator: object, sample: Rows) -> Candidates:
    found = declared(estimator, sample) if callable(declared) else declared
    if isinstance(found, Candidates):
        return found
    values = np.unique(found)
    if not len(values):
        raise ValueError(f"{type(estimator).__name__} declares no candidates for {name}.")
    return Candidates(values, values[len(values) // 2].item())


def lengths(spectra: np.ndarray) -> np.ndarray:
    """Return lengths from one point to half the spectrum, in four steps for each doubling."""
    return 2 ** np.arange(0, np.log2(max(usable_width(spectra) / 2, 4)), 0.25)


def windows(estimator: object, sample: Rows) -> np.ndarray:
    return np.round(lengths(sample.spectra)).clip(2, _WIDEST_WINDOW).astype(int)


def stiffnesses(estimator: HasOrder, sample: Rows) -> Candidates:
    """An unsure pilot may be following bands, so the more rows are unsure, the less λ may fall."""
    n_points, order = usable_width(sample.spectra), estimator.diff_order
    length = max(1.0, _LEAST_UNSURE_LENGTH * sample.unsure_share * n_points)
    least = round_for_typing(length ** (2 * order))
    lams = lam_grid(n_points, order, start=int(np.log10(least)), per_decade=4).clip(least)
    return Candidates(lams, max(1.0, n_points / 64) ** (2 * order))
