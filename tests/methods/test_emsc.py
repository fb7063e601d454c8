"""EMSC, against NumPy's least squares and against spectra whose parts are known."""

import pickle
import warnings

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

from skbaseline import EMSC, remove_baseline
from tests.spectra import assert_within, bump, make_spectra

pytestmark = pytest.mark.filterwarnings("error")

T = np.linspace(0, 1, 300)
AXIS = 400 + 1400 * T
PURE = 100 * bump(T, 0.2, 0.01) + 60 * bump(T, 0.45, 0.02)
GAS = bump(T, 0.8, 0.008)


def mixtures(n_rows=30, noise=0.3):
    """Multiples of PURE on parabolas that are far larger."""
    rng = np.random.default_rng(0)
    backgrounds = rng.uniform(100, 3000, (n_rows, 3)) @ [T**0, T, T**2]
    return rng.normal(rng.uniform(0.5, 2, (n_rows, 1)) * PURE + backgrounds, noise)


@pytest.mark.parametrize("order", [0, 2])
@pytest.mark.parametrize("peaks", ["positive", "negative"])
def test_emsc_is_the_least_squares_model(order, peaks):
    X, blank = make_spectra(20)[0], bump(T, 0.4, 0.1)
    X += np.arange(20)[:, None] * blank
    mean = X.mean(axis=0)
    design = np.column_stack([mean, blank, np.vander(T, order + 1)])
    options = {"poly_order": order, "interferents": blank, "peaks": peaks}
    fitted = [EMSC(scale=scale, **options).fit(X) for scale in (True, False)]
    X[0, 100:140] = np.nan
    results = (emsc.transform(X) for emsc in fitted)
    for y, scaled, unscaled in zip(X, *results, strict=True):
        known = ~np.isnan(y)
        amounts = np.linalg.lstsq(design[known], y[known], rcond=None)[0]
        expected = y - design[:, 1:] @ amounts[1:]
        assert_within(unscaled, expected, 1e-8)
        assert_within(scaled, expected / amounts[0], 1e-8)


def test_emsc_with_anchors_takes_the_baseline_off_its_reference():
    X, truth = make_spectra()
    fitted = EMSC(anchor=[(0, 50), (100, 130), (270, 299)]).fit(X)
    assert abs(fitted.reference_ - (X - truth).mean(axis=0)).max() < 0.3


def test_emsc_warns_and_does_not_flip_a_row_unlike_its_reference():
    band = bump(T, 0.5, 0.02)
    with pytest.warns(UserWarning, match="none of EMSC's reference"):
        corrected = EMSC(reference=band).fit_transform([3 * band + T, T - 2 * band])
    assert_within(corrected, [band, -2 * band], 1e-10)


def gaps(kind, X):
    rows, points = np.indices(X.shape)
    signal = X[:, 60] - X[:, 45]
    return {
        "scattered": np.random.default_rng(1).random(X.shape) < 0.03,
        "cropped": (rows % 2 == 0) & (points < 90),
        "no row is whole": abs(points - 100 * (rows % 3) - 50) < 45,
        "saturated": (signal > np.median(signal))[:, None] & (abs(points - 60) < 6),
    }[kind]


@pytest.mark.parametrize(("n_rows", "tolerance"), [(30, 0.5), (1500, 3)])
@pytest.mark.parametrize("kind", ["scattered", "cropped", "no row is whole", "saturated"])
def test_missing_points_leave_the_bands_of_the_mean_as_they_are(kind, n_rows, tolerance):
    X = mixtures(n_rows)
    holed = np.where(gaps(kind, X), np.nan, X)
    reference = EMSC().fit(holed).reference_
    miss = reference - X.mean(axis=0)
    assert_within(miss - np.polynomial.Polynomial.fit(T, miss, 2)(T), 0, tolerance)
    assert_within(EMSC().fit(da.from_array(holed[::-1], (400, -1))).reference_, reference, 1e-6)


@pytest.mark.parametrize("margin", [50, 70, 500])
def test_an_interferent_that_is_excluded_stays_in_and_warns(margin):
    X = mixtures() + 20 * GAS
    emsc = EMSC(x=AXIS, reference=PURE, interferents=GAS, exclude=(1520 - margin, 1520 + margin))
    with pytest.warns(UserWarning, match="In 30 of 30 rows, the usable points cannot determine"):
        corrected = emsc.set_params(poly_order=2, scale=False).fit_transform(X)
    amounts = corrected[:, [60]] / PURE[60]
    assert_within(corrected, amounts * PURE + 20 * GAS, 4)


def test_an_interferent_that_is_half_excluded_is_removed_in_full():
    emsc = EMSC(x=AXIS, reference=PURE, interferents=[GAS, 2 * GAS, T], exclude=(1520, 1600))
    assert_within(emsc.fit_transform(mixtures() + 20 * GAS) - PURE, 0, 3)


