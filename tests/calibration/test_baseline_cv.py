import pickle
import warnings

import dask
import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import savgol_filter
from scipy.stats import gmean, zscore
from sklearn import config_context
from sklearn.compose import ColumnTransformer
from sklearn.cross_decomposition import PLSRegression
from sklearn.decomposition import PCA
from sklearn.exceptions import NotFittedError
from sklearn.feature_selection import SelectKBest, f_regression
from sklearn.model_selection import KFold, LeaveOneOut, ShuffleSplit, cross_val_predict
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

import skbaseline
from skbaseline import (
    SNV,
    ArPLS,
    AutoBaseline,
    BaselineCV,
    BaselineRatio,
    Derivative,
    Rubberband,
    SharedBaseline,
)
from skbaseline._calibration import baseline_cv
from skbaseline._calibration.pls import held_out_squares
from skbaseline._methods.auto import corrector, doubts
from skbaseline._search import pilot
from skbaseline.evaluation import compare_pls
from tests.spectra import assert_within, bump, rmse, uneven_axis

T = np.linspace(0, 1, 200)
FEW = ["passthrough", Derivative(window=7)]


def mixtures(n_rows=40, seed=0):
    """An analyte beside a constant band, under a background with more shapes than PLS has room."""
    rng = np.random.default_rng(seed)
    y = rng.uniform(1, 3, n_rows)
    waves = np.cos(np.pi * np.arange(16)[:, None] * T) / np.arange(1, 17)[:, None]
    signal = y[:, None] * bump(T, 0.4, 0.008) + 9 * bump(T, 0.7, 0.008)
    return rng.normal(signal + rng.normal(0, 4, (n_rows, 16)) @ waves, 0.02), y


X, y = mixtures()


def slow_squares(X, Y, splits, count):
    squares = 0
    for train, test in splits:
        model = PLSRegression(count, scale=False, tol=1e-22, max_iter=9999).fit(X[train], Y[train])
        squares += ((model.predict(X[test]) - Y[test]) ** 2).sum(axis=0)
    return squares


