"""A calibration is also judged under a new background."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import savgol_filter
from sklearn.compose import make_column_transformer
from sklearn.cross_decomposition import PLSRegression
from sklearn.feature_selection import SelectKBest, f_regression
from sklearn.model_selection import KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, PowerTransformer

from benchmarks.measured import table
from skbaseline import EMSC, AirPLS, ArPLS, AutoBaseline, BaselineCV, Derivative, Psalsa
from skbaseline._calibration.drift import add_drift
from skbaseline.datasets import make_mixtures
from skbaseline.evaluation import compare_pls
from skbaseline.plotting import BaselineCVDisplay, RMSECVDisplay
from tests.spectra import assert_within, bump, crowded_range, make_spectra, rmse, uneven_axis

T = np.linspace(0, 1, 200)
COLUMNS, NOWHERE = np.arange(200.0), np.zeros(200, bool)
SPLITS = list(KFold(5, shuffle=True, random_state=0).split(range(50)))


def steady_set(seed=0):
    """The background never changes, so no correction gains anything on these rows."""
    rng = np.random.default_rng(seed)
    amounts = rng.uniform(1, 3, (50, 2))
    signal = amounts @ [bump(T, 0.4, 0.02), bump(T, 0.45, 0.03)] + 9 * bump(T, 0.8, 0.01)
    return rng.normal(signal + 5 + T, 0.01), amounts[:, 0]


X, y = steady_set()


def drift_of(rows=X, x=COLUMNS, excluded=NOWHERE, share=0.2):
    return add_drift(rows, x, excluded, share) - rows


def slow_error(rows, drifted, count, splits=SPLITS):
    misses = [
        PLSRegression(count, scale=False).fit(rows[train], y[train]).predict(drifted[test])
        - y[test]
        for train, test in splits
    ]
    return np.sqrt(np.mean(np.concatenate(misses) ** 2))


def test_the_drift_is_smooth_seeded_and_a_share_of_the_signal():
    signal = np.median([np.std(row - np.polyval(np.polyfit(T, row, 3), T)) for row in X])
    assert drift_of().std(axis=1).mean() == pytest.approx(0.2 * signal)
    assert abs(np.diff(drift_of(), 2)).max() < 0.01 * signal
    assert_array_equal(drift_of(), drift_of())
    assert_within(drift_of(1e-200 * X) * 1e200, drift_of(), 1e-12)


def test_it_follows_the_axis():
    x, order = uneven_axis(200), np.random.default_rng(0).permutation(200)
    assert_within(drift_of(X[:, order], x[order]), drift_of(X, x)[:, order], 1e-12)
    holed = np.where(COLUMNS < 100, COLUMNS, COLUMNS + 200)
    steps = abs(np.diff(drift_of(X, holed))).mean(axis=0)
    assert steps[99] > 10 * np.median(steps)


def test_missing_excluded_and_flat_values_do_not_set_its_size():
    excluded = (COLUMNS > 20) & (COLUMNS < 40)
    rubbish = X + 1e6 * excluded * np.cos(COLUMNS)
    assert_within(drift_of(rubbish, excluded=excluded), drift_of(X, excluded=excluded), 1e-8)
    gapped = np.vstack([X, np.ones((60, 200)), np.full((1, 200), np.nan)])
    gapped[::3, 5:15] = np.nan
    drift = drift_of(gapped)
    assert_array_equal(np.isnan(drift), np.isnan(gapped))
    assert np.nanstd(drift) == pytest.approx(drift_of().std(), rel=0.25)


def test_both_errors_are_those_of_a_plain_loop_that_trains_on_clean_rows():
    fitted = BaselineCV(candidates=[None, Derivative(window=7)], snv=False, drift=0.3).fit(X, y)
    results = fitted.results_.set_index("candidate")
    both = np.array([X, X + drift_of(share=0.3)])
    for name, rows in [
        ("uncorrected", both),
        ("Derivative(window=7)", savgol_filter(both, 7, 2, 1)),
    ]:
        count = results.n_components[name]
        expected = [slow_error(rows[0], version, count) for version in rows]
        assert_allclose(results.loc[name, ["rmsecv", "rmsecv_drift"]].astype(float), expected, 1e-6)


def test_the_choice_survives_a_background_that_the_probe_does_not_know():
    new, truth = steady_set(seed=1)
    drifted = new + np.outer(np.linspace(-1, 1, 50), bump(T, 0.3, 0.2) + np.exp(-5 * T))

    def errors(drift):
        model = make_pipeline(BaselineCV(drift=drift), PLSRegression(3, scale=False)).fit(X, y)
        return rmse(model.predict(new), truth), rmse(model.predict(drifted), truth)

    (plain, broken), (robust, surviving) = errors(0), errors("auto")
    assert robust < 3 * plain
    assert surviving < broken / 5


def test_without_drift_a_target_that_shows_in_the_background_keeps_it():
    rows = np.random.default_rng(0).normal(np.outer(y, 0.1 * T) + 9 * bump(T, 0.8, 0.01), 0.01)
    results = BaselineCV(drift=0).fit(rows, y).results_
    assert results.candidate[0] == "uncorrected"
    assert_array_equal(results.rmsecv_drift, results.rmsecv)


@pytest.mark.parametrize(
    "target", [np.where(y > 2, "high", "low"), np.c_[y, X[:, 90]]], ids=["classes", "two targets"]
)
def test_it_serves_classes_and_several_targets(target):
    results = (
        BaselineCV(candidates=[None, Derivative()], snv=False, drift=2).fit(X, target).results_
    )
    losses = (results.rmsecv_drift / results.rmsecv).set_axis(results.candidate)
    assert results.candidate[0] == "Derivative()"
    assert losses["uncorrected"] > 1.3 * losses["Derivative()"]


@pytest.mark.parametrize(
    "first",
    [SelectKBest(f_regression, k=30), make_column_transformer(("passthrough", slice(50, 130)))],
    ids=["uses y", "crops"],
)
def test_it_serves_candidates_that_use_y_or_crop(first):
    results = BaselineCV(candidates=[first], snv=False).fit(X, y).results_.iloc[0]
    drifted, misses = X + drift_of(), []
    for train, test in SPLITS:
        model = make_pipeline(first, PLSRegression(results.n_components, scale=False))
        misses += list(model.fit(X[train], y[train]).predict(drifted[test]) - y[test])
    assert results.rmsecv_drift == pytest.approx(rmse(np.array(misses), 0), rel=1e-6)


def test_a_candidate_that_cannot_take_the_drift_comes_last_and_in_silence():
    rows = X - X.min() + 1e-3
    picky = [
        PowerTransformer("box-cox"),
        FunctionTransformer(lambda X: np.log(X.min(1)[:, None]) + X),
    ]
    with warnings.catch_warnings(action="error"):
        results = BaselineCV(candidates=[*picky, EMSC()], snv=False, drift=30).fit(rows, y).results_
        assert results.candidate[0] == "EMSC()"
        assert np.isinf(results.rmsecv_drift[1:]).all()
        alone = BaselineCV(candidates=picky, snv=False, drift=30).fit(rows, y).results_
    assert alone.rmsecv.is_monotonic_increasing


@pytest.mark.parametrize("drift", [-0.1, "none", np.inf, np.nan, True, [0.2]])
def test_a_bad_value_is_named(drift):
    with pytest.raises(ValueError, match='drift must be "auto" or a number in'):
        BaselineCV(drift=drift).fit(X, y)
    with pytest.raises(ValueError, match='drift must be "auto" or a number in'):
        compare_pls(Derivative(), X, y, drift=drift)


def test_an_old_pickle_has_no_drift(request):
    stored = request.path.parents[1] / "pickles" / "0.3.0" / "BaselineCV.pickle"
    with warnings.catch_warnings(action="ignore"):
        fitted = pickle.loads(stored.read_bytes())["fitted"]
    assert fitted.drift == 0
    assert len(BaselineCVDisplay.from_estimator(fitted).ax_.lines) == 3


@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize(
    "corrector", [ArPLS(), AutoBaseline(), make_pipeline(Derivative())], ids=lambda c: repr(c)[:6]
)
def test_compare_pls_adds_the_same_error_and_changes_nothing_else(corrector, as_frame):
    x = uneven_axis(200) if as_frame else COLUMNS
    spectra, splits = pd.DataFrame(X, columns=x) if as_frame else X, SPLITS[:2]
    options = {"n_components": 2, "cv": splits}
    results = compare_pls({"ours": corrector}, spectra, y, drift=0.5, **options)
    plain = compare_pls({"ours": corrector}, spectra, y, **options)
    pd.testing.assert_frame_equal(results.drop(columns="rmsecv_drift"), plain)
    drifted, misses = X + drift_of(x=x, share=0.5), []
    for train, test in splits:
        model = make_pipeline(corrector, PLSRegression(2, scale=False)).fit(X[train], y[train])
        misses += list(model.predict(drifted[test]) - y[test])
    assert results.rmsecv_drift["ours", 2] == pytest.approx(rmse(np.array(misses), 0))
    assert results.rmsecv_drift["uncorrected", 2] == pytest.approx(
        slow_error(X, drifted, 2, splits)
    )


def test_the_displays_show_both_errors():
    fitted = BaselineCV(candidates=[None, Derivative()]).fit(X, y)
    drawn = {line.get_label(): line for line in BaselineCVDisplay.from_estimator(fitted).ax_.lines}
    assert_array_equal(drawn["RMSECV"].get_xdata(), fitted.results_.rmsecv)
    assert_array_equal(
        drawn["RMSECV with a new background"].get_xdata(), fitted.results_.rmsecv_drift
    )
    results = compare_pls(Derivative(), X, y, n_components=3, cv=3, drift="auto")
    dotted = RMSECVDisplay.from_results(results).ax_.lines[1]
    assert_array_equal(dotted.get_ydata(), results.rmsecv_drift["uncorrected"])


@pytest.mark.parametrize("cls", [ArPLS, AirPLS, Psalsa])
def test_an_unsure_pilot_does_not_make_auto_loose(cls):
    t = np.linspace(0, 1, 1400)
    lines = 0.3 * bump(t, 0.1, 0.002) + 0.07 * bump(t, 0.18, 0.003)
    rows = np.random.default_rng(0).normal(
        bump(t, 0, 0.025) + 0.15 * bump(t, 0.1, 0.1) + lines, 2e-4, (8, 1400)
    )
    assert AutoBaseline().fit(rows, range(8)).decompose(rows).doubtful.all()
    assert cls().fit(rows, range(8)).lam_ >= 0.99e-8 * 1400**4


@pytest.mark.parametrize("cls", [ArPLS, AirPLS, Psalsa])
def test_the_measured_sugar_bands_on_a_steep_tail_survive(cls, data_dir):
    pytest.importorskip("chemotools")
    from benchmarks import calibration

    rows, columns = table("raman_acetate")
    data = calibration.Calibration(rows, columns.y.to_numpy(float), columns.groups.to_numpy())
    ours, none = (
        calibration.pls_error(calibration.corrected_folds(corrector, data), data.y)
        for corrector in (cls(), FunctionTransformer())
    )
    assert ours < 2.2 * none


@pytest.mark.filterwarnings("error")
def test_a_large_drift_does_not_spoil_the_score_of_the_rows_as_they_are():
    data, folds = make_mixtures(random_state=0), KFold(5, shuffle=True, random_state=0)
    results = compare_pls(AutoBaseline(), data.X, data.y, n_components=3, cv=folds, drift=5)
    assert results["q2"]["AutoBaseline", 3] > 0.99


def test_compare_pls_leaves_doubt_to_the_errors(recwarn):
    rows, y = np.vstack([make_spectra(11, 600)[0], crowded_range(1)]), np.arange(12.0)
    with pytest.warns(UserWarning, match="unsure"):
        AutoBaseline().fit(rows[:8], y[:8]).transform(rows[8:])
    compare_pls(AutoBaseline(), rows, y, n_components=2, cv=[(range(8), range(8, 12))], drift=0.2)
    assert not recwarn
