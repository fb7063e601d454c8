import pytest
from numpy.testing import assert_array_equal
from sklearn.preprocessing import Normalizer

from skbaseline.datasets import make_mixtures
from skbaseline.evaluation import compare_pls
from skbaseline.plotting import RMSECVDisplay


@pytest.fixture(scope="module")
def results():
    data = make_mixtures(n_features=100, random_state=0)
    return compare_pls(Normalizer(), data.X, data.Y, n_components=3, cv=2)


def test_each_corrector_has_a_curve_for_the_chosen_target(results):
    displays = [
        RMSECVDisplay.from_results(results, target=1),
        RMSECVDisplay.from_results(results.loc[1]),
        RMSECVDisplay.from_results(results.loc[[1]]),
    ]
    for display in displays:
        assert [line.get_label() for line in display.ax_.lines] == ["uncorrected", "Normalizer"]
        for line in display.ax_.lines:
            assert_array_equal(line.get_xdata(), [1, 2, 3])
            assert_array_equal(line.get_ydata(), results.loc[(1, line.get_label()), "rmsecv"])


def test_bad_input_names_its_cause(results):
    with pytest.raises(ValueError, match=r"one of \[0, 1, 2\], got None"):
        RMSECVDisplay.from_results(results)
    with pytest.raises(ValueError, match="no target level"):
        RMSECVDisplay.from_results(results.loc[1], target=1)
    with pytest.raises(TypeError, match="that compare_pls returns"):
        RMSECVDisplay.from_results(results["rmsecv"])
