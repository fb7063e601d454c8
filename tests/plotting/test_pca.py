import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.preprocessing import FunctionTransformer

from skbaseline.plotting import PCAScoresDisplay

CORNERS = np.array([[0, 0], [0, 6], [8, 0], [8, 6]])
SQUASH = FunctionTransformer(lambda X: X * [0.25, 1])


def test_each_panel_has_its_own_components_and_each_class_its_own_points():
    before, after = axes = plt.subplots(ncols=2)[1]
    PCAScoresDisplay.from_estimator(SQUASH, CORNERS, ["b", "b", "a", "a"], ax=axes)
    assert_allclose(np.abs(before.collections[0].get_offsets()), [[4, 3], [4, 3]])
    assert_allclose(np.abs(after.collections[0].get_offsets()), [[3, 1], [3, 1]])
    assert np.ptp(before.collections[0].get_offsets()[:, 0]) == pytest.approx(0)
    assert (before.get_xlabel(), after.get_xlabel()) == ("PC 1 (64.0%)", "PC 1 (90.0%)")
    assert [text.get_text() for text in after.get_legend().texts] == ["a", "b"]


def test_labels_are_optional_but_must_fit():
    after = PCAScoresDisplay.from_estimator(SQUASH, CORNERS).ax_[1]
    assert (len(after.collections), after.get_legend()) == (1, None)
    with pytest.raises(ValueError, match="labels must hold one value for each of 4 rows"):
        PCAScoresDisplay.from_estimator(SQUASH, CORNERS, [0, 1])
