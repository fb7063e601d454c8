from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone
from sklearn.model_selection import LeaveOneOut

from skbaseline import ArPLS, Psalsa
from skbaseline.datasets import make_arpls_spectra
from skbaseline.evaluation._folds import correct_folds

# Rows on very different scales, so that psalsa's k depends on which one is trained on.
X = make_arpls_spectra(6, n_features=200, random_state=0).X * 10.0 ** np.arange(6)[:, None]
y = np.zeros(len(X))


def training_on(*rows):
    return [(np.array([row]), np.delete(np.arange(len(X)), row)) for row in rows]


def count_calls(monkeypatch, method_class):
    calls = Counter()

    def counted(name, method):
        def wrapper(*args):
            calls[name] += 1
            return method(*args)

        return wrapper

    for name in ("fit", "transform"):
        monkeypatch.setattr(method_class, name, counted(name, getattr(method_class, name)))
    return calls


def test_each_fold_is_corrected_as_its_own_training_rows_decide():
    corrector, rows = Psalsa(lam=1e4), np.arange(len(X))
    resampled = np.r_[rows, [0] * 20], rows[:1]
    splits = [*training_on(0, 1, 0, 2, 3, 4, 5, 0), resampled]
    folds = correct_folds(corrector, X, y, splits)
    for (train, test), (X_train, X_test) in zip(splits, folds, strict=True):
        fitted = clone(corrector).fit(X[train])
        assert_array_equal(X_train, fitted.transform(X[train]))
        assert_array_equal(X_test, fitted.transform(X[test]))


@pytest.mark.parametrize(
    ("corrector", "rows", "fits", "transforms"),
    [
        (ArPLS(lam=1e4), (0, 1, 2), 1, 1),
        (Psalsa(lam=1e4), (0, 1, 0, 1), 5, 2),
        (Psalsa(lam=1e4), (0, 1, 2, 3, 4, 0), 7, 6),
    ],
    ids=["nothing to learn", "values repeat", "memory is bounded"],
)
def test_work_is_not_repeated(monkeypatch, corrector, rows, fits, transforms):
    calls = count_calls(monkeypatch, type(corrector))
    list(correct_folds(corrector, X, y, training_on(*rows)))
    assert calls == {"fit": fits, "transform": transforms}


def test_leave_one_out_refits_only_without_a_sampled_row_yet_nothing_leaks(monkeypatch):
    spectra = make_arpls_spectra(24, n_features=200, random_state=0).X * np.arange(1, 25)[:, None]
    corrector, splits = Psalsa(lam=1e4), list(LeaveOneOut().split(spectra))
    expected = [clone(corrector).fit(spectra[a]).transform(spectra[b]) for a, b in splits]
    n_sampled = len(clone(corrector).fit(spectra).sample_indices_)
    calls = count_calls(monkeypatch, Psalsa)
    found = [X_test for _, X_test in correct_folds(corrector, spectra, np.zeros(24), splits)]
    assert_array_equal(found, expected)
    assert calls["fit"] == 1 + n_sampled < len(spectra)


def test_a_subclass_that_learns_more_is_fitted_in_every_fold():
    class Centred(ArPLS):
        def fit(self, X, y=None):
            self.mean_ = X.mean(axis=0)
            return super().fit(X)

        def transform(self, X):
            return X - self.mean_

    for X_train, _ in correct_folds(Centred(lam=1e4), X, y, training_on(0, 1)):
        assert not X_train.any()
