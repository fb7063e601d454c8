"""What a subclass of the public base class gets."""

import inspect
import pickle
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import ClassVar

import dask.array as da
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import percentile_filter
from sklearn.base import clone
from sklearn.utils.estimator_checks import parametrize_with_checks

import skbaseline
from skbaseline import ArPLS, remove_baseline
from skbaseline.base import BaselineCorrector
from tests.spectra import TRANSFORMERS, make_spectra, rmse

X, TRUTH = make_spectra(40)


class Quantile(BaselineCorrector):
    _candidates: ClassVar = {"window": [3, 5, 51, 299]}

    def __init__(self, *, window="auto", **shared):
        super().__init__(**shared)
        self.window = window

    def _baselines(self, spectra):
        return percentile_filter(spectra, 30, size=(1, self.window_), mode="nearest")


class WithoutSharedParameters(Quantile):
    def __init__(self, *, window="auto"):
        self.window = window


class Reference(BaselineCorrector):
    _sample_rows = 32
    _needs_mean = True

    def _learn(self, sample):
        self.mean_ = self.grid_.to_columns(sample.mean)

    def _baselines(self, spectra):
        return np.ones_like(spectra) * self.grid_.x

    def _scales(self, spectra, curves):
        return spectra.max(axis=1)


@parametrize_with_checks([WithoutSharedParameters()])
def test_scikit_learn(estimator, check):
    check(estimator)


def test_declared_candidates_are_searched():
    fitted = Quantile().fit(X)
    curves = {
        size: percentile_filter(X, 30, size=(1, size), mode="nearest") for size in (3, 5, 51, 299)
    }
    best = min(curves, key=lambda size: rmse(curves[size], TRUTH))
    assert fitted.window_ == best
    assert_array_equal(fitted.estimate_baseline(X), curves[best])


def test_the_shared_parameters_survive_cloning_and_act():
    corrector = clone(Quantile(window=51, peaks="negative", exclude=(100, 120), anchor=(70, 80)))
    spoiled = -X
    spoiled[:, 100:121], spoiled[3] = 1e9, np.nan
    result = pickle.loads(pickle.dumps(corrector.fit(spoiled))).decompose(spoiled)
    assert np.isnan(result.baseline[3]).all()
    assert result.n_iter[2:5].tolist() == [1, 0, 1]
    bridged = X[4:].copy()
    bridged[:, 99:122] = np.linspace(X[4:, 99], X[4:, 121], 23).T
    expected = percentile_filter(bridged, 30, size=(1, 51), mode="nearest")
    expected[:, 70:81] = X[4:, 70:81]
    assert_allclose(result.baseline[4:], -expected)


def test_remove_baseline_takes_a_class_or_an_instance():
    expected = X - percentile_filter(X, 30, size=(1, 7), mode="nearest")
    instance = Quantile(window=5)
    assert_array_equal(remove_baseline(X, Quantile, window=7), expected)
    assert_array_equal(remove_baseline(da.from_array(X, 9), instance, window=7).compute(), expected)
    assert vars(instance) == vars(Quantile(window=5))


@pytest.mark.parametrize("container", [np.asarray, lambda X: da.from_array(X, (7, -1))])
def test_the_hooks_see_a_rising_axis_and_all_training_rows(container):
    x = np.arange(300.0)[::-1]
    fitted = Reference(x=x).fit(container(X))
    assert len(fitted.sample_indices_) == 32
    assert_array_equal(fitted.grid_.x, x[::-1])
    assert_allclose(fitted.mean_, X.mean(axis=0))
    assert_allclose(fitted.transform(container(X)), (X - x) / X.max(axis=1, keepdims=True))


@pytest.mark.parametrize(
    ("result", "message"), [(lambda rows: rows[0], "shape"), (lambda rows: rows * np.nan, "NaN")]
)
def test_a_faulty_hook_is_named(result, message):
    class Faulty(BaselineCorrector):
        def _baselines(self, spectra):
            return result(spectra)

    with pytest.raises(ValueError, match=f"Faulty._baselines.*{message}"):
        Faulty().fit(X)


@pytest.mark.parametrize("change", [{"lam": 1e2}, {"lam": "auto"}, {"exclude": (3, 9)}])
def test_a_change_that_needs_a_new_fit_warns(change):
    fitted = pickle.loads(pickle.dumps(ArPLS(lam=1e5).fit(X).set_params(**change)))
    with pytest.warns(UserWarning, match=f"{next(iter(change))} has changed") as caught:
        fitted.transform(X)
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_a_change_that_acts_or_changes_nothing_is_quiet():
    fitted = ArPLS(x=np.arange(300)).fit(X)
    fitted.set_params(lam=fitted.lam_, tol=0.1, x=list(range(300)))
    assert_array_equal(fitted.transform(X), clone(fitted).fit_transform(X))


@pytest.mark.parametrize("cls", TRANSFORMERS)
def test_the_source_can_be_shown(cls):
    assert f"class {cls.__name__}(" in inspect.getsource(cls)


def test_a_pickle_loads_in_a_process_that_has_imported_nothing():
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer))"
    stored = pickle.dumps(ArPLS(lam=10))
    assert subprocess.check_output([sys.executable, "-c", script], input=stored).strip() == (
        b"ArPLS(lam=10)"
    )


def test_the_version_is_the_project_s():
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    assert skbaseline.__version__ == project["project"]["version"]
