"""Each test fails once a library no longer needs one of the workarounds in `_core/compat/`."""

import inspect
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import estimator_html_repr

from skbaseline import ArPLS
from skbaseline._core import compat


class Plain(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    def __init__(self, **shared):
        vars(self).update(shared)

    def fit(self, X, y=None):
        self.n_features_in_ = X.shape[1]
        return self

    def transform(self, X):
        return np.asarray(X)


def test_set_output_still_drops_numeric_labels_and_cannot_be_read():
    plain = Plain().set_output(transform="pandas")
    frame = pd.DataFrame([[1.0, 2.0]], columns=[400.0, 401.0])
    assert list(plain.fit_transform(frame).columns) == ["x0", "x1"]
    assert [name for name in dir(plain) if "output" in name and name[0] != "_"] == ["set_output"]


def test_the_diagram_still_takes_names_for_text():
    if tuple(map(int, sklearn.__version__.split(".")[:2])) < (1, 9):
        pytest.skip("This diagram shows no names.")

    class Numbered(Plain):
        def get_feature_names_out(self, input_features=None):
            return np.array([400.0, 401.0])

    with pytest.raises(AttributeError, match="replace"):
        estimator_html_repr(Numbered().fit(np.ones((1, 2))))


def test_get_params_still_drops_what_is_passed_on():
    assert Plain(lam=1).get_params() == {}


def test_pickle_still_names_a_class_by_its_module_whatever_the_class_says():
    class Named(type):
        def __reduce__(cls):
            return str, ("by name",)

    assert pickle.loads(pickle.dumps(Plain)) is Plain
    with pytest.raises((AttributeError, pickle.PicklingError)):
        pickle.dumps(Named("Local", (), {"__qualname__": "nowhere"}))


def test_array_like_still_prints_as_private_names():
    assert "numpy._typing" in inspect.formatannotation(ArrayLike | None)


def test_the_released_hooks_are_still_two_that_must_be_linked():
    page = (Path(__file__).parents[1] / "docs" / "extending.md").read_text("utf-8")
    assert "super()._baselines(spectra)" in page
    assert "_baselines" not in inspect.getsource(ArPLS)


def test_a_stored_release_still_lacks_attributes():
    stored = (Path(__file__).parent / "pickles" / "0.2.0" / "AutoBaseline.pickle").read_bytes()
    assert b"peak_width_" not in stored
    assert b"_skbaseline_labels" not in stored


@pytest.mark.parametrize("path", sorted(Path(compat.__file__).parent.glob("[a-z]*.py")), ids=str)
def test_each_says_what_it_works_around(path):
    assert "Works around" in path.read_text("utf-8")
