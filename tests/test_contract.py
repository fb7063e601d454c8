"""What every exported class promises."""

import dataclasses
import inspect
import pickle
import pydoc
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.utils import estimator_checks

from skbaseline import EMSC, SNV, Derivative, Pybaselines, RollingBall, plotting, remove_baseline
from tests.spectra import (
    CORRECTORS,
    FINDERS,
    PUBLIC,
    TRANSFORMERS,
    assert_within,
    bump,
    make_spectra,
    rmse,
    uneven_axis,
)

every_class = pytest.mark.parametrize("cls", TRANSFORMERS)
every_corrector = pytest.mark.parametrize("cls", CORRECTORS)
every_finder = pytest.mark.parametrize("cls", FINDERS)


def only_subtracting(cls):
    return {"scale": False} if cls is EMSC else {}


@pytest.fixture
def X():
    return make_spectra()[0]


@pytest.mark.filterwarnings("ignore::UserWarning")  # The checks use random numbers for spectra.
@estimator_checks.parametrize_with_checks([cls() for cls in PUBLIC])
def test_scikit_learn(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("cls", PUBLIC)
def test_scikit_learn_names_and_containers(cls):
    for check in [
        estimator_checks.check_dataframe_column_names_consistency,
        estimator_checks.check_transformer_get_feature_names_out,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
        estimator_checks.check_set_output_transform_pandas,
        estimator_checks.check_set_output_transform_polars,
    ]:
        check(cls.__name__, cls())


@every_class
def test_a_row_does_not_depend_on_its_batch_or_the_threads(cls):
    X, _ = make_spectra(37)
    X[3, :20] = X[9, 100:130] = X[20] = np.nan
    fitted = cls().fit(X)
    whole = fitted.transform(X)
    order = np.random.default_rng(0).permutation(len(X))
    assert_array_equal(fitted.transform(X[order]), whole[order])
    assert_array_equal(np.vstack([fitted.transform(X[[row]]) for row in range(len(X))]), whole)
    with ThreadPoolExecutor(3) as pool:
        for shared in pool.map(fitted.transform, [X] * 3):
            assert_array_equal(shared, whole)
    mean_rounding = 1e-11 if cls is EMSC else 0  # It sums its training rows in their order.
    assert_within(cls(n_jobs=3).fit(X[order]).transform(X), whole, mean_rounding)


@pytest.mark.parametrize("scale", [1e-12, 1e12])
@pytest.mark.parametrize("seed", range(3))
@every_class
def test_units_do_not_matter(cls, scale, seed):
    X, _ = make_spectra(20, seed=seed)
    unit = 1 if cls is SNV else scale
    assert_within(cls().fit_transform(X * scale) / unit, cls().fit_transform(X), 1e-8 * np.ptp(X))


@every_class
def test_containers_and_layouts(cls, X, tmp_path):
    expected = cls().fit_transform(X)
    np.save(tmp_path / "X.npy", X)
    strided = np.repeat(X, 2, axis=1)[:, ::2]
    mapped = np.load(tmp_path / "X.npy", mmap_mode="r")
    frames = pd.DataFrame(X), pd.DataFrame(X, dtype="Float64"), pl.DataFrame(X)
    for same in (X.tolist(), np.asfortranarray(X), strided, mapped, X.astype(">f8"), *frames):
        assert_array_equal(cls().fit_transform(same), expected)
    assert_array_equal(X, make_spectra()[0])


@pytest.mark.parametrize(("given", "returned"), [("f4", "f4"), ("i4", "f8"), ("u2", "f8")])
@every_class
def test_types_are_computed_in_float64(cls, X, given, returned):
    X = X.astype(given)
    result = cls().fit_transform(X)
    assert result.dtype == returned
    assert_array_equal(result, cls().fit_transform(X.astype("f8")).astype(returned))


@pytest.mark.parametrize("label", [float, str])
@every_class
def test_frames_keep_labels_and_give_the_axis(cls, X, label):
    x = uneven_axis(300)
    frame = pd.DataFrame(X, index=list("abcdef"), columns=list(map(label, x)))
    result = cls(x="columns").set_output(transform="pandas").fit_transform(frame)
    expected = pd.DataFrame(cls(x=x).fit_transform(X), frame.index, frame.columns)
    pd.testing.assert_frame_equal(result, expected)


@every_class
def test_an_even_axis_changes_nothing(cls, X):
    x = np.linspace(1800, 400, 300)
    step = x[1] - x[0] if cls is Derivative else 1
    rounding = 1e-7 if cls is Pybaselines else 1e-9  # Its solver loses digits.
    assert_within(cls(x=x).fit_transform(X) * step, cls().fit_transform(X), rounding)


@every_class
def test_nan_stays_nan_and_harms_nothing_else(cls, X):
    X[0, 30:40] = X[1, :9] = X[2, -9:] = X[3] = X[4, 1:] = np.nan
    assert_array_equal(np.isnan(cls().fit_transform(X)), np.isnan(X))
    assert np.isnan(cls().fit_transform(X[[3]])).all()
    assert_array_equal(cls().fit_transform(np.ma.masked_invalid(X)), cls().fit_transform(X))


# These are true of so mixed a set: no mean resembles its rows, and no one ball fits them all.
TRUE_OF_THE_SET = {EMSC: ".*hold none of EMSC's reference", RollingBall: "No half_window lets"}


@pytest.mark.filterwarnings("error", "ignore:X has one column", "ignore:almost all baseline points")
@pytest.mark.parametrize("n_points", [1, 2, 3, 4, 200])
@every_class
def test_degenerate_rows_are_finite_and_quiet(cls, n_points):
    t = np.linspace(0, 1, n_points)
    rows = [0 * t, 7.3 + 0 * t, 3 - 11 * t, 1e6 + t, bump(t, 0.5, 0.02)]
    for row in rows:
        assert np.isfinite(cls().fit_transform([row])).all()
    if cls in TRUE_OF_THE_SET:
        warnings.filterwarnings("ignore", TRUE_OF_THE_SET[cls])
    assert np.isfinite(cls().fit_transform(rows)).all()


@pytest.mark.parametrize("cls", [*PUBLIC, *(getattr(plotting, name) for name in plotting.__all__)])
def test_help_names_no_private_type_of_numpy(cls):
    assert "numpy._typing" not in pydoc.render_doc(cls)
    _, *names = inspect.getargs(cls.__init__.__code__).args
    assert list(inspect.signature(cls).parameters) == names


@every_class
def test_bad_spectra_are_named(cls, X):
    fitted = cls().fit(X)
    with pytest.raises(ValueError, match=r"299 features.*300"):
        fitted.transform(X[:, 1:])
    with pytest.raises(TypeError, match=r"[Ss]parse"):
        fitted.transform(sparse.csr_array(X))
    text = X.astype(object)
    text[2, 5], X[4, 17] = "n/a", -np.inf
    for method in (cls().fit, fitted.transform):
        with pytest.raises(ValueError, match=r"-inf.* row 4, column 17"):
            method(X)
        for table in (text, text.tolist(), pd.DataFrame(text)):
            with pytest.raises(ValueError, match="'n/a' at row 2, column 5"):
                method(table)


@pytest.mark.parametrize("value", ["wrong", -1.5, np.nan])
@every_class
def test_bad_parameters_are_named(cls, X, value):
    for name in cls().get_params():
        unfitted = cls(**{name: value})
        with pytest.raises(ValueError, match=rf"^{name} must .* got ({value!r}|shape)"):
            unfitted.fit(X)
        with pytest.raises(NotFittedError):
            unfitted.transform(X)


@every_class
def test_a_pickle_names_no_private_module(cls, X):
    fitted = cls().fit(X)
    stored = pickle.dumps(fitted)
    assert b"skbaseline." not in stored
    assert_array_equal(pickle.loads(stored).transform(X), fitted.transform(X))


@pytest.mark.parametrize("cls", PUBLIC)
def test_the_docstring_describes_every_parameter(cls):
    assert [name for name in cls().get_params() if f"{name} : " not in cls.__doc__] == []


@every_finder
def test_the_defaults_find_the_baseline(cls):
    X, truth = make_spectra()
    assert rmse(cls().fit(X).estimate_baseline(X), truth) < 3 * 0.5  # Three times the noise.


@every_corrector
def test_the_results_agree(cls, X):
    fitted = cls().fit(X)
    result = fitted.decompose(X)
    assert_array_equal(result.baseline, fitted.estimate_baseline(X))
    assert_array_equal(result.corrected, fitted.transform(X))
    assert_array_equal(cls(**only_subtracting(cls)).fit_transform(X), X - result.baseline)
    assert_array_equal(
        result.corrected, remove_baseline(X, cls if cls is Pybaselines else cls.__name__)
    )
    assert result.converged.all()
    assert result.n_iter.max() == fitted.n_iter_
    assert (result.weights is not None) == hasattr(fitted, "lam")
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.baseline = None


@every_finder
def test_gaps_are_bridged(cls):
    X, truth = make_spectra()
    X[:, 100:130] = X[0, :3] = np.nan
    assert rmse(cls().fit(X).estimate_baseline(X), truth) < 3 * 0.5


@every_corrector
def test_excluded_points_count_as_missing_and_are_still_corrected(cls, X):
    x = np.arange(900.0, 300, -2)
    inside = ((x >= 700) & (x <= 740)) | (x <= 320)
    spoiled = np.where(inside, -1e9, X)
    excluding = cls(x=x, exclude=[(740, 700), (0, 320)], **only_subtracting(cls)).fit(spoiled)
    gapped = np.where(inside, np.nan, X)
    baseline = cls(x=x).fit(gapped).estimate_baseline(gapped)
    assert_array_equal(excluding.transform(spoiled), spoiled - baseline)


@pytest.mark.filterwarnings("ignore:ModPoly did not")  # No parabola fits such an anchor.
@every_corrector
def test_an_anchored_hump_draws_the_baseline_up(cls, X):
    X += 40 * bump(np.arange(300), 120, 5)
    free = cls().fit(X)
    pinned = {name: getattr(free, f"{name}_") for name in free.auto_search_}
    anchored = cls(anchor=(105, 135), **pinned).fit(X)
    lift = (anchored.estimate_baseline(X) - free.estimate_baseline(X))[:, 120]
    assert lift.min() > 1


@every_corrector
def test_negative_peaks_mirror_positive_ones(cls, X):
    assert_array_equal(cls(peaks="negative").fit_transform(-X), -cls().fit_transform(X))


@pytest.mark.parametrize("cls", [cls for cls in CORRECTORS if "max_iter" in cls().get_params()])
def test_one_warning_counts_the_rows_that_did_not_converge(cls, X):
    X[0] = np.nan
    corrector = cls(max_iter=2, tol=1e-12, n_jobs=2)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.filterwarnings("ignore", "No .* lets")  # Two passes may not come near the pilot.
        corrector.fit_transform(X)
    assert [(w.category, w.filename) for w in caught] == [(ConvergenceWarning, __file__)]
    with pytest.warns(ConvergenceWarning, match="5 of 6 rows"):
        assert corrector.decompose(X).n_iter.tolist() == [0, 2, 2, 2, 2, 2]
