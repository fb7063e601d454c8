"""Which baselines may have erased a band, and what to tell the user.

A hump that was left shows in any plot, so it is only recorded. `fit` speaks once for the set, and a
later call speaks only of rows that are unsure in another way. A user who states `peak_width` has
said what is a band, and is not told of the training rows.
"""

from numbers import Real

import numpy as np

from ..._core.messages.categories import UncertainBaselineWarning
from ..._core.running.estimates import Note
from ..._core.running.reports import describe_places
from ..._search.doubt import UNSURE, Doubt, at_stake, measure_doubt, where_unsure
from ..._search.pilot import Pilot
from ..._search.reading import LOST, Reading
from .networks import network_of
from .outlines import FEWEST_POINTS, outline, parabolas, pool, shapes_of, times
from .protocols import Fitted

_ALIKE = 0.9  # The least correlation of the shapes of two rows that are of one kind.
_USUAL_SPREAD = 2  # Within one kind, a row may run this many times the risk of another.
_NEARLY_UNSURE = 0.75
_MOST_HALVINGS = 5
# The network takes a width for a fact. Where `fit` only chose it, the risk counts for more.
_RISK_OF_A_CHOICE = 1.6


def has_error_band(estimator: Fitted) -> bool:
    return estimator._has_error_band is not False and not network_of(estimator).first_layout


def has_stated_width(estimator: Fitted) -> bool:
    return isinstance(estimator.peak_width, Real)


def of_each_row(
    estimator: Fitted, spectra: np.ndarray, reading: Reading
) -> tuple[np.ndarray, np.ndarray]:
    """The `doubt` and `doubtful` of a `Decomposition`."""
    doubt = measure_doubt(spectra, reading)
    suspects = _risks(estimator, doubt) >= UNSURE
    if estimator.kept_.any():  # The upper side then shows what was kept, and may be background.
        suspects |= doubt.above > LOST
    axis = estimator.grid_.x
    return doubt.half_width, at_stake(suspects, spectra, axis, doubt, _is_guided(estimator))


def risks_of_sample(estimator: Fitted, pilot: Pilot) -> np.ndarray:
    """Zero for a row that has nothing to lose."""
    doubt, axis = measure_doubt(pilot.spectra, pilot.reading), estimator.grid_.x
    suspects = (risks := _risks(estimator, doubt)) >= UNSURE
    unsure = at_stake(suspects, pilot.spectra, axis, doubt, _is_guided(estimator))
    return np.where(suspects & ~unsure, 0, risks)


def of_sample(estimator: Fitted, pilot: Pilot, unsure: np.ndarray) -> str:
    by_point = where_unsure(pilot.spectra[unsure], pilot.reading.reaches[:, unsure], slice(None))
    step = "Give anchor, ranges of pure baseline, on both sides of those places."
    if width := _width_that_settles(estimator, pilot):
        step = (
            f"If no real band is wider than {width:g} at half height, give peak_width={width:g}; "
            "otherwise give the width of the widest."
        )
    return (
        f"{type(estimator).__name__} is unsure of the baseline in {unsure.sum()} of {len(unsure)} "
        f"sampled rows, most of all at x = {describe_places(estimator, by_point)}, and may have "
        f"erased bands. {step}"
    )


def note_on_new_rows(
    estimator: Fitted, spectra: np.ndarray, reading: Reading, points: slice, was_fitted: bool
) -> Note:
    """Rows to which the estimator `was_fitted` in this call count, whatever they resemble."""
    doubt = measure_doubt(spectra, reading, points)
    suspects = (risks := _risks(estimator, doubt)) >= UNSURE
    if suspects.any() and (has_stated_width(estimator) or not was_fitted):
        usual = _USUAL_SPREAD * _risks_of_their_kind(estimator, spectra[suspects])
        suspects[suspects] = np.minimum(risks[suspects], _USUAL_SPREAD * UNSURE) > usual
    unsure = at_stake(suspects, spectra, estimator.grid_.x, doubt, _is_guided(estimator))
    return Note(
        f"{type(estimator).__name__} is unsure of the baseline in {{}}, most of all at x = "
        "{places}, and may have erased bands. They are unlike the rows that it learned from, so "
        "correct them as a set of their own. decompose(X).doubtful shows which they are.",
        unsure.sum(),
        UncertainBaselineWarning,
        where_unsure(spectra[unsure], reading.reaches[:, unsure], points),
    )


def _risks(estimator: Fitted, doubt: Doubt) -> np.ndarray:
    return doubt.risk * (_RISK_OF_A_CHOICE if estimator.kept_.any() else 1)


def _width_that_settles(estimator: Fitted, pilot: Pilot) -> float | None:
    """The largest `peak_width` with which no sampled row is unsure, as it keeps the most."""
    widest = pilot.wide_width() or 0
    for halvings in range(_MOST_HALVINGS if widest else 0):
        width = float(f"{widest / 2**halvings:.2g}")
        doubt = measure_doubt(pilot.spectra, pilot.read(width))
        if not at_stake(doubt.risk >= UNSURE, pilot.spectra, estimator.grid_.x, doubt, True).any():
            return width
    return None


def _risks_of_their_kind(estimator: Fitted, spectra: np.ndarray) -> np.ndarray:
    """For each row, the highest risk among the sampled rows that it resembles.

    The risk that is typical of the whole sample counts for any row, as far as it is no doubt.
    """
    learned = estimator._skbaseline_learned
    if "risks" not in learned:
        return np.zeros(len(spectra))
    usable = ~np.isnan(learned["rows"]).all(axis=0)
    if usable.sum() < FEWEST_POINTS:
        return np.full(len(spectra), learned["risks"].max())
    axis = estimator.grid_.x
    trends = pool(parabolas(axis, usable)[:, usable])
    new, sampled = (
        shapes_of(outline(rows.compress(usable, axis=1), axis[usable]).cells, trends)
        for rows in (spectra, learned["rows"])
    )
    typical = min(np.median(learned["risks"]), _NEARLY_UNSURE)
    return np.where(times(new, sampled.T) > _ALIKE, learned["risks"], 0).max(
        axis=1, initial=typical
    )


def _is_guided(estimator: Fitted) -> bool:
    return has_stated_width(estimator) or estimator.grid_.anchored.mean() > 0.5
