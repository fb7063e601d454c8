import pickle
import warnings

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import ConvexHull
from sklearn.exceptions import ConvergenceWarning
from sklearn.frozen import FrozenEstimator

from skbaseline import SNV, ArPLS, BaselineRatio, Rubberband
from tests.spectra import assert_within, bump, make_spectra, uneven_axis

X, _ = make_spectra()
T = np.linspace(0, 1, 300)


def test_continuum_removal_is_division_by_the_upper_hull():
    x = uneven_axis(300)
    y = (0.3 + 0.4 * np.sin(2 * T)) * (1 - 0.5 * bump(T, 0.3, 0.03) - 0.2 * bump(T, 0.7, 0.05))
    corners = ConvexHull(np.column_stack([[*x, x[0], x[-1]], [*y, -1, -1]])).vertices
    upper = np.sort(corners[corners < 300])
    result = BaselineRatio(Rubberband(x=x, peaks="negative")).fit_transform([y])
    assert_allclose(result[0], y / np.interp(x, x[upper], y[upper]))


@pytest.mark.parametrize("scale", [1e-20, 1, -1e20])
def test_transients_are_recovered_from_bleaching_without_a_warning(scale):
    rise = 0.5 * (bump(T, 0.2, 0.01) + bump(T, 0.8, 0.01))
    trace = scale * np.random.default_rng(0).normal(np.exp(-T) * (1 + rise), 0.002)
    method = ArPLS(lam=1e5, peaks="positive" if scale > 0 else "negative")
    with warnings.catch_warnings(action="error"):
        assert_within(BaselineRatio(method).fit_transform([trace])[0] - 1, rise, 0.025)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize(
    "row",
    [
        0 * T,
        T,
        T + 1e-40,
        T - 0.5001,
        bump(T, 0.5, 0.01),
        np.random.default_rng(0).normal(size=300),
    ],
    ids=["zeros", "touches", "tiny", "crosses", "no background", "within the noise"],
)
def test_a_baseline_near_zero_warns_once_and_gives_no_infinity(row, dtype):
    rows = np.array([X[0], row, row], dtype)
    with pytest.warns(UserWarning, match="zero in 2 of 3 rows, first in row 1") as caught:
        result = BaselineRatio(Rubberband(n_jobs=2)).fit_transform(rows)
    assert [warning.filename for warning in caught] == [__file__]
    assert not np.isinf(result).any()
    assert np.isfinite(result[0]).all()


def test_the_method_s_warnings_pass_once_a_call():
    ratio = BaselineRatio(ArPLS(lam=1e5, max_iter=2, n_jobs=2))
    for call in (ratio.fit_transform, ratio.transform):
        with pytest.warns(ConvergenceWarning, match="6 of 6 rows") as caught:
            call(X)
        assert [warning.filename for warning in caught] == [__file__]


def test_gaps_frames_dask_and_pickles():
    gapped = X.astype(np.float32)
    gapped[0, 20:40] = gapped[3] = np.nan
    x = uneven_axis(300)
    method = ArPLS(lam=1e5, x=x).fit(X)
    expected = (gapped / method.estimate_baseline(gapped.astype(float))).astype(np.float32)
    lazy = BaselineRatio(FrozenEstimator(method)).fit_transform(da.from_array(gapped, (4, 100)))
    assert_array_equal(lazy.compute(), expected, strict=True)
    frame = pd.DataFrame(gapped, list("abcdef"), x)
    fitted = BaselineRatio(ArPLS(lam=1e5, x="columns")).set_output(transform="pandas").fit(frame)
    stored = pickle.dumps(fitted)
    assert b"skbaseline." not in stored
    result = pickle.loads(stored).transform(frame)
    pd.testing.assert_frame_equal(result, pd.DataFrame(expected, frame.index, x))


@pytest.mark.parametrize("estimator", [SNV(), ArPLS, "arpls"])
def test_only_a_baseline_method_will_do(estimator):
    with pytest.raises(ValueError, match="estimator must be a baseline method"):
        BaselineRatio(estimator).fit(X)
