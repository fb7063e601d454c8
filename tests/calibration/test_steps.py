import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_array_equal
from scipy.signal import savgol_filter
from scipy.stats import zscore

from skbaseline import SNV, Derivative
from tests.spectra import assert_within, make_spectra, uneven_axis

X, _ = make_spectra(3, 500)


@pytest.mark.parametrize("step", [1, 0.25, -1.9, 1e9])
@pytest.mark.parametrize(
    ("order", "window", "poly_order"), [(0, 7, 2), (1, 3, 1), (1, 11, 2), (2, 21, 4), (1, 251, 2)]
)
def test_an_even_axis_gives_scipy_s_derivative(order, window, poly_order, step):
    derivative = Derivative(order, window=window, poly_order=poly_order, x=step * np.arange(500))
    expected = savgol_filter(X, window, poly_order, deriv=order)
    assert_within(derivative.fit_transform(X) * step**order, expected, 1e-9)


@pytest.mark.parametrize("x", [np.arange(500.0), uneven_axis(500)[::-1]], ids=["even", "uneven"])
@pytest.mark.parametrize("order", [1, 2])
def test_each_point_has_the_derivative_of_a_fit_to_its_usable_neighbours(x, order):
    y = X[0].copy()
    y[np.r_[:4, 6, 120:135, 300, 497]] = np.nan
    known, expected = np.flatnonzero(~np.isnan(y)), np.full(500, np.nan)
    for at, point in enumerate(known):
        near = known[np.clip(at - 4, 0, len(known) - 9) :][:9]
        expected[point] = Polynomial.fit(x[near], y[near], 3).deriv(order)(x[point])
    result = Derivative(order, window=9, poly_order=3, x=x).fit_transform([y])
    assert_within(result[0], expected, 1e-9)


@pytest.mark.parametrize(("missing", "end"), [(8, 0), (491, 499)])
def test_a_missing_point_reaches_the_end_that_shares_its_window(missing, end):
    y = X[0].copy()
    y[missing] = np.nan
    near = np.setdiff1d(np.flatnonzero(abs(np.arange(500) - end) <= 9), missing)
    expected = Polynomial.fit(near, y[near], 2).deriv()(end)
    assert_within(Derivative(window=9).fit_transform([y])[0, end], expected, 1e-9)


@pytest.mark.parametrize("is_cut_out", [True, False])
@pytest.mark.parametrize(("order", "step"), [(0, 1), (1, -2), (2, 0.5)])
def test_each_side_of_a_wide_gap_is_a_row_of_its_own(is_cut_out, order, step):
    pieces, expected = [np.r_[:100], np.r_[125:132], np.r_[300:500]], np.full(X.shape, np.nan)
    for piece in pieces:
        expected[:, piece] = savgol_filter(X[:, piece], min(11, len(piece)), 2, deriv=order)
    columns = np.concatenate(pieces) if is_cut_out else np.arange(500)
    result = Derivative(order, x=step * columns).fit_transform((X + 0 * expected)[:, columns])
    assert_within(result * step**order, expected[:, columns], 1e-9)


def test_stray_points_and_a_coarser_step_keep_their_neighbours():
    x = np.r_[:50, 200, 400:450, 500:2000:50].astype(float)
    assert_within(Derivative(x=x).fit_transform([x**2])[0], 2 * x, 1e-6)
    y = X[0, : len(x)]
    expected = Polynomial.fit(x[95:106], y[95:106], 2).deriv()(449)
    assert_within(Derivative(x=x).fit_transform([y])[0, 100], expected, 1e-9)


def test_a_long_window_of_high_degree_is_exact():
    x = np.linspace(-1, 1, 3001)
    result = Derivative(3, window=1001, poly_order=7, x=x).fit_transform([x**7])
    assert_within(result[0], 210 * x**4, 1e-7)


def test_the_window_shrinks_to_a_short_row():
    assert_within(Derivative().fit_transform([[0, 1, 4, 9]]), [[0, 2, 4, 6]], 1e-12)
    assert_within(Derivative().fit_transform([[1, 4]]), [[3, 3]], 1e-12)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"window": 10}, "odd"),
        ({"window": 3, "poly_order": 3}, "above"),
        ({"order": 3}, "at least"),
    ],
)
def test_orders_and_windows_that_do_not_go_together(parameters, message):
    with pytest.raises(ValueError, match=message):
        Derivative(**parameters).fit(X)


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_snv_is_the_z_score_of_the_usable_points(scale):
    gapped = X.copy()
    gapped[0, 100:140] = np.nan
    expected = zscore(gapped, axis=1, nan_policy="omit")
    assert_within(SNV().fit_transform(gapped * scale), expected, 1e-12)


def test_flat_rows_give_zeros_and_not_magnified_rounding():
    flat = np.outer([0, 0.1, -7e9], np.ones(300))
    flat[1, 5] = np.nextafter(0.1, 1)
    assert_array_equal(SNV().fit_transform(flat), 0)
    assert_array_equal(SNV().fit_transform(Derivative().fit_transform(flat[[0, 2]])), 0)
