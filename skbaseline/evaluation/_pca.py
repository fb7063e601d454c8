"""Compare correctors by how known classes fall in the space of principal components."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.decomposition import PCA
from sklearn.metrics import silhouette_score

from .._calibration.targets import check_per_row
from .._core.compat.signatures import readable
from .._core.data.validation import check_count
from .._core.running.progress import progress as show_progress
from ._inputs import (
    Correctors,
    complete_matrix,
    fit_and_correct,
    name_correctors,
    take_rows,
)


@readable
def compare_pca(
    correctors: Correctors,
    X: ArrayLike,
    labels: ArrayLike,
    *,
    n_components: int = 2,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Score the classes in the principal components after each corrector, and after none.

    Neither the correctors nor the PCA see the labels.

    Parameters
    ----------
    correctors : transformer, list of transformers, or dict of them by name
        Any scikit-learn transformers or pipelines. They are cloned, not changed.
    X : array-like of shape (n_samples, n_features)
        The spectra, with no missing values. PCA centres them and does not scale them.
    labels : array-like of shape (n_samples,)
        The class of each row.
    n_components : int, default=2
        Number of principal components in which the classes are scored.
    progress : bool or None, default=None
        Whether to show a progress bar. None shows one on long runs in a terminal or notebook.

    Returns
    -------
    results : pandas.DataFrame
        Indexed by ``corrector``, starting with "uncorrected". No column depends on the scale of
        the spectra, and each is at most 1.

        - ``explained_variance``: the share of the variance that the components hold.
        - ``compactness``: 1 minus the share of the scores' variance that lies within classes.
        - ``separation``: the mean silhouette of the scores, near 0 for classes that overlap.

    Examples
    --------
    >>> from skbaseline import ArPLS
    >>> from skbaseline.datasets import make_tablets
    >>> from skbaseline.evaluation import compare_pca
    >>> data = make_tablets(random_state=0)
    >>> compare_pca(ArPLS(lam=1e4), data.X, data.y)["separation"].round(1).to_dict()
    {'uncorrected': 0.0, 'ArPLS': 0.7}
    """
    named = name_correctors(correctors)
    n_rows = len(complete_matrix(X, "X"))
    check_count("n_components", n_components)
    classes, names = pd.factorize(check_per_row(labels, "labels", n_rows))
    if not 1 < len(names) < n_rows:
        raise ValueError(f"labels must hold from 2 to {n_rows - 1} classes, got {len(names)}.")
    rows = []
    for name, corrector in show_progress(
        named.items(), total=len(named), description="PCA models", enabled=progress
    ):
        _, corrected = fit_and_correct(corrector, take_rows(X, np.arange(n_rows)))
        scores, explained = principal_scores(corrected, n_components, f"The output of {name}")
        spread = scores - pd.DataFrame(scores).groupby(classes).transform("mean").to_numpy()
        compactness = 1 - np.sum(spread**2) / np.sum(scores**2)
        rows.append((explained.sum(), compactness, silhouette_score(scores, classes)))
    index = pd.Index(list(named), name="corrector")
    return pd.DataFrame(rows, index, ["explained_variance", "compactness", "separation"])


def principal_scores(
    spectra: ArrayLike, n_components: int, source: str
) -> tuple[np.ndarray, np.ndarray]:
    """The scores, and each component's share of the variance."""
    matrix = complete_matrix(spectra, source)
    if not np.ptp(matrix, axis=0).any():
        raise ValueError(f"{source} is the same in every row, so it has no principal components.")
    pca = PCA(n_components, random_state=0)
    return np.asarray(pca.fit_transform(matrix)), pca.explained_variance_ratio_
