import numpy as np
import pandas as pd
import polars as pl
import pytest
import sklearn
from numpy.testing import assert_array_equal
from sklearn.exceptions import ConvergenceWarning

from skbaseline import AsLS, remove_baseline
from skbaseline._methods import METHODS
from tests.spectra import make_spectra, uneven_axis

X, _ = make_spectra()
AXIS = uneven_axis(300)


@pytest.mark.parametrize("axis", [0, 1, 2, -1])
def test_a_cube_along_any_axis(axis):
    def as_cube(rows):
        return np.moveaxis(rows.reshape(2, 3, 300), 2, axis)

    result = remove_baseline(as_cube(X), "asls", axis=axis, p=0.05)
    assert_array_equal(result, as_cube(AsLS(p=0.05).fit_transform(X)))


def test_one_spectrum_in_each_container():
    expected = AsLS(x=AXIS).fit_transform(X[:1])[0]
    with sklearn.config_context(transform_output="pandas"):
        assert_array_equal(remove_baseline(list(X[0]), "AsLS", x=AXIS), expected)
    series = remove_baseline(pd.Series(X[0], AXIS, name="a"), "asls", x="columns")
    pd.testing.assert_series_equal(series, pd.Series(expected, AXIS, name="a"))
    assert remove_baseline(pl.Series("a", X[0]), "asls", x=AXIS).equals(pl.Series("a", expected))


def test_frames_along_either_axis():
    frame = pd.DataFrame(X, list("abcdef"), AXIS)
    expected = pd.DataFrame(AsLS(x=AXIS).fit_transform(X), frame.index, AXIS)
    pd.testing.assert_frame_equal(remove_baseline(frame, "asls", x="columns"), expected)
    pd.testing.assert_frame_equal(remove_baseline(frame.T, "asls", axis=0, x="columns"), expected.T)
    for axis, turn in [(1, np.asarray), (0, np.transpose)]:
        result = remove_baseline(pl.DataFrame(turn(X)), "asls", axis=axis, x=AXIS)
        assert result.equals(pl.DataFrame(turn(expected.to_numpy())))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (X, {"method": "als"}, "arpls, asls.*got 'als'"),
        (X, {"axis": 2}, r"axis must be an integer in \[-2, 1\]"),
        (X, {"alpha": 0.9}, "alpha.*Valid parameters"),
        (3.0, {}, "at least one spectrum"),
    ],
)
def test_bad_calls_are_explained(data, options, message):
    with pytest.raises(ValueError, match=message):
        remove_baseline(data, **options)


def test_the_notes_of_a_frame_or_series_come_along():
    frame = pd.DataFrame(make_spectra()[0])
    frame.attrs["axis_name"] = "Raman shift"
    for data in (frame, frame.iloc[0]):
        assert remove_baseline(data, lam=1e5).attrs == {"axis_name": "Raman shift"}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", METHODS)
def test_a_loop_over_spectra_gives_what_a_new_fit_would(name):
    X = make_spectra(2)[0]
    fitted = METHODS[name]().fit(X)
    pinned = {key: getattr(fitted, f"{key}_") for key in fitted.auto_search_}
    for y in (X[0], X[1], X[1, ::-2], X[0].astype(np.float32), X[0].astype(int)):
        expected = METHODS[name](**pinned).fit_transform([y] if y.dtype == float else y[None])[0]
        np.testing.assert_array_equal(remove_baseline(y, name, **pinned), expected, strict=True)


def test_a_loop_still_refuses_and_warns_each_time():
    y = make_spectra(1)[0][0]
    remove_baseline(y, lam=1e5, diff_order=1)
    for _ in range(2):
        with pytest.raises(ValueError, match="diff_order"):
            remove_baseline(y, lam=1e5, diff_order=True)
        with pytest.raises(ValueError, match="infinity"):
            remove_baseline(y + np.inf, lam=1e5, diff_order=1)
        with pytest.warns(ConvergenceWarning):
            remove_baseline(y, lam=1e5, max_iter=2)
