import matplotlib.pyplot as plt
import pytest
from numpy.testing import assert_allclose

from skbaseline import Psalsa
from skbaseline.plotting import SweepDisplay


def test_one_parameter_varies_and_the_learned_ones_stay(data):
    X = data.X * [[1], [1], [100]]
    psalsa, ax = Psalsa(lam=1e3).fit(X[:2]), plt.subplots()[1]
    SweepDisplay.from_estimator(psalsa, X, param_name="lam", param_range=[1e2, 1e6], row=2, ax=ax)
    expected = [Psalsa(lam=lam, k=psalsa.k_).fit(X).estimate_baseline(X)[2] for lam in (1e2, 1e6)]
    assert_allclose([line.get_ydata() for line in ax.lines], [X[2], *expected])
    assert [line.get_label() for line in ax.lines[1:]] == ["lam = 100", "lam = 1e6"]
    assert (psalsa.lam, psalsa.k) == (1e3, "auto")


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"param_name": "alpha"}, ValueError, "Invalid parameter 'alpha'"),
        ({"param_range": 1e5}, ValueError, "param_range must list"),
        ({"param_range": [-1]}, ValueError, "lam"),
        ({"row": [0, 1]}, TypeError, "one row"),
        ({"ax": []}, TypeError, "one matplotlib Axes"),
    ],
)
def test_bad_input_names_its_cause(data, fitted, change, error, message):
    arguments = {"param_name": "lam", "param_range": [1e3]} | change
    with pytest.raises(error, match=message):
        SweepDisplay.from_estimator(fitted, data.X, **arguments)
