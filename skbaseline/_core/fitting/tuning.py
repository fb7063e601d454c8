"""Choose the values of the parameters that are "auto"."""

import numpy as np

from ..._search.agreement import Agreement, Conflicts
from ..._search.candidates import resolve
from ..._search.matching import Fit, match_pilot
from ..._search.reading import Reading
from ..._search.search import Search
from ..data.validation import is_auto
from ..running.estimates import Chunk
from ..running.hooks import checked
from ..running.protocols import CurveEstimator
from ..running.reports import describe_places
from .parameters import changed_copy
from .sample import Sample

_POINT_PASSES_A_TRIAL = 2**22  # Bounds the time of a search on long spectra.


def auto_names(estimator: CurveEstimator) -> list[str]:
    return [name for name in estimator._candidates if is_auto(getattr(estimator, name))]


def choose_values(estimator: CurveEstimator, sample: Sample, stands_for_more: bool) -> int | None:
    """Set `name_` and `auto_search_`. Returns the most passes of the final fit, if one was made."""
    declared, searches, passes = estimator._candidates, {}, None
    grids = {n: resolve(n, declared[n], estimator, sample) for n in auto_names(estimator)}
    for name, (_, start) in grids.items():
        setattr(estimator, f"{name}_", start)
    for name, (values, _) in grids.items():
        if (scores := estimator._score_candidates(sample, name, values)) is not None:
            scores = checked(estimator, "_score_candidates", scores, values.shape)
            searches[name] = Search(values, scores)
            setattr(estimator, f"{name}_", searches[name].best)
    if rest := {name: grid for name, grid in grids.items() if name not in searches}:
        fit = _trial_fit(estimator, sample.spectra)
        matched, conflicts, passes = match_pilot(fit, rest, agreement_with(sample), stands_for_more)
        note_conflicts(estimator, sample, conflicts, " or ".join(rest))
        for name, search in matched.items():
            searches[name] = search
            setattr(estimator, f"{name}_", search.best)
    estimator.auto_search_ = {name: search._asdict() for name, search in searches.items()}
    return passes


def agreement_with(sample: Sample) -> Agreement:
    reading = Reading(sample.baselines, sample.reaches)
    return Agreement(sample.spectra, reading, bool(sample.pilot and sample.pilot.chose_wide))


def note_conflicts(
    estimator: CurveEstimator, sample: Sample, conflicts: Conflicts, choice: str
) -> None:
    subject = f"No {choice} lets {type(estimator).__name__}"
    if conflicts.dips.any():
        sample.doubts.append(
            f"{subject} ignore the dips at x = {describe_places(estimator, conflicts.dips)} as "
            "AutoBaseline does, so it invents peaks beside them. Pass the dips as exclude."
        )
    elif conflicts.erased.any():
        sample.doubts.append(
            f"{subject} follow the background of these spectra without erasing a peak at x = "
            f"{describe_places(estimator, conflicts.erased)}. Use AutoBaseline, which keeps it."
        )


def note_overlooked(
    estimator: CurveEstimator, sample: Sample, taken_as_baseline: np.ndarray
) -> None:
    if (lost := sample.overlooked & taken_as_baseline).any():
        sample.doubts.append(
            f"These rows hold more different bands than {type(estimator).__name__} can sample, and "
            f"it may erase rare ones at x = {describe_places(estimator, lost)}. Use AutoBaseline, "
            "which judges such rows on their own."
        )


def _trial_fit(estimator: CurveEstimator, spectra: np.ndarray) -> Fit:
    limit, most = max(40, _POINT_PASSES_A_TRIAL // spectra.size), getattr(estimator, "max_iter", 0)
    is_long = isinstance(most, int | np.integer) and most > limit
    full = changed_copy(estimator, {})
    short = changed_copy(estimator, {"max_iter": limit}) if is_long else full

    def fit(values: dict[str, float], in_full: bool) -> tuple[np.ndarray, int | None]:
        trial, curves = full if in_full else short, np.empty_like(spectra)
        for name, value in values.items():
            setattr(trial, f"{name}_", value)
        report = trial.__skbaseline_estimate__(Chunk(spectra, curves)).fit
        passes = int(report.n_iter.max())
        # A method that reports one pass may have made more without telling.
        return curves, passes if trial is full or (report.converged.all() and passes > 1) else None

    return fit
