"""Compare correctors by the PLS calibrations they lead to."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.metrics import r2_score, root_mean_squared_error

from .._calibration import pls
from .._calibration.drift import add_drift, drift_share
from .._calibration.splits import CV, draw_splits
from .._calibration.targets import check_numeric, check_per_row
from .._core.compat.signatures import readable
from .._core.data.containers import column_labels, frame_like
from .._core.data.labels import label_positions
from .._core.data.validation import check_count, check_option
from .._core.messages.categories import UncertainBaselineWarning
from .._core.running.progress import progress as show_progress
from ._folds import correct_folds
from ._inputs import Correctors, complete_matrix, name_correctors


@readable
def compare_pls(
    correctors: Correctors,
    X: ArrayLike,
    y: ArrayLike,
    *,
    n_components: int = 5,
    cv: CV = None,
    groups: ArrayLike | None = None,
    drift: float | str | None = None,
    scale: bool = False,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Cross-validate PLS regression after each corrector, and after none.

    In every fold, the corrector and the regression learn from the training rows only.

    Parameters
    ----------
    correctors : transformer, list of transformers, or dict of them by name
        Any scikit-learn transformers or pipelines. They are cloned, not changed.
    X : array-like of shape (n_samples, n_features)
        The spectra, with no missing values.
    y : array-like of shape (n_samples,) or (n_samples, n_targets)
        Several targets share one model, as in ``PLSRegression``.
    n_components : int, default=5
        Models with 1 to this many components are scored.
    cv : int, splitter, iterable of (train, test) or None, default=None
        None leaves out one row at a time, and an int makes that many unshuffled folds. With
        `groups`, None leaves out one group at a time, and an int keeps groups whole.
    groups : array-like of shape (n_samples,), default=None
        Marks rows that belong together, such as replicates. A corrector whose `fit` takes
        `groups`, as that of `BaselineCV` does, gets those of its training rows.
    drift : float, "auto" or None, default=None
        Also predict the held-out rows with a random smooth background added, as `BaselineCV` does.
        This is its size as a share of a typical row's signal, and "auto" is 0.2. It follows the
        numeric labels of a frame.
    scale : bool, default=False
        Whether PLS scales each column to unit variance. ``PLSRegression`` does by default, but
        that inflates the noise wherever a corrected spectrum is empty.
    progress : bool or None, default=None
        Whether to show a progress bar. None shows one on long runs in a terminal or notebook.

    Returns
    -------
    results : pandas.DataFrame
        Indexed by ``corrector``, starting with "uncorrected", and ``n_components``. A
        two-dimensional `y` puts a ``target`` level in front. Column ``r2`` is the R² of the model
        fitted to all rows; ``q2`` and ``rmsecv`` are the R² and the root mean square error of the
        held-out predictions of all folds, pooled. With `drift`, ``rmsecv_drift`` is that error
        under the new background.

    Examples
    --------
    >>> from skbaseline import ArPLS
    >>> from skbaseline.datasets import make_mixtures
    >>> from skbaseline.evaluation import compare_pls
    >>> data = make_mixtures(random_state=0)
    >>> results = compare_pls(ArPLS(lam=1e4), data.X, data.y, n_components=2)
    >>> results["rmsecv"].unstack().round(2)  # doctest: +NORMALIZE_WHITESPACE
    n_components     1     2
    corrector
    uncorrected   0.31  0.31
    ArPLS         0.01  0.01
    """
    named = name_correctors(correctors)
    check_option("scale", scale, [False, True])
    matrix = complete_matrix(X, "X")
    targets = _check_targets(y, len(matrix))
    if groups is not None:
        groups = check_per_row(groups, "groups", len(matrix))
    splits = draw_splits(cv, matrix, targets, groups)
    _check_n_components(n_components, min(len(train) for train, _ in splits), matrix.shape[1])

    # The model behind R² is one more fold, which trains and tests on everything.
    everything = np.arange(len(matrix))
    folds = [(everything, everything), *splits]
    spectra = X if hasattr(X, "columns") else matrix
    if drift is not None:  # The drifted rows follow the others, and are only ever tested on.
        spectra = _with_drifted_copy(spectra, matrix, drift_share(drift))
        folds[1:] = [(train, np.r_[test, test + len(matrix)]) for train, test in splits]
    jobs = (
        (name, train, corrected)
        for name, corrector in named.items()
        for (train, _), corrected in zip(
            folds, correct_folds(corrector, spectra, targets, folds, groups), strict=True
        )
    )
    predictions: dict[str, list[np.ndarray]] = {name: [] for name in named}
    # The errors judge the baselines here, and the drifted rows are not even the user's.
    with warnings.catch_warnings(action="ignore", category=UncertainBaselineWarning):
        for name, train, corrected in show_progress(
            jobs, total=len(named) * len(folds), description="PLS models", enabled=progress
        ):
            X_train, X_test = (complete_matrix(part, f"The output of {name}") for part in corrected)
            _check_n_components(n_components, *X_train.shape)  # A corrector may drop columns.
            Y_train = targets[train].reshape(len(train), -1)
            predictions[name].append(pls.predict(X_train, Y_train, X_test, n_components, scale))

    tested = np.concatenate([test for _, test in folds[1:]])
    scores = [
        _scores(targets, fitted, tested, predicted)
        for whole, *parts in predictions.values()
        for fitted, predicted in zip(whole, np.concatenate(parts, axis=1), strict=True)
    ]
    levels: dict[str, Sequence[Any]] = {}
    if targets.ndim == 2:
        names = column_labels(y)
        levels["target"] = list(range(targets.shape[1]) if names is None else names)
    levels |= {"corrector": list(named), "n_components": range(1, n_components + 1)}
    columns = ["r2", "q2", "rmsecv"] + ([] if drift is None else ["rmsecv_drift"])
    by_target = np.stack(scores, axis=1).reshape(-1, len(columns))
    return pd.DataFrame(by_target, index=_product_index(levels), columns=columns)


