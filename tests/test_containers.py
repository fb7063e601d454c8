"""Masks, missing values and labels mean the same at every entrance."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_html_repr

from skbaseline import ArPLS, remove_baseline
from skbaseline.evaluation import compare_pca, compare_pls
from skbaseline.metrics import baseline_rmse
from skbaseline.plotting import BaselineDisplay
from tests.spectra import make_spectra, uneven_axis

X = make_spectra()[0].round()
AXIS = uneven_axis(300)
FRAME = pd.DataFrame(X, columns=AXIS)
GAPPED = X.copy()
GAPPED[1, 40:60] = np.nan
MASKED = np.ma.masked_equal(np.nan_to_num(GAPPED, nan=-9999), -9999)
WITH_GAPS = {
    "masked": MASKED,
    "masked integers": MASKED.astype(int),
    "masked rows": list(MASKED),
    "masked blocks": da.from_array(MASKED.astype(int), chunks=(4, 50)),
    "nullable": pd.DataFrame(GAPPED).convert_dtypes(),
    "objects": pd.DataFrame(GAPPED).convert_dtypes().astype(object),
    "lists": pd.DataFrame(GAPPED).convert_dtypes().to_numpy().tolist(),
}


@pytest.mark.parametrize("data", WITH_GAPS.values(), ids=WITH_GAPS)
def test_every_kind_of_gap_is_nan(data):
    fitted = ArPLS(lam=1e5).fit(data)
    expected = fitted.transform(GAPPED)
    assert_array_equal(fitted.transform(data), expected)
    assert_array_equal(remove_baseline(data, lam=1e5), expected)
    assert baseline_rmse(X, data) == 0
    assert_array_equal(BaselineDisplay.from_estimator(fitted, data, rows=1).spectra, GAPPED[[1]])
    for compare in (compare_pls, compare_pca):
        with pytest.raises(ValueError, match="nan in row 1, column 40"):
            compare(fitted, data, np.arange(6) % 2, n_components=1)


def test_a_frame_keeps_its_own_labels():
    fitted = make_pipeline(ArPLS(lam=1e5)).set_output(transform="pandas").fit(FRAME)
    assert_array_equal(fitted.transform(FRAME.iloc[:, ::-1]).columns, AXIS[::-1])
    assert_array_equal(fitted.transform(X).columns, AXIS)


def test_other_labels_than_in_fit_warn_if_the_axis_was_given():
    fitted = ArPLS(lam=1e5, x=AXIS).fit(FRAME)
    with pytest.warns(UserWarning, match="Column 0 of X is labelled"):
        fitted.transform(FRAME.iloc[:, ::-1])


@pytest.mark.parametrize("label", [float, str])
def test_repeated_labels(label):
    frame = pd.DataFrame(X, columns=[label(column // 2) for column in range(300)])
    corrector = ArPLS(lam=1e5, x="columns")
    result = corrector.set_output(transform="pandas").fit_transform(frame)
    assert result.columns.equals(frame.columns)
    polars = corrector.set_output(transform="polars").transform(frame)
    assert polars.columns[:3] == [f"{label(0)}", f"{label(0)}_1", f"{label(1)}"]
    assert_array_equal(polars, result)
    assert_array_equal(remove_baseline(frame.iloc[0], corrector), result.iloc[0])


def test_a_notebook_can_show_what_was_fitted_on_numeric_labels():
    pipeline = make_pipeline(ArPLS(lam=1e5)).fit(FRAME)
    for shown in (pipeline, pipeline[0], FrozenEstimator(pipeline[0])):
        assert "ArPLS" in estimator_html_repr(shown)
    assert_array_equal(pipeline.get_feature_names_out(), AXIS, strict=True)


def test_one_spectrum_in_the_wrong_shape_gets_the_right_advice():
    with pytest.raises(ValueError, match=r"reshape\(1, -1\)") as raised:
        ArPLS().fit(X[0])
    assert "(-1, 1)" not in str(raised.value)
    with pytest.warns(UserWarning, match=r"one column.*reshape\(1, -1\)"):
        ArPLS(lam=1e5).fit(X[:1].T)


@pytest.mark.parametrize("lazy", [False, True])
def test_a_data_array_keeps_its_coordinates(lazy):
    def as_map(rows):
        coords = {"shift": AXIS, "row": ["a", "b"], "depth": ("column", [1, 2, 3])}
        cube = xr.DataArray(rows.reshape(2, 3, 300), coords, ["row", "column", "shift"], "counts")
        return cube.assign_attrs(laser=785).transpose("row", "shift", "column")

    data = as_map(X).chunk(row=1) if lazy else as_map(X)
    result = remove_baseline(data, axis="shift", x="columns", lam=1e5)
    assert isinstance(result.data, da.Array) == lazy
    xr.testing.assert_identical(result, as_map(ArPLS(lam=1e5, x=AXIS).fit_transform(X)))
    with pytest.raises(ValueError, match=r"'shift'.*got 'time'"):
        remove_baseline(data, axis="time")


def test_a_frozen_corrector_scores_as_its_parameters_do():
    correctors = {"frozen": FrozenEstimator(ArPLS(lam=1e5).fit(X)), "plain": ArPLS(lam=1e5)}
    for compare in (compare_pls, compare_pca):
        scores = compare(correctors, X, np.arange(6) % 2, n_components=1)
        np.testing.assert_allclose(scores.loc["frozen"], scores.loc["plain"])
