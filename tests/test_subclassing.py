"""A subclass's names cannot harm the machinery, and each hook that it writes takes effect."""

import pickle
import re
from pathlib import Path
from typing import ClassVar

import cloudpickle
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin, clone
from sklearn.exceptions import ConvergenceWarning

from skbaseline import (
    EMSC,
    SNIP,
    ArPLS,
    AutoBaseline,
    SharedBaseline,
    WhittakerSmoother,
    remove_baseline,
)
from skbaseline.base import BaselineCorrector, RowFit
from tests.spectra import CORRECTORS, TRANSFORMERS, make_spectra
from tests.subclasses import Opening, ScaledArPLS

X, _ = make_spectra()
pytestmark = pytest.mark.filterwarnings("ignore:No .* lets")


@pytest.mark.parametrize("cls", TRANSFORMERS)
def test_every_private_name_is_a_documented_hook(cls):
    class Bare(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
        pass

    page = (Path(__file__).parents[1] / "docs" / "extending.md").read_text("utf-8")
    hooks = set(re.findall(r"^\| `(_\w+)", page, re.M))
    own = set(dir(cls)) - set(dir(Bare)) - {"_abc_impl"}
    assert {name for name in own if re.match("_[a-z]", name)} <= hooks


@pytest.mark.parametrize("cls", CORRECTORS)
def test_baselines_takes_effect_on_every_built_in(cls):
    class Axis(cls):
        def _baselines(self, spectra):
            return np.ones_like(spectra) * self.grid_.x

    x = np.arange(300.0)[::-1]
    result = Axis(x=x).fit(X).decompose(X)
    assert_array_equal(result.baseline, np.tile(x, (len(X), 1)))
    assert result.weights is None


@pytest.mark.parametrize("cls", CORRECTORS)
def test_baselines_can_build_on_every_built_in(cls):
    class Lower(cls):
        def _baselines(self, spectra):
            return super()._baselines(spectra) - 1

    parent = cls().fit(X)
    pinned = {name: getattr(parent, f"{name}_") for name in parent.auto_search_}
    result, expected = Lower(**pinned).fit(X).decompose(X), parent.decompose(X)
    assert_allclose(result.baseline, expected.baseline - 1)
    assert_array_equal(result.n_iter, expected.n_iter)


@pytest.mark.parametrize("cls", CORRECTORS)
def test_fit_curves_can_build_on_every_built_in(cls):
    class Lower(cls):
        def _fit_curves(self, spectra, curves, weights):
            report = super()._fit_curves(spectra, curves, weights)
            curves -= 1
            return report

    parent = cls().fit(X)
    pinned = {name: getattr(parent, f"{name}_") for name in parent.auto_search_}
    assert_allclose(Lower(**pinned).fit(X).estimate_baseline(X), parent.estimate_baseline(X) - 1)


def test_autobaseline_keeps_its_error_band_under_scales():
    class Halved(AutoBaseline):
        def _scales(self, spectra, baselines):
            return np.full(len(spectra), 2)

    parts, expected = Halved().fit(X).decompose(X), AutoBaseline().fit(X).decompose(X)
    assert_array_equal([2 * parts.corrected, parts.lower], [expected.corrected, expected.lower])


@pytest.mark.parametrize("cls", [ArPLS, SNIP])
def test_a_hook_added_to_a_built_in_sees_the_true_axis(cls):
    class Normalised(cls):
        def _scales(self, spectra, baselines):
            return (spectra - baselines)[:, np.searchsorted(self.grid_.x, 224)]

    assert_allclose(Normalised(x=np.arange(300)[::-1]).fit_transform(X)[:, 299 - 224], 1)


def test_a_mixin_takes_effect_and_keeps_the_warning_of_its_parent():
    class Lower:
        def _baselines(self, spectra):
            return super()._baselines(spectra) - 1

    class Mixed(Lower, ArPLS):
        pass

    stored = cloudpickle.dumps(Mixed(lam=1e5, max_iter=2, n_jobs=2))
    with pytest.warns(ConvergenceWarning, match="6 of 6"):
        result = pickle.loads(stored).fit_transform(X)
    with pytest.warns(ConvergenceWarning):
        assert_allclose(result, ArPLS(lam=1e5, max_iter=2).fit_transform(X) + 1)


@pytest.mark.parametrize("parent", [BaselineCorrector, Opening, ArPLS])
def test_a_compiled_method_fills_its_outputs(parent):
    class Floor(parent):
        _has_weights = True

        def _fit_curves(self, spectra, curves, weights):
            curves[:] = np.nanmin(spectra, axis=1, keepdims=True)
            if weights is not None:
                weights[:] = spectra == curves
            return RowFit(np.full(len(spectra), 7), np.ones(len(spectra), bool))

    fitted = Floor(peaks="negative", exclude=(0, 99)).fit(X)
    result, tops = fitted.decompose(X), X[:, 100:].max(axis=1, keepdims=True)
    assert_array_equal(result.corrected, X - tops)
    assert_array_equal(result.weights, tops == X)
    assert fitted.n_iter_ == 7


@pytest.mark.parametrize("cls", [ArPLS, SharedBaseline, WhittakerSmoother])
def test_candidates_take_effect_on_a_built_in(cls):
    class Few(cls):
        _candidates: ClassVar = {"lam": [123, 45678]}

    assert Few().fit(X).auto_search_["lam"]["candidates"].tolist() == [123, 45678]


def test_a_class_can_score_its_own_candidates():
    class Scored(Opening):
        def _score_candidates(self, sample, name, values):
            return abs(values - 25) - 100

    assert Scored().fit(X).window_ == 21


@pytest.mark.parametrize("hook", ["_baselines", "_scales", "_takes_nan"])
def test_a_hook_that_could_have_no_effect_is_refused(hook):
    with pytest.raises(TypeError, match=hook):
        type("Mine", (WhittakerSmoother,), {hook: None})


@pytest.mark.parametrize("name", ["grid", "excluded", "x"])
def test_an_attribute_of_fit_cannot_be_overwritten(name):
    with pytest.raises(TypeError, match=f"{name}_"):
        type("Mine", (Opening,), {"_candidates": {name: [1, 2]}})
    learner = type("Mine", (Opening,), {"_learn": lambda self, _: setattr(self, f"{name}_", 0)})
    with pytest.raises(TypeError, match=f"Mine._learn must not set {name}_"):
        learner().fit(X)


@pytest.mark.parametrize("fit", ["fit", "fit_transform"])
def test_a_class_keeps_its_own_n_iter(fit):
    class Shifted(BaselineCorrector):
        _candidates: ClassVar = {"n_iter": [10, 20]}

        def __init__(self, *, n_iter="auto", **shared):
            super().__init__(**shared)
            self.n_iter = n_iter

        def _baselines(self, spectra):
            return spectra - self.n_iter_

    shifted = Shifted(n_iter=300)
    getattr(shifted, fit)(X)
    assert_allclose(shifted.transform(X), 300)


def test_clone_keeps_what_is_passed_on_to_a_built_in():
    class Grandchild(ScaledArPLS):
        def __init__(self, **shared):
            super().__init__(**shared)

    copied = clone(Grandchild(unit=4, lam=1e3, tol=0.1, exclude=(5, 9)))
    expected = ArPLS(lam=1e3, tol=0.1, exclude=(5, 9)).fit_transform(X) / 4
    assert_array_equal(copied.fit_transform(X), expected)
    assert_array_equal(remove_baseline(X, copied, unit=2), 2 * expected)


def test_an_init_may_pass_on_through_set_params():
    class Setting(ArPLS):
        def __init__(self, **shared):
            super().__init__()
            self.set_params(**shared)

    assert clone(Setting(lam=7, n_jobs=2)).get_params() == ArPLS(lam=7, n_jobs=2).get_params()


def test_clone_leaves_out_what_a_subclass_fixes():
    class Dips(SNIP):
        def __init__(self, width=9, **shared):
            super().__init__(max_half_window=width, peaks="negative", **shared)
            self.width = width

    copied = clone(Dips(20, decreasing=True))
    assert (copied.max_half_window, copied.peaks, copied.decreasing) == (20, "negative", True)


def test_fit_transform_goes_through_a_subclass_s_own_methods():
    class Doubled(ArPLS):
        def transform(self, X):
            return 2 * super().transform(X)

    class Supervised(EMSC):
        def fit(self, X, y=None):
            return super().fit(X[y])

    assert_array_equal(remove_baseline(X, Doubled, lam=1e5), 2 * remove_baseline(X, lam=1e5))
    assert_array_equal(Supervised().fit_transform(X, [0, 1]), EMSC().fit(X[:2]).transform(X))


def test_a_band_never_leaves_its_baseline_outside():
    class Lopsided(BaselineCorrector):
        _has_error_band = True

        def _baselines_with_band(self, spectra, points):
            ones = np.ones_like(spectra[:, points])
            return 0 * spectra, [-ones, 2 * ones]

    result = Lopsided().fit(X).decompose(X)
    assert_array_equal([result.lower, result.upper], [0 * X, 0 * X + 2])
