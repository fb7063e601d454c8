import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skbaseline import ATEB, ArPLS
from skbaseline.plotting import AutoSearchDisplay


@pytest.mark.parametrize(
    ("corrector", "name", "scale"), [(ArPLS(), "lam", "log"), (ATEB(), "alpha", "logit")]
)
def test_the_search_and_the_choice_are_drawn(data, corrector, name, scale):
    ax = AutoSearchDisplay.from_estimator(corrector.fit(data.X)).ax_
    curve, choice = ax.lines
    assert_array_equal(curve.get_xdata(), corrector.auto_search_[name]["candidates"])
    assert np.nanmin(curve.get_ydata()) == np.nanmin(corrector.auto_search_[name]["scores"])
    assert choice.get_xdata()[0] == getattr(corrector, f"{name}_")
    assert (ax.get_xlabel(), ax.get_xscale(), ax.get_yscale()) == (name, scale, "log")


def test_scores_that_a_log_scale_cannot_show():
    scores = [0, np.inf, np.nan]
    display = AutoSearchDisplay(candidates=[1, 2, 3], scores=scores, chosen=1, param_name="lam")
    assert display.plot().ax_.get_yscale() == "linear"
    assert_array_equal(display.ax_.lines[0].get_ydata(), [0, np.nan, np.nan])


def test_a_parameter_that_was_not_searched_is_an_error(data, fitted):
    with pytest.raises(ValueError, match='no "auto" parameter'):
        AutoSearchDisplay.from_estimator(fitted)
    with pytest.raises(ValueError, match=r"one of \['lam'\], got 'p'"):
        AutoSearchDisplay.from_estimator(ArPLS().fit(data.X), param_name="p")
