import numpy as np
import pandas as pd
import pytest

from skbaseline import ArPLS, Rubberband
from tests.spectra import TRANSFORMERS, make_spectra, uneven_axis

X = np.random.default_rng(0).normal(size=(2, 5))


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"x": [1, 2, 3]}, r"5 columns.*\(3,\)"),
        ({"x": [2, 2, 2, 2, 2]}, "2 for every point"),
        ({"x": [1, 2, np.nan, 4, 5]}, "nan at position 2"),
        ({"x": "columns"}, "needs a DataFrame"),
        ({"exclude": (400, 500)}, r"\(400, 500\).*from 0 to 4"),
        ({"anchor": [(0, 1), (-3, -2)]}, r"anchor range \(-3, -2\)"),
        ({"exclude": (0, 4)}, "leaves no point"),
        ({"exclude": (1, 2, 3)}, "pair"),
    ],
)
def test_bad_axes_and_ranges_are_explained(parameters, message):
    with pytest.raises(ValueError, match=message):
        ArPLS(**parameters).fit(X)


def test_a_range_includes_its_ends_despite_rounding():
    fitted = ArPLS(x=0.1 * np.arange(5), exclude=(0.3, 0.2)).fit(X)
    assert fitted.excluded_.tolist() == [False, False, True, True, False]


def test_a_column_that_is_not_a_position_is_named():
    with pytest.raises(ValueError, match="column 4 is labelled 'glucose'"):
        ArPLS(x="columns").fit(pd.DataFrame(X, columns=["1", "2", "3", "4", "glucose"]))


def test_a_frame_on_another_axis_is_refused():
    fitted = ArPLS(x="columns").fit(pd.DataFrame(X, columns=[1.0, 2, 3, 4, 5]))
    with pytest.raises(ValueError, match=r"Column 4 of X is at 5\.5, but was at 5"):
        fitted.transform(pd.DataFrame(X, columns=[1.0, 2, 3, 4, 5.5]))


@pytest.mark.parametrize(("at", "nearest"), [((1.2, 1.3), 1), ((1.8, 1.8), 2), ((1.4, 1.9), 2)])
def test_a_range_between_two_points_takes_the_nearer(at, nearest):
    assert np.flatnonzero(ArPLS(lam=1, anchor=at).fit(X).anchored_).tolist() == [nearest]


@pytest.mark.parametrize(("axis", "ends"), [("f4", "f8"), ("f8", "f4")])
def test_a_range_includes_its_ends_in_single_precision(axis, ends):
    x = np.array([1.2, 1.3, 1.4, 1.6, 1.7], axis)
    for pair, count in [((1.3, 1.6), 3), ((1.2, 1.4), 3), ((1.6, 1.7), 2)]:
        assert ArPLS(lam=1, x=x, exclude=np.array(pair, ends)).fit(X).excluded_.sum() == count


@pytest.mark.parametrize("cls", TRANSFORMERS)
def test_a_stitched_axis_is_fitted_in_axis_order(cls):
    spectra, x = make_spectra(3)[0], uneven_axis(300)
    columns = np.r_[0:140, 140:160:2, 141:160:2, 160:300, 299, 20]
    stitched = spectra[:, columns]
    stitched[0, -1] = np.nan  # Its twin stands in for it.
    expected = cls(x=x).fit_transform(spectra)[:, columns]
    expected[0, -1] = np.nan
    np.testing.assert_array_equal(cls(x=x[columns]).fit_transform(stitched), expected)


def test_points_at_one_position_share_a_baseline_through_their_mean():
    spectra = [[0, 1, 3, np.nan, 4, 6]]
    parts = ArPLS(lam=1, x=[0, 1, 1 + 1e-13, 1, 2, 3]).fit(spectra).decompose(spectra)
    np.testing.assert_allclose(parts.baseline, [[0, 2, 2, 2, 4, 6]], atol=1e-9)
    assert (parts.weights > 0).tolist() == [[True, True, True, False, True, True]]


def test_segments_count_columns_on_a_falling_axis():
    spectra = make_spectra(2)[0]
    result = Rubberband(segments=[100], x=-np.arange(300)).fit_transform(spectra)
    parts = [Rubberband().fit_transform(part) for part in np.hsplit(spectra, [100])]
    np.testing.assert_allclose(result, np.hstack(parts), atol=1e-9)
