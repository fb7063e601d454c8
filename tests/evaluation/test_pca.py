import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.preprocessing import FunctionTransformer

from skbaseline.evaluation import compare_pca

# The corners of an 8 by 6 rectangle, whose diagonal is 10. A class is one of its short sides.
CORNERS = np.array([[0, 0], [0, 6], [8, 0], [8, 6]])
LABELS = ["left", "left", "right", "right"]


@pytest.mark.parametrize(
    ("n_components", "expected"), [(1, [16 / 25, 1, 1]), (2, [1, 16 / 25, (9 - 6) / 9])]
)
def test_scores_of_a_rectangle_do_not_depend_on_its_scale(n_components, expected):
    shrink = {"tiny": FunctionTransformer(lambda X: 1e-12 * X)}
    results = compare_pca(shrink, CORNERS, LABELS, n_components=n_components)
    assert results.index.tolist() == ["uncorrected", "tiny"]
    assert results.columns.tolist() == ["explained_variance", "compactness", "separation"]
    assert_allclose(results, [expected, expected])


def test_the_corrected_spectra_are_scored_and_no_corrector_sees_the_labels():
    class Flatten(FunctionTransformer):
        def fit_transform(self, X, y=None):
            assert y is None
            return X * [1, 0]

    assert_allclose(compare_pca(Flatten(), CORNERS, LABELS).loc["Flatten"], 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"labels": [0, 1]}, "labels must hold one value for each of 4 rows"),
        ({"labels": [0, 0, 1, None]}, "labels has no value for row 3"),
        ({"labels": [0, 0, 0, 0]}, "from 2 to 3 classes, got 1"),
        ({"labels": [0.1, 0.2, 0.3, 0.4]}, "from 2 to 3 classes, got 4"),
        ({"n_components": 3}, "n_components"),
        ({"correctors": {"zero": FunctionTransformer(np.zeros_like)}}, "zero is the same in every"),
    ],
)
def test_bad_input_names_its_cause(change, message):
    with pytest.raises(ValueError, match=message):
        compare_pca(**{"correctors": [], "X": CORNERS, "labels": LABELS} | change)
