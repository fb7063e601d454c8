import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cosine
from sklearn.model_selection import GridSearchCV
from sklearn.preprocessing import FunctionTransformer

from skbaseline import AsLS
from skbaseline.datasets import make_arpls_spectra
from skbaseline.metrics import (
    baseline_rmse,
    baseline_scorer,
    peak_area_error,
    peak_height_error,
    similarity,
)

nan = np.nan


def test_rmse_is_taken_row_by_row_and_skips_missing_values():
    estimated = [[1, 7, nan], [nan, nan, nan], [2, -2, 2]]
    assert_allclose(baseline_rmse([0, 0, 0], estimated, average=False), [5, nan, 2])
    assert baseline_rmse([0, 0, 0], estimated) == 3.5


def test_integers_do_not_wrap_around():
    assert baseline_rmse(np.uint8([200, 200]), np.uint8([100, 100])) == 100


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_similarity_is_the_cosine_over_the_points_both_have(unit):
    signal, corrected = np.random.default_rng(0).random((2, 3, 20))
    expected = [1 - cosine(a[2:], b[2:]) for a, b in zip(signal, corrected, strict=True)]
    signal[:, 0] = corrected[:, 1] = nan
    assert_allclose(similarity(unit * signal, unit * corrected, average=False), expected)


def test_an_empty_spectrum_is_similar_to_nothing():
    assert similarity([1, 2], [0, 0]) == 0


def test_height_errors_are_signed_but_do_not_cancel_in_the_average():
    arguments = [0, 10, 0, 4], pd.DataFrame([[5, 9, 5, 5], [5, 12, 5, 2]]), [1, 3]
    assert_allclose(peak_height_error(*arguments, average=False), [[-1, 1], [2, -2]])
    assert peak_height_error(*arguments) == 1.5
    assert peak_height_error(*arguments, relative=True) == pytest.approx(1.05 / 4)


@pytest.mark.parametrize("order", [1, -1], ids=["rising", "falling"])
def test_area_errors_on_an_uneven_axis(order):
    x = np.array([0, 1, 3, 4, 8, 10])[::order]
    triangle = np.array([0, 6, 0, 0, 2, 0])[::order]
    arguments = triangle, triangle - 0.5, [(0, 3), (10, 4)]
    assert_allclose(peak_area_error(*arguments, x=x, average=False), [[-1.5, -3]])
    assert peak_area_error(*arguments, x=x, relative=True) == pytest.approx((1.5 / 9 + 3 / 6) / 2)


def test_a_peak_with_a_missing_point_has_no_area():
    errors = peak_area_error([1, 1, 1, 1], [nan, 1, 2, 2], [(0, 1), (2, 3)], average=False)
    assert_allclose(errors, [[nan, 1]])


def test_the_scorer_takes_any_transformer():
    lower_by_three = FunctionTransformer(lambda X: X - 3)
    assert baseline_scorer(lower_by_three, np.zeros((2, 4)), np.ones((2, 4))) == -2


def test_a_grid_search_finds_the_published_best_lam_of_asls():
    data = make_arpls_spectra(4, random_state=0)
    grid = {"lam": np.logspace(2, 8, 7)}
    search = GridSearchCV(AsLS(p=1e-4), grid, scoring=baseline_scorer, cv=2, error_score="raise")
    assert search.fit(data.X, data.baseline).best_params_ == {"lam": 1e4}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: baseline_rmse(np.ones((2, 3)), np.ones((3, 3))), r"\(2, 3\).*\(3, 3\)"),
        (lambda: baseline_rmse([], []), r"shape \(0,\)"),
        (lambda: baseline_rmse(None, [1]), "true values must be one spectrum"),
        (lambda: similarity([1, 1], [1, np.inf]), "infinity in row 0, column 1"),
        (lambda: peak_height_error([1, 1], [1, 1], [2]), "from 0 to 1"),
        (lambda: peak_height_error([1, 1], [1, 1], [0.5]), "whole numbers"),
        (lambda: peak_height_error([1, 0], [1, 1], [0, 1], relative=True), "Peak 1 is zero"),
        (lambda: peak_area_error([1, 1], [1, 1], [(5, 9)]), r"\(5, 9\).*from 0 to 1"),
        (lambda: peak_area_error([1, 1], [1, 1], [0, 1, 2]), "pairs"),
        (lambda: peak_area_error([1, 1], [1, 1], [(0, 1)], x=[1]), "each of the 2 columns"),
        (lambda: peak_area_error([1, 1], [1, 1], [(1, 5)]), "fewer than two points"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