@pytest.mark.parametrize("n_targets", [1, 3])
@pytest.mark.parametrize("width", [9, 200])
def test_the_pls_is_scikit_learn_s(n_targets, width):
    Y = np.column_stack([y, X[:, 3], X[:, 150] ** 2 / 9])[:, :n_targets]
    resampled = np.r_[:25, 3, 3, 7], np.r_[30:40, 31]
    splits, rows = [*KFold(3).split(X), resampled], X[:, :: 200 // width] + 1e4
    expected = [slow_squares(rows, Y, splits, count) for count in range(1, 7)]
    assert_allclose(held_out_squares(rows, Y, splits, 6)[1:], expected, rtol=1e-6)


def test_components_beyond_the_rank_change_nothing():
    squares = held_out_squares(X[:, :2] @ X[:2], y[:, None], list(KFold(4).split(X)), 8)
    assert_allclose(squares[3:], squares[[2] * 6])


def test_the_results_are_those_of_a_plain_loop():
    splits = list(KFold(5, shuffle=True, random_state=0).split(X))
    results = BaselineCV(candidates=FEW, drift=0).fit(X, y).results_.set_index(["candidate", "snv"])
    for name, rows in [("uncorrected", X), ("Derivative(window=7)", savgol_filter(X, 7, 2, 1))]:
        for snv, final, handicap in [(True, zscore(rows, axis=1), 1), (False, rows, 1.05)]:
            errors = np.sqrt([slow_squares(final, y, splits, k) / 40 for k in range(1, 13)])
            score = handicap * gmean(np.minimum.accumulate(errors)[1:])
            score /= 1.1 if name == "uncorrected" else 1
            expected = [errors.min(), errors.argmin() + 1, score, errors.min()]
            assert_allclose(results.loc[name, snv].to_numpy(), expected, rtol=1e-6)
    assert results["score"].is_monotonic_increasing


@pytest.mark.filterwarnings("ignore::skbaseline.UncertainBaselineWarning")
def test_the_choice_predicts_new_rows_and_its_printed_form_repeats_it():
    new, truth = mixtures(seed=1)
    plain = PLSRegression(3, scale=False).fit(X, y)
    model = make_pipeline(BaselineCV(), PLSRegression(3, scale=False)).fit(X, y)
    assert rmse(model.predict(new), truth) < 0.06 < 0.4 < rmse(plain.predict(new), truth)
    again = eval(repr(model[0].best_), {"Pipeline": Pipeline, **vars(skbaseline)})
    assert_array_equal(again.fit(X).transform(new), model[0].transform(new))
    assert len(model[0].results_) == 2 * 14  # Two of the windows are the same on 200 points.


@pytest.mark.filterwarnings("ignore:After no candidate")
def test_snv_is_taken_for_a_changing_gain_and_left_where_it_erases_the_analyte():
    gains = np.random.default_rng(1).uniform(0.3, 3, (40, 1))
    lone = np.random.default_rng(1).normal(y[:, None] * bump(T, 0.4, 0.05), 1e-3)
    for rows, snv, has_snv in [
        (gains * (lone + bump(T, 0.8, 0.05) * 9), "auto", True),
        (lone, "auto", False),
        (lone, True, True),
        (gains * X, False, False),
    ]:
        best = BaselineCV(candidates=FEW, snv=snv).fit(rows, y).best_
        assert isinstance(best[-1], SNV) == has_snv


CLASSES = (y > 2).astype(int)


@pytest.mark.parametrize(
    ("target", "task"),
    [
        (CLASSES.astype(float), "regression"),
        (y.astype(object), "regression"),
        (pd.Series(y, dtype="Float64"), "regression"),
        (pd.DataFrame({"a": y, "b": CLASSES}), "regression"),
        (CLASSES, "classification"),
        (CLASSES > 0, "classification"),
        (["ab"[at] for at in CLASSES], "classification"),
        (pd.Series(CLASSES * 1.0, dtype="category"), "classification"),
    ],
)
def test_the_type_of_y_decides_the_task(target, task):
    fitted = BaselineCV(candidates=FEW).fit(X, target)
    assert fitted.task_ == task
    assert isinstance(fitted.best_[0], Derivative)


def test_the_task_can_be_overruled_and_a_likely_mistake_warns():
    whole = np.round(100 * y).astype(int)
    with pytest.warns(UserWarning, match="task=|no candidate") as caught:
        BaselineCV(candidates=FEW).fit(X, whole)
    assert 'task="regression"' in str(caught[0].message)
    for target, task, same in [
        (whole, "regression", whole * 1.0),
        (CLASSES * 1.0, "classification", CLASSES),
    ]:
        results = BaselineCV(candidates=FEW, task=task).fit(X, target).results_
        pd.testing.assert_frame_equal(results, BaselineCV(candidates=FEW).fit(X, same).results_)


def test_several_targets_count_alike_whatever_their_units():
    Y = np.column_stack([y, X[:, 10], 0 * y])
    one, other = (BaselineCV(candidates=FEW).fit(X, Y * unit).results_ for unit in (1, [1, 1e6, 1]))
    pd.testing.assert_frame_equal(one, other)


def test_groups_keep_replicates_from_predicting_each_other():
    rng, groups = np.random.default_rng(0), np.arange(60) // 4
    noise, target = rng.normal(size=(15, 80))[groups], rng.normal(size=15)[groups]
    chooser = BaselineCV(candidates=["passthrough"], snv=False)
    assert chooser.fit(noise, target).results_["rmsecv"][0] < 0.5 * target.std()
    with warnings.catch_warnings(action="ignore"):
        honest = chooser.fit(noise, target, groups).results_
        assert honest["rmsecv"][0] > 0.8 * target.std()
        model = make_pipeline(chooser, PLSRegression(2))
        model.fit(noise, target, baselinecv__groups=groups)
        pd.testing.assert_frame_equal(model[0].results_, honest)
        with config_context(enable_metadata_routing=True):
            model.fit(noise, target, groups=groups)
        pd.testing.assert_frame_equal(model[0].results_, honest)


@pytest.mark.parametrize("is_routed", [False, True])
def test_compare_pls_nests_the_choice_and_passes_on_the_groups(monkeypatch, is_routed):
    seen, make_scorer, groups = [], baseline_cv._make_scorer, np.arange(40) // 2

    def spy(estimator, matrix, y, groups):
        seen.append(len(set(groups)))
        return make_scorer(estimator, matrix, y, groups)

    chooser, cv = BaselineCV(candidates=FEW), KFold(4)
    model = make_pipeline(chooser, PLSRegression(3, scale=False))
    expected = rmse(cross_val_predict(model, X, y, cv=cv, params={"baselinecv__groups": groups}), y)
    monkeypatch.setattr(baseline_cv, "_make_scorer", spy)
    correctors = {"bare": chooser, "piped": make_pipeline("passthrough", chooser)}
    with config_context(enable_metadata_routing=is_routed):
        results = compare_pls(correctors, X, y, n_components=3, cv=list(cv.split(X)), groups=groups)
    assert_allclose(results["rmsecv"].unstack()[3][["bare", "piped"]], expected)
    assert seen == [20, 15, 15, 15, 15] * 2


@pytest.mark.parametrize(
    "cv", [None, 3, LeaveOneOut(), KFold(4, shuffle=True), ShuffleSplit(3), [(y < 2.5, y >= 2.5)]]
)
def test_any_cv_works_and_repeats(cv):
    one, other = (BaselineCV(candidates=FEW, cv=cv).fit(X, y).results_ for _ in range(2))
    pd.testing.assert_frame_equal(one, other, check_exact=True)
    assert one["candidate"][0] == "Derivative(window=7)"


@pytest.mark.filterwarnings("ignore:After no candidate", "ignore:y is taken")
@pytest.mark.parametrize("n_rows", [2, 3, 5])
def test_a_handful_of_rows(n_rows):
    labels = np.arange(n_rows) % 2
    for target, groups in [(y[:n_rows], None), (labels, None), (y[:n_rows], labels)]:
        fitted = BaselineCV().fit(X[:n_rows], target, groups)
        assert np.isfinite(fitted.transform(X)).all()
        assert np.isfinite(fitted.results_["score"]).all()


def test_a_candidate_that_looks_at_y_sees_only_the_training_rows():
    rng = np.random.default_rng(0)
    noise, target = rng.normal(size=(30, 2000)), rng.normal(size=30)
    with warnings.catch_warnings(action="ignore"):
        fitted = BaselineCV(candidates=[SelectKBest(f_regression, k=20)]).fit(noise, target)
    assert fitted.results_["rmsecv"].min() > 0.85 * target.std()  # With the leak it is near 0.4.


def test_a_candidate_may_change_the_columns():
    frame = pd.DataFrame(X, columns=[f"p{at}" for at in range(200)])
    candidate = make_pipeline(Derivative(2), SelectKBest(f_regression, k=3))
    fitted = BaselineCV(candidates=[candidate], snv=False).fit(X, y)
    assert_array_equal(fitted.transform(da.from_array(X, 9)).compute(), fitted.transform(X))
    result = fitted.set_output(transform="pandas").fit_transform(frame, y)
    assert list(result) == ["p79", "p80", "p81"]


def test_missing_points_are_bridged_for_the_pls_and_stay_missing():
    x, gapped = uneven_axis(200), X.copy()
    gapped[3, 20:40] = gapped[5, :4] = gapped[:, 170] = gapped[0] = np.nan
    bridged = [np.interp(x, x[~np.isnan(row)], row[~np.isnan(row)]) for row in gapped[1:]]
    options = {"candidates": [None], "snv": False, "drift": 0, "cv": LeaveOneOut(), "x": x}
    one, other = BaselineCV(**options).fit(gapped, y), BaselineCV(**options).fit(bridged, y[1:])
    pd.testing.assert_frame_equal(one.results_, other.results_)
    assert_array_equal(np.isnan(BaselineCV().fit_transform(gapped, y)), np.isnan(gapped))


@pytest.mark.parametrize("label", [float, str])
def test_frames_keep_their_labels_and_give_candidates_the_axis(label):
    x = uneven_axis(200)[::-1]
    frame = pd.DataFrame(X, index=np.arange(40) * 2, columns=list(map(label, x)))
    candidates = [make_pipeline(Derivative(0), SharedBaseline(lam=10))]
    options = {"candidates": candidates, "snv": False, "exclude": (450, 470)}
    with warnings.catch_warnings(action="error"), config_context(transform_output="pandas"):
        result = BaselineCV(x="columns", **options).fit_transform(frame, y)
    steps = make_pipeline(Derivative(0, x=x), SharedBaseline(lam=10, x=x, exclude=(450, 470)))
    with warnings.catch_warnings(action="ignore"):
        expected = pd.DataFrame(steps.fit_transform(X), frame.index, frame.columns)
    pd.testing.assert_frame_equal(result, expected)
    assert candidates[0][1].x is None


def test_threads_pickles_and_dask_give_the_same():
    single, reads = X.astype(np.float32), []
    fitted = BaselineCV().fit(single, y)
    expected = fitted.transform(single)
    assert expected.dtype == np.float32
    threaded = BaselineCV(n_jobs=2).fit(da.from_array(single, 9), y)
    pd.testing.assert_frame_equal(threaded.results_, fitted.results_)
    assert_array_equal(threaded.transform(single), expected)
    stored = pickle.dumps(fitted)
    assert b"skbaseline." not in stored
    assert_array_equal(pickle.loads(stored).transform(single), expected)
    pd.testing.assert_frame_equal(pickle.loads(stored).results_, fitted.results_)
    block = dask.delayed(lambda: reads.append(1) or single)()
    lazy = fitted.transform(da.from_delayed(block, X.shape, np.float32).rechunk(((9, 0, 31), 200)))
    fitted.fit(X, X[:, 0])
    assert not reads
    assert_array_equal(lazy.compute(), expected, strict=True)


def test_the_pilot_is_computed_once_and_nobody_complains_of_it(monkeypatch):
    calls, read = [], pilot.learned_baselines
    monkeypatch.setattr(pilot, "learned_baselines", lambda *a: calls.append(1) or read(*a))
    for module in (corrector, doubts):
        monkeypatch.setattr(module, "UNSURE", 0.0)
    with warnings.catch_warnings(action="error"):
        BaselineCV(n_jobs=2).fit(X, y)
        assert len(calls) == 1
        for candidate in (AutoBaseline(), ArPLS(max_iter=2, tol=10)):
            fitted = BaselineCV(candidates=[candidate]).fit(X, y)
            fitted.transform(da.from_array(X, 20)).compute()
    with pytest.warns(skbaseline.UncertainBaselineWarning):
        AutoBaseline().fit(X)


def test_what_many_candidates_say_is_said_once():
    with pytest.warns(UserWarning, match="column index") as caught:
        BaselineCV(exclude=(3, 9)).fit(pd.DataFrame(X, columns=uneven_axis(200)), y)
    assert [warning.filename for warning in caught] == [__file__]


def test_it_warns_if_nothing_predicts():
    with pytest.warns(UserWarning, match="better than its mean"):
        BaselineCV(candidates=FEW).fit(np.ones_like(X), y)


def says(words, chooser, *data):
    with warnings.catch_warnings(record=True, action="always") as caught:
        chooser.fit(*data)
    return any(words in str(warning.message) for warning in caught)


@pytest.mark.parametrize("n_replicates", [1, 6])
def test_luck_is_allowed_for_and_a_modest_model_is_not_luck(n_replicates):
    rng, groups = np.random.default_rng(0), np.arange(40).repeat(n_replicates)
    chooser = BaselineCV(candidates=[None, *(Derivative(k, window=9) for k in (0, 1, 2))])

    def share_of_warnings(signal):
        targets = signal + rng.normal(size=(30, 40))
        return np.mean([says("its mean", chooser, X[groups], t[groups], groups) for t in targets])

    assert share_of_warnings(0) >= 0.85
    assert share_of_warnings(1.5 * zscore(y)) <= 0.1


def test_one_predictable_target_among_several_is_not_luck():
    rng = np.random.default_rng(0)
    Y = np.column_stack([X[:, 0], rng.normal(size=(40, 3))])
    assert not says("its mean", BaselineCV(candidates=FEW), X, Y)


@pytest.mark.parametrize(
    ("levels", "dtype", "task", "warns"),
    [
        ([5, 10, 20, 50], int, "auto", True),
        ([0, 1, 2, 4], "Int64", "auto", True),
        ([20, 21, 22, 23], np.uint8, "auto", True),
        ([5, 10, 20, 50], int, "classification", False),
        ([5, 10, 20, 50], "category", "auto", False),
        ([5, 10, 20, 50], str, "auto", False),
        ([0, 1, 2, 3], int, "auto", False),
        ([1, 2, 3, 4], int, "auto", False),
        ([3, 3, 8, 8], int, "auto", False),
    ],
)
def test_integers_warn_unless_they_are_class_codes(levels, dtype, task, warns):
    target, chooser = pd.Series(levels * 10).astype(dtype), BaselineCV(candidates=[None], task=task)
    assert says('task="regression"', chooser, X, target) == warns
    assert chooser.task_ == "classification"


@pytest.mark.parametrize(("n_groups", "head_start"), [(None, 1.02), (100, 1.04), (7, 1.1)])
def test_the_head_start_of_no_correction_shrinks_with_the_number_of_groups(n_groups, head_start):
    groups = n_groups and np.arange(200) % n_groups
    chooser = BaselineCV(candidates=[FunctionTransformer(), None], snv=False)
    plain, same = chooser.fit(*mixtures(200), groups).results_["score"]
    assert same / plain == pytest.approx(head_start)


def picking(columns):
    return ColumnTransformer([("range", "passthrough", columns)])


def pairs(values):
    return (values[..., ::2] + values[..., 1::2]) / 2


FALLING = uneven_axis(200)[::-1]
TWO_RANGES = np.r_[30:100, 130:190]


@pytest.mark.filterwarnings("ignore:After no candidate", "ignore:The unit of")
@pytest.mark.parametrize("x", [None, FALLING, "columns"], ids=["none", "array", "columns"])
@pytest.mark.parametrize(
    ("step", "same"),
    [
        (picking(slice(30, 190)), lambda values: values[..., 30:190]),
        (picking(TWO_RANGES), lambda values: values[..., TWO_RANGES]),
        (make_pipeline(None, picking(np.arange(200)[::-1])), lambda values: values[..., ::-1]),
        (FunctionTransformer(lambda X: pairs(np.asarray(X))), pairs),
    ],
    ids=["crop", "two ranges", "reverse", "bin"],
)
def test_the_axis_and_exclude_follow_the_columns(x, step, same):
    axis = np.arange(200.0) if x is None else FALLING
    exclude = axis[[[2, 9], [70, 91]]]
    candidate = make_pipeline(Derivative(0, window=3), step, "passthrough", ArPLS(lam=1e4))
    if isinstance(x, str):
        candidate.set_params(derivative="passthrough")
    chooser = BaselineCV(candidates=[candidate], snv=False, x=x, exclude=exclude)
    chooser.fit(pd.DataFrame(X, columns=list(map(str, axis))) if isinstance(x, str) else X, y)
    last, excluded = chooser.best_[0][-1], np.isin(np.arange(200), np.r_[2:10, 70:92])
    assert_array_equal(last.excluded_, same(excluded * 1.0) > 0)
    assert_allclose(last.x_, np.arange(len(last.x_)) if x is None else same(axis))


@pytest.mark.filterwarnings("ignore:After no candidate")
def test_columns_that_cannot_be_followed_get_no_axis_and_no_wrong_exclude():
    def fit(step, **options):
        candidates = [make_pipeline(step, Rubberband())]
        return BaselineCV(candidates=candidates, x=FALLING, **options).fit(X, y).best_[0][-1]

    assert_array_equal(fit(StandardScaler()).x_, FALLING)
    assert fit(PCA(20)).x is None
    with pytest.raises(ValueError, match="exclude cannot be passed on to Rubberband"):
        fit(PCA(20), exclude=(450, 470))


def test_a_changed_parameter_waits_for_a_new_fit():
    fitted = BaselineCV(candidates=[BaselineRatio(Rubberband())], snv=True).fit(X + 99, y)
    with pytest.warns(UserWarning, match="snv has changed"):
        assert_within(fitted.set_params(snv=False).transform(X + 99).std(axis=1), 1, 1e-12)


@pytest.mark.parametrize(
    ("parameters", "arguments", "message"),
    [
        ({}, {"y": None}, "use AutoBaseline"),
        ({}, {"y": y[1:]}, r"40 rows.*\(39,\)"),
        ({}, {"y": np.where(y == y[7], np.nan, y)}, "missing in row 7"),
        ({}, {"y": np.where(y == y[7], np.inf, y)}, "infinity"),
        ({}, {"y": np.ones(40)}, "one value"),
        ({}, {"groups": np.ones(40)}, "one group"),
        ({}, {"groups": [1, 2]}, "groups must"),
        ({"task": "regression"}, {"y": ["a", "b"] * 20}, "must hold numbers"),
        ({"cv": iter([])}, {}, "no split"),
        ({"candidates": [ArPLS]}, {}, "such as ArPLS"),
        ({"candidates": [FunctionTransformer(lambda X: X * np.nan)]}, {}, "NaN, in row 0"),
        *(({name: "wrong"}, {}, f"^{name} must") for name in BaselineCV().get_params()),
    ],
)
def test_bad_input_is_named(parameters, arguments, message):
    chooser = BaselineCV(**parameters)
    with pytest.raises(ValueError, match=message):
        chooser.fit(X, **{"y": y} | arguments)
    with pytest.raises(NotFittedError):
        chooser.transform(X)