def test_an_interferent_under_missing_points_does_not_wreck_the_baseline():
    X = mixtures()
    emsc = EMSC(reference=PURE, interferents=GAS).fit(X)
    holed = np.where(GAS > 1e-6, np.nan, X)
    assert_within(emsc.estimate_baseline(holed), emsc.estimate_baseline(X), 2)


def test_a_high_order_does_not_explode_in_an_excluded_range():
    X = np.random.default_rng(0).normal(PURE + 50, 0.3, (5, 300))
    with pytest.warns(UserWarning, match="cannot determine"):
        corrected = EMSC(reference=PURE, poly_order=8, exclude=(170, 299)).fit_transform(X)
    assert_within(corrected - PURE, 0, 6)


def test_a_short_anchor_lowers_the_order_of_what_is_taken_off_the_reference():
    X = np.random.default_rng(0).normal(PURE + 50, 0.3, (5, 300))
    assert_within(EMSC(poly_order=4, anchor=(0, 15)).fit(X).reference_, PURE, 3)


@pytest.mark.parametrize("scale", [True, False])
def test_a_reference_whose_bands_a_row_lacks_does_not_explode(scale):
    X = np.random.default_rng(0).normal(PURE + 50, 0.3, (5, 300))
    X[:2, PURE > 1e-5] = np.nan
    with pytest.warns(UserWarning, match="2 of 5 rows hold none") as caught:
        corrected = EMSC(reference=PURE + 20, scale=scale).fit_transform(X)
    assert len(caught) == 1
    assert np.nanmax(abs(corrected[:2])) < 1.5


def test_another_band_on_the_last_trace_of_the_reference_is_no_fair_amount():
    y = np.random.default_rng(0).normal(50 + 20 * (bump(T, 0.57, 0.01) + 5 * GAS), 0.05)
    y[PURE > 1e-5] = np.nan
    with pytest.warns(UserWarning, match="1 of 1 rows hold none"):
        corrected = EMSC(reference=PURE + 20).fit_transform([y])
    assert 80 < np.nanmax(corrected) < 101


def test_rows_without_the_reference_are_not_amplified_and_warn_once_from_the_caller():
    rng = np.random.default_rng(0)
    amounts = np.tile([0, 0, 0.02, 1], 10)[:, None]
    foreign = np.tile([0, 40, 0, 0], 10)[:, None] * GAS
    X = rng.normal(amounts * PURE + foreign + 50, 0.3)
    with pytest.warns(UserWarning, match="20 of 40 rows hold none") as caught:
        corrected = EMSC(reference=PURE, n_jobs=3).fit_transform(X)
    assert [warning.filename for warning in caught] == [__file__]
    assert_within(corrected[::4], 0, 1.5)
    assert_within(corrected[1::4] - 40 * GAS, 0, 4)
    assert_within(corrected[2::4, 58:63].mean(), PURE[58:63].mean(), 10)


@pytest.mark.parametrize("offset", [0, 1e5])
@pytest.mark.parametrize("peaks", ["positive", "negative"])
@pytest.mark.parametrize(("amount", "own"), [(0.9, 800), (0.3, 300), (0.15, 100), (3, 3000)])
def test_a_fair_amount_is_divided_by_beside_strong_bands(amount, own, peaks, offset):
    y = np.random.default_rng(0).normal(amount * (PURE + offset) + own * GAS + 50 * T, 0.3)
    trend, sign = np.vander(T, 3), 1 if peaks == "positive" else -1
    fitted, *rest = np.linalg.lstsq(np.c_[PURE + offset, trend], y, rcond=None)[0]
    corrected = EMSC(reference=sign * (PURE + offset), peaks=peaks).fit_transform([sign * y])
    assert_within(sign * corrected[0], (y - trend @ rest) / fitted, 1e-5)


@pytest.mark.parametrize(("reference", "amount", "own"), [(PURE, 0.02, 1000), (PURE / 1e5, 0, 0)])
def test_an_amount_near_zero_or_within_the_noise_is_not_divided_by(reference, amount, own):
    overlap = np.linalg.lstsq(np.c_[PURE, np.vander(T, 3)], GAS, rcond=None)[0][0]
    signal = amount * PURE + own * (GAS - overlap * PURE)
    X = np.random.default_rng(0).normal(signal + 50, 0.3, (20, 300))
    with pytest.warns(UserWarning, match="20 of 20 rows hold none"):
        corrected = EMSC(reference=reference).fit_transform(X)
    assert_array_equal(corrected, X - EMSC(reference=reference).fit(X).estimate_baseline(X))


