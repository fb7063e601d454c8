"""The correction that predicts best."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from copy import copy
from numbers import Integral
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn import config_context
from sklearn.base import BaseEstimator, clone
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import make_pipeline
from sklearn.utils import Tags

from .._core.data.axis import Axis, Ranges, range_mask, resolve_axis
from .._core.data.containers import column_labels, is_dask_array, result_dtype, to_floats, to_matrix
from .._core.data.validation import check_count, check_jobs, check_option, reject_infinity
from .._core.fitting import inputs, parameters
from .._core.messages.callers import warn
from .._core.messages.selection import ModelSelection
from .._core.public import public
from .._core.running import lazy
from .._core.running.chunks import map_chunks, thread_count
from .._core.running.progress import progress
from .._core.wrapper import Wrapper
from . import candidates, targets
from .axis_parameters import AxisParameters
from .candidates import Candidate
from .drift import add_drift, drift_share
from .scoring import CandidateScorer, score
from .snv import SNV
from .splits import CV, draw_seeded_splits

# SNV guards against changes of intensity that the training rows may not show.
_PENALTY_WITHOUT_SNV = 1.05
# With few groups, one of many corrections beats the uncorrected spectra by chance. So a correction
# must win by a margin of 4 / n_groups, but of at most 10%.
_MARGIN_TIMES_GROUPS, _MAX_MARGIN = 4, 0.1


@public
class BaselineCV(Wrapper):
    """Apply the correction after which PLS predicts `y` best, also under a new background.

    The baseline that looks best is seldom the best for a calibration. `fit` scores each candidate
    by the cross-validated errors of PLS models with up to 12 components, or two a class if that is
    more, and `transform` applies the winner. docs/calibration.md has the details and measurements.

    Parameters
    ----------
    candidates : list of transformers or None, default=None
        Any transformers or pipelines, with "passthrough" for no correction. None tries no
        correction, `SharedBaseline` at eight values of λ, the first and second `Derivative` at
        three windows, and `EMSC` of degree 6.
    cv : int, splitter or iterable of (train, test), default=5
        An int makes that many shuffled folds, or fewer if the rows are fewer. They keep groups
        whole and balance the classes. Every shuffle is seeded.
    drift : float or "auto", default="auto"
        The held-out rows are also predicted with a random smooth background added, which is this
        share of a typical row's signal. "auto" is 0.2. Give 0 if `y` shows in the background
        itself, or if the background will never change.
    snv : bool or "auto", default="auto"
        Whether `SNV` follows the correction. "auto" tries both, and leaves it out only for an
        error that is 5% lower.
    task : {"auto", "regression", "classification"}, default="auto"
        "auto" takes floats for a regression, whole ones too, and any other type for classes. It
        warns of integers other than class codes, which count up from 0 or 1.
    {axis}
    exclude : (low, high), a list of such, or None, default=None
        Ranges that never influence a baseline, in axis units. They stay in the output, so PLS sees
        them. This and `x` go to each candidate of this package that has none of its own,
        and follow the columns through a step that crops or bins them.
    {jobs}

    Attributes
    ----------
    best_ : Pipeline
        The chosen steps, fitted to all rows. Its printed form repeats the choice, except that an
        array `x` is cut short.
    results_ : DataFrame
        A row for each `candidate` and value of `snv`, with the chosen one first. It holds the least
        `rmsecv`, the `n_components` that reach it, and that model's `rmsecv_drift` on the rows with
        a new background. The `score` decides. It is the geometric mean of both errors, over the
        best models with at most 2, 3 and more components, with a small head start for no correction
        and for `SNV`. Several targets are scaled to unit deviation, and classes are indicators of 0
        or 1.
    drift_ : float
        The share in use.
    task_ : str
        "regression" or "classification".
    x_ : ndarray of shape (n_features,)
        The axis; the column indices if `x` is None.
    n_features_in_, n_features_out_ : int
        The number of points in a spectrum, before and after the correction.

    Examples
    --------
    >>> from sklearn.cross_decomposition import PLSRegression
    >>> from sklearn.pipeline import make_pipeline
    >>> from skbaseline import BaselineCV
    >>> from skbaseline.datasets import make_mixtures
    >>> X, y = (make_mixtures(random_state=0)[key] for key in "Xy")
    >>> for step in ["passthrough", BaselineCV()]:
    ...     model = make_pipeline(step, PLSRegression(3, scale=False)).fit(X[::2], y[::2])
    ...     print(model.score(X[1::2], y[1::2]) > 0.99)
    False
    True
    """

    drift: float | str = "auto"  # For a subclass whose `__init__` is older than the parameter.

    __metadata_request__fit: ClassVar = {"groups": True}
    _skbaseline_shows_progress = True  # False on the copies that `quiet_clone` makes.

    def __init__(
        self,
        *,
        candidates: Sequence[Candidate] | None = None,
        cv: CV = 5,
        drift: float | str = "auto",
        snv: bool | str = "auto",
        task: str = "auto",
        x: Axis = None,
        exclude: Ranges = None,
        n_jobs: int | None = None,
    ) -> None:
        self.candidates = candidates
        self.cv = cv
        self.drift = drift
        self.snv = snv
        self.task = task
        self.x = x
        self.exclude = exclude
        self.n_jobs = n_jobs

    def _check_parameters(self) -> None:
        if self.candidates is not None:
            candidates.check_candidates(self.candidates)
        cv = self.cv
        if isinstance(cv, Integral):
            check_count("cv", cv, 2)
        elif isinstance(cv, str) or not (isinstance(cv, Iterable | None) or hasattr(cv, "split")):
            raise ValueError(f"cv must be an integer, a splitter or a list of splits; got {cv!r}.")
        drift_share(self.drift)
        check_option("snv", self.snv, [True, False, "auto"])
        check_option("task", self.task, ["auto", "regression", "classification"])
        check_jobs(self.n_jobs)

    def fit(self, X: Any, y: Any = None, groups: ArrayLike | None = None) -> Self:
        """Choose the correction.

        Parameters
        ----------
        X : array-like, DataFrame or Dask array of shape (n_samples, n_features)
            One spectrum a row. NaN marks a missing point, which a straight line bridges for the
            PLS. A Dask array is read into memory.
        y : array-like of shape (n_samples,) or (n_samples, n_targets)
            Quantities or class labels.
        groups : array-like of shape (n_samples,) or None, default=None
            Marks rows that belong together, such as replicates, so that they share a fold.

        Returns
        -------
        self
        """
        parameters.mark_unfitted(self)
        self._check_parameters()
        if y is None:
            raise ValueError(
                "BaselineCV requires y to be passed, but the target y is None. With nothing to "
                "predict, use AutoBaseline."
            )
        matrix = to_floats(inputs.read_for_fit(self, X))
        reject_infinity(matrix, 0)
        self.x_ = resolve_axis(self.x, column_labels(X), matrix.shape[1])
        self.drift_ = drift_share(self.drift)
        scorer = _make_scorer(self, matrix, y, groups)
        given = self.candidates or candidates.default_candidates(matrix.shape[1])

        selection = ModelSelection()
        results = _rank(self, scorer, given, selection)
        winner, snv = given[results.index[0]], results["snv"].iloc[0]
        with _as_candidates(selection):
            steps: list[Candidate] = [SNV()] if snv else []
            if not candidates.is_passthrough(winner):
                steps.insert(0, scorer.axis_parameters.clone_for(winner, scorer.spectra, scorer.y))
            steps = steps or [candidates.PASSTHROUGH]
            self.best_ = make_pipeline(*steps).fit(scorer.spectra.copy(), scorer.y)
            self.n_features_out_ = self.best_.transform(scorer.spectra[:1].copy()).shape[1]
        results.insert(0, "candidate", [candidates.describe(given[at]) for at in results.index])
        self.results_ = results.reset_index(drop=True)
        parameters.mark_fitted(self)
        return self

    def _transform(self, X: ArrayLike) -> Any:
        fitted, matrix = inputs.read_after_fit(self, X)
        if is_dask_array(matrix):
            dtype = result_dtype(matrix)
            return lazy.map_rows(_correct, copy(fitted), matrix, dtype, self.n_features_out_)
        return _correct(fitted, matrix, 0)

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """The column labels seen in `fit`, unless the chosen candidate has other columns."""
        names = super().get_feature_names_out(input_features)
        if self.n_features_out_ == self.n_features_in_:
            return names
        try:
            return self.best_.get_feature_names_out(input_features)
        except AttributeError:
            return np.array([f"baselinecv{at}" for at in range(self.n_features_out_)], dtype=object)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = tags.target_tags.multi_output = True
        return tags

    def __sklearn_clone__(self) -> Self:
        cloned = super().__sklearn_clone__()
        if not self._skbaseline_shows_progress:  # Meta-estimators clone a quiet copy again.
            cloned._skbaseline_shows_progress = False
        return cloned

    def __sklearn_is_fitted__(self) -> bool:
        return parameters.is_fitted(self)

    def __getstate__(self) -> dict[str, Any]:
        state = dict(super().__getstate__())
        if "results_" in state:  # A pickled frame may not open under another release of pandas.
            state["results_"] = self.results_.to_dict("list")
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "drift" not in state:  # Releases before 0.5.
            self.drift = 0
        if "results_" in state:
            self.results_ = pd.DataFrame(state["results_"])


def quiet_clone(transformer: Candidate) -> BaseEstimator:
    """A clone in which no `BaselineCV` shows a progress bar, for a caller that has its own."""
    cloned = clone(transformer)
    _hide_progress(cloned)
    return cloned


def _hide_progress(value: object) -> None:
    """Search parameters at any depth, but skip frozen estimators, which `clone` does not copy."""
    if isinstance(value, BaselineCV):
        value._skbaseline_shows_progress = False
    if isinstance(value, BaseEstimator) and not isinstance(value, FrozenEstimator):
        value = value.get_params(deep=False)
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for part in value:
            _hide_progress(part)


def _make_scorer(
    estimator: BaselineCV, matrix: np.ndarray, y: ArrayLike, groups: ArrayLike | None
) -> CandidateScorer:
    values = targets.check_per_row(y, "y", len(matrix), multi_output=True)
    if groups is not None:
        groups = targets.check_per_row(groups, "groups", len(matrix))
    has_points = ~np.isnan(matrix).all(axis=1)
    if (count := has_points.sum()) < 2:
        raise ValueError(f"BaselineCV needs at least 2 spectra to compare; got {count} sample(s).")
    estimator.task_ = targets.choose_task(y) if estimator.task == "auto" else estimator.task
    encoded = targets.encode(values, estimator.task_)
    if estimator.task_ == "classification":
        targets.warn_of_quantity(y, is_guess=estimator.task == "auto")
    drawn = draw_seeded_splits(estimator.cv, matrix, values, encoded.classes, groups)
    splits = [(train[has_points[train]], test[has_points[test]]) for train, test in drawn]
    if not (splits := [split for split in splits if all(map(len, split))]):
        raise ValueError("cv gave no split with spectra to train on and to test on.")
    spectra, x = _labelled(estimator, matrix), estimator.x_
    axis_parameters = AxisParameters(estimator.x, estimator.exclude, x)
    excluded, drifted = range_mask("exclude", estimator.exclude, x), None
    if estimator.drift_:
        drifted = _labelled(estimator, add_drift(matrix, x, excluded, estimator.drift_))
    return CandidateScorer(spectra, drifted, axis_parameters, x, values, encoded, splits, groups)


def _rank(
    estimator: BaselineCV,
    scorer: CandidateScorer,
    given: Sequence[Candidate],
    selection: ModelSelection,
) -> pd.DataFrame:
    """The results from best to worst, indexed by the candidate's place in the list."""
    options = [True, False] if estimator.snv == "auto" else [bool(estimator.snv)]

    def errors_of(candidate: Candidate) -> np.ndarray:
        if not candidates.is_passthrough(candidate):
            candidate = quiet_clone(candidate)
        with _as_candidates(selection):
            return scorer.errors(candidate, options)

    n_threads = thread_count(estimator.n_jobs)
    with ThreadPoolExecutor(n_threads) as pool:
        work = (map if n_threads == 1 else pool.map)(errors_of, given)
        if estimator._skbaseline_shows_progress:
            work = progress(work, total=len(given), description="Candidates")
        errors, drifted = np.hstack(list(work))
    best = errors[:, 1:].argmin(axis=1) + 1
    results = pd.DataFrame(
        {
            "snv": options * len(given),
            "rmsecv": errors[:, 1:].min(axis=1),
            "n_components": best,
            "score": list(map(score, errors, drifted)),
            "rmsecv_drift": drifted[np.arange(len(best)), best],
        },
        index=np.repeat(range(len(given)), len(options)),
    )
    if len(options) > 1:
        results.loc[~results["snv"], "score"] *= _PENALTY_WITHOUT_SNV
    is_passthrough = np.repeat(list(map(candidates.is_passthrough, given)), len(options))
    margin = min(_MAX_MARGIN, _MARGIN_TIMES_GROUPS / scorer.n_groups)
    results.loc[is_passthrough, "score"] /= 1 + margin
    if scorer.is_chance_level(errors):
        warn(
            "After no candidate does PLS predict y better than its mean does, by more than luck "
            "can explain, so BaselineCV's choice means little. Check y, crop ranges that hold "
            "only noise, or measure more samples."
        )
    if np.isinf(results["score"]).all():  # No candidate takes the drift.
        return results.sort_values("rmsecv", kind="stable")
    # If scores differ only by rounding, the earlier candidate wins.
    return results.sort_values("score", kind="stable", key=lambda s: (s / s.min()).round(9))


@contextmanager
def _as_candidates(selection: ModelSelection) -> Iterator[None]:
    with selection.entered(), config_context(transform_output="default"):
        yield


def _labelled(estimator: BaselineCV, matrix: np.ndarray) -> Any:
    """Put back the column labels seen in `fit`, since a candidate may use them as its axis."""
    labels = getattr(estimator, "feature_names_in_", estimator._skbaseline_labels)
    return matrix if labels is None else pd.DataFrame(matrix, columns=labels, copy=False)


def _correct(estimator: BaselineCV, X: np.ndarray, first_row: int) -> np.ndarray:
    result, selection = (
        np.empty((len(X), estimator.n_features_out_), result_dtype(X)),
        ModelSelection(),
    )

    def fill(rows: slice) -> None:
        reject_infinity(X[rows], first_row + rows.start)
        spectra = _labelled(estimator, X[rows].astype(np.float64))
        with _as_candidates(selection):
            result[rows] = to_matrix(estimator.best_.transform(spectra))

    if len(X):
        list(map_chunks(fill, X.shape, estimator.n_jobs))
    return result
