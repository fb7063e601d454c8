import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skbaseline.plotting import ResidualDisplay


@pytest.mark.parametrize("sign", [1, -1], ids=["peaks", "dips"])
def test_the_view_holds_zero_and_the_noise_but_not_the_peaks(sign):
    noise, peaks = np.linspace(9, 11, 90), np.linspace(100, 1000, 10)
    ax = ResidualDisplay(residuals=sign * np.r_[noise, peaks, np.nan]).plot().ax_
    assert sum(bar.get_height() for bar in ax.patches) == 90
    low, high = sorted(sign * np.array(ax.get_xlim()))
    assert low <= 0 < 11 < high < 20
    assert "10% out of view" in ax.get_xlabel()
    assert ax.lines[0].get_label() == f"baseline: {0 if sign > 0 else 100}% of points below"


def test_all_rows_are_pooled_unless_some_are_chosen(data, fitted):
    corrected = fitted.transform(data.X)
    assert_array_equal(ResidualDisplay.from_estimator(fitted, data.X).residuals, corrected)
    assert_array_equal(
        ResidualDisplay.from_estimator(fitted, data.X, rows=2).residuals, corrected[2:]
    )


def test_constant_residuals_are_drawn_and_missing_ones_refused():
    assert (
        max(bar.get_height() for bar in ResidualDisplay(residuals=[0, 0]).plot().ax_.patches) == 2
    )
    with pytest.raises(ValueError, match="Every residual is missing"):
        ResidualDisplay(residuals=[np.nan]).plot()