def _with_drifted_copy(spectra: Any, matrix: np.ndarray, share: float) -> Any:
    labels, n_points = column_labels(spectra), matrix.shape[1]
    if (x := label_positions(labels)) is None:
        x = np.arange(float(n_points))
    both = np.vstack([matrix, add_drift(matrix, x, np.zeros(n_points, bool), share)])
    if isinstance(spectra, pd.DataFrame):
        frame = pd.DataFrame(both, spectra.index.append(spectra.index), spectra.columns)
        frame.attrs = spectra.attrs
        return frame
    return both if labels is None else frame_like(spectra, both, labels)


def _check_targets(y: ArrayLike, n_rows: int) -> np.ndarray:
    targets = check_numeric(check_per_row(y, "y", n_rows, multi_output=True))
    if np.any(np.ptp(targets, axis=0) == 0):
        raise ValueError("A target in y has the same value in every row, so it has no R² or Q².")
    return targets


def _check_n_components(n_components: int, n_rows: int, n_features: int) -> None:
    check_count("n_components", n_components)
    if n_components > (most := min(n_rows - 1, n_features)):
        raise ValueError(
            f"n_components is {n_components}, but the smallest training set, of {n_rows} rows and "
            f"{n_features} columns, allows at most {most}."
        )


def _scores(
    targets: np.ndarray, fitted: np.ndarray, tested: np.ndarray, predicted: np.ndarray
) -> np.ndarray:
    """R², Q², RMSECV and, if any `tested` rows are drifted, theirs. There is a row a target."""
    held_out, is_plain = targets[tested % len(targets)], tested < len(targets)
    scores = [
        r2_score(targets, fitted, multioutput="raw_values"),
        r2_score(held_out[is_plain], predicted[is_plain], multioutput="raw_values"),
    ]
    for rows in filter(np.any, (is_plain, ~is_plain)):
        scores += [
            root_mean_squared_error(held_out[rows], predicted[rows], multioutput="raw_values")
        ]
    return np.column_stack(scores)


def _product_index(levels: dict[str, Sequence[Any]]) -> pd.MultiIndex:
    """Unlike ``MultiIndex.from_product``, this keeps the given order through ``unstack``."""
    codes = np.indices([len(level) for level in levels.values()]).reshape(len(levels), -1)
    return pd.MultiIndex(levels=list(levels.values()), codes=codes, names=list(levels))