SHUFFLED = np.random.default_rng(0).permutation(300)
LABELLED = {
    "falling": lambda values: pd.Series(values, AXIS).iloc[::-1],
    "shuffled text": lambda values: pd.Series(values, AXIS.astype(str)).iloc[SHUFFLED],
    "longer": lambda values: pd.Series(np.r_[7, values, 7], np.r_[0, AXIS, 2000]),
    "frame": lambda values: pd.DataFrame([values], columns=AXIS).iloc[:, ::-1],
    "column": lambda values: pd.DataFrame({"counts": values}, AXIS).iloc[::-1],
    "list": lambda values: [pd.Series(values, AXIS).iloc[::-1]],
    "xarray": lambda values: xr.DataArray(values, {"shift": AXIS})[::-1],
    "default index": pd.Series,
}


@pytest.mark.parametrize("label", LABELLED.values(), ids=LABELLED)
def test_labels_put_given_spectra_in_the_order_of_the_columns(label):
    X = mixtures(4) + 20 * GAS
    frame, given = pd.DataFrame(X, columns=AXIS), {"reference": PURE, "interferents": GAS}
    expected = EMSC(**given).fit_transform(X)
    given = {name: label(values) for name, values in given.items()}
    for x in (None, "columns"):
        assert_within(EMSC(x=x, **given).fit_transform(frame), expected, 1e-8)
        assert_within(remove_baseline(frame, "emsc", x=x, **given), expected, 1e-8)
    assert_within(EMSC(x=AXIS, **given).fit_transform(X), expected, 1e-8)


def test_a_hole_in_the_axis_of_a_given_spectrum_counts_as_missing_points():
    X, is_cut = mixtures(4), (T > 0.19) & (T < 0.4)
    fitted = EMSC(x=AXIS, reference=pd.Series(PURE, AXIS)[~is_cut]).fit(X)
    assert_array_equal(fitted.reference_, np.where(is_cut, np.nan, PURE))
    with pytest.warns(UserWarning, match=f"An interferent is NaN at {is_cut.sum()} points"):
        EMSC(x=AXIS, interferents=pd.Series(GAS, AXIS)[~is_cut]).fit(X)


def test_remove_baseline_takes_a_short_reference_if_the_rest_is_excluded():
    frame = pd.DataFrame(mixtures(4), columns=AXIS)
    given = {"reference": pd.Series(PURE, AXIS).iloc[:270], "x": AXIS, "exclude": AXIS[[270, -1]]}
    assert_array_equal(remove_baseline(frame, "emsc", **given), EMSC(**given).fit_transform(frame))


def test_labels_that_are_names_are_matched():
    frame = pd.DataFrame(mixtures(4)).add_prefix("w")
    fitted = EMSC(reference=pd.Series(PURE, frame.columns).iloc[SHUFFLED]).fit(frame)
    assert_array_equal(fitted.reference_, PURE)


def test_a_reference_on_another_grid_is_interpolated_or_named():
    X, fine = mixtures(4), np.linspace(1.1, -0.1, 5000)
    reference = pd.Series(100 * bump(fine, 0.2, 0.01), 400 + 1400 * fine)
    fitted = EMSC(x=AXIS, reference=reference).fit(X)
    assert_within(fitted.reference_, 100 * bump(T, 0.2, 0.01), 0.01)
    with pytest.raises(ValueError, match=r"labels of reference.* do not cover"):
        EMSC(x=AXIS, reference=reference.iloc[2000:]).fit(X)
    with pytest.warns(UserWarning, match="taken in their order"):
        EMSC(x=AXIS, reference=pd.Series(PURE, T)).fit(X)


@pytest.mark.parametrize("interferents", [None, GAS])
@pytest.mark.parametrize("peaks", ["positive", "negative"])
def test_fitted_attributes_can_be_given_back(interferents, peaks):
    X = mixtures()
    X[:, 5] = np.nan
    options = {"x": AXIS[::-1], "exclude": (900, 950), "anchor": (400, 500), "peaks": peaks}
    first = EMSC(interferents=interferents, **options).fit(X)
    second = EMSC(reference=first.reference_, interferents=first.interferents_, **options)
    assert_within(second.fit(X[:2]).transform(X), first.transform(X), 1e-8)


def test_the_interferents_of_an_earlier_pickle_still_act():
    X = mixtures() + 20 * GAS
    fitted = EMSC(x=AXIS[::-1], reference=PURE, interferents=GAS).fit(X)
    vars(fitted)["_interferents"] = vars(fitted).pop("interferents_")[:, ::-1]
    with warnings.catch_warnings(action="error"):
        assert_within(pickle.loads(pickle.dumps(fitted)).transform(X) - PURE, 0, 3)
