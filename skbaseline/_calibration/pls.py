"""Cross-validated PLS, for all folds and numbers of components in one sweep."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from .._core.running.chunks import split_rows
from .splits import Split

_NUMBERS_AT_ONCE = 2**22
_ROUNDING = 1e-11
_NIPALS_TOL, _NIPALS_MAX_ITER = 1e-6, 500  # The defaults of PLSRegression.


def held_out_squares(
    X: np.ndarray, Y: np.ndarray, splits: Sequence[Split], n_components: int
) -> np.ndarray:
    """The summed squared errors on the test rows, by 0 to `n_components` components and by target.

    The model is that of `PLSRegression(scale=False)`. `X` may be a stack of versions of the rows.
    The first then trains the models, and the result has the errors of each.
    """
    *stack, n_rows, n_columns = X.shape
    X = _normalised(X.reshape(-1, n_columns))
    n_versions, n_targets = len(X) // n_rows, Y.shape[1]
    Y, squares = np.tile(Y, (n_versions, 1)), np.zeros((n_versions, n_components + 1, n_targets))
    size = sum(X.shape) * n_targets + len(X) * n_components
    for part in split_rows((len(splits), size), 1, _NUMBERS_AT_ONCE):
        train, test = (
            np.array([np.bincount(rows, minlength=n_rows) for rows in side], dtype=np.float64)
            for side in zip(*splits[part], strict=True)
        )
        for count, residuals in enumerate(_residuals(X, Y, train, n_components, _exact_weights)):
            by_version = residuals.reshape(len(test), n_targets, n_versions, n_rows)
            squares[:, count] += np.einsum("fn,ftvn->vt", test, by_version**2)
    return squares.reshape(*stack, n_components + 1, n_targets)


def predict(
    X_train: np.ndarray, Y_train: np.ndarray, X_test: np.ndarray, n_components: int, scale: bool
) -> np.ndarray:
    """What `PLSRegression` predicts with 1 to `n_components` components.

    The result has the shape (n_components, n_test, n_targets).
    """
    n_train, y_mean = len(X_train), Y_train.mean(axis=0)
    x_std, y_std = (_deviations(X_train), _deviations(Y_train)) if scale else (1.0, 1.0)
    X = _normalised((np.vstack([X_train, X_test]) - X_train.mean(axis=0)) / x_std)
    # The test rows get targets of zero, so their residuals are minus their predictions.
    Y = np.pad((Y_train - y_mean) / y_std, [(0, len(X_test)), (0, 0)])
    train = np.ones((1, n_train))
    by_count = _residuals(X, Y, train, n_components, _nipals_weights)
    predictions = np.array([-residuals[0].T[n_train:] for residuals in by_count])
    return y_mean + y_std * predictions[1:]


def _normalised(X: np.ndarray) -> np.ndarray:
    """Centre the columns and divide all by one factor, which changes no prediction."""
    X = X - X.mean(axis=0)
    X /= abs(X).max() or 1.0
    return X


def _deviations(matrix: np.ndarray) -> np.ndarray:
    deviations = (matrix - matrix.mean(axis=0)).std(axis=0, ddof=1)
    return np.where(deviations > 0, deviations, 1.0)


def _residuals(
    X: np.ndarray,
    Y: np.ndarray,
    train: np.ndarray,
    n_components: int,
    find_weights: Callable[[np.ndarray], np.ndarray],
) -> Iterator[np.ndarray]:
    """Yield the residuals by fold, target and row, for 0 to `n_components` components.

    This is Dayal and MacGregor's first algorithm (J. Chemometrics 11, 1997). It never deflates X,
    so all folds share X. `train` says how often each of the first rows is in each fold's training
    set, and later rows are in none. Each step overwrites the array that was yielded before.
    """
    residuals = np.repeat(Y.T[None], len(train), axis=0)
    scores = np.zeros((len(train), n_components + 1, len(X)))
    least = _ROUNDING * np.linalg.norm(X)
    first = slice(train.shape[1])
    weighted = (train[:, None] * residuals[..., first]).reshape(-1, train.shape[1])
    covariances = (weighted @ X[first]).reshape(len(train), Y.shape[1], -1)
    for count in range(n_components + 1):
        # Step 0 uses a constant score, which subtracts the training mean.
        score = find_weights(covariances) @ X.T if count else np.ones((len(train), len(X)))
        earlier = scores[:, :count]
        for _ in range(2):  # Gram-Schmidt needs a second pass if scores are nearly collinear.
            overlaps = np.einsum("fkn,fn->fk", earlier[..., first], train * score[:, first])
            score -= np.einsum("fk,fkn->fn", overlaps, earlier)
        length = np.sqrt((train * score[:, first] ** 2).sum(axis=1, keepdims=True))
        scores[:, count] = score = score / np.where(length > least, length, np.inf)
        slopes = residuals[..., first] @ (train * score[:, first])[:, :, None]
        residuals -= slopes * score[:, None]
        covariances -= slopes * ((train * score[:, first]) @ X[first])[:, None]
        yield residuals


def _exact_weights(covariances: np.ndarray) -> np.ndarray:
    """For each fold, the unit vector along which the spectra covary most with the targets."""
    mixtures = np.linalg.eigh(covariances @ covariances.transpose(0, 2, 1))[1][:, :, -1]
    return _unit_length(np.einsum("ft,ftp->fp", mixtures, covariances))


def _nipals_weights(covariances: np.ndarray) -> np.ndarray:
    """`_exact_weights` for one fold, by the power iteration of `PLSRegression`.

    With several targets, that stops short of the exact vector. Starting and stopping where it
    does gives the numbers that a user's own `PLSRegression` gives.
    """
    (by_target,) = covariances
    lengths = np.linalg.norm(by_target, axis=1)
    first_varying = np.argmax(lengths > np.finfo(np.float64).eps * lengths.max())
    weights = _unit_length(by_target[[first_varying]])
    for _ in range(_NIPALS_MAX_ITER - 1):
        previous, weights = weights, _unit_length(_unit_length(weights @ by_target.T) @ by_target)
        if np.sum((weights - previous) ** 2) < _NIPALS_TOL:
            break
    return weights


def _unit_length(vectors: np.ndarray) -> np.ndarray:
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1.0)
