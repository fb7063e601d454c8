"""compare_pls against scikit-learn's own cross-validation of one pipeline at a time."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.compose import make_column_transformer
from sklearn.cross_decomposition import PLSRegression
from sklearn.feature_selection import SelectKBest, f_regression
from sklearn.metrics import r2_score
from sklearn.model_selection import (
    GroupKFold,
    KFold,
    LeaveOneGroupOut,
    LeaveOneOut,
    ShuffleSplit,
    cross_val_predict,
    cross_val_score,
)
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, Normalizer, StandardScaler

from skbaseline import ArPLS, AsLS, BaselineCV, Psalsa
from skbaseline._calibration import baseline_cv
from skbaseline.datasets import make_mixtures
from skbaseline.evaluation import compare_pls

MIXTURES = make_mixtures(n_features=300, random_state=0)
X, y, Y = MIXTURES.X[::5], MIXTURES.y[::5], MIXTURES.Y[::5]
GROUPS = np.arange(len(X)) % 4
X_WITH_GAP = np.where(np.arange(X.size).reshape(X.shape) == 305, np.nan, X)


def slow_scores(corrector, X, y, n_components, cv, groups=None, scale=False):
    model = make_pipeline(corrector, PLSRegression(n_components, scale=scale))
    held_out = cross_val_predict(model, X, y, cv=cv, groups=groups)
    r2 = r2_score(y, model.fit(X, y).predict(X), multioutput="raw_values")
    press = np.sum((y - held_out) ** 2, axis=0)
    q2 = 1 - press / np.sum((y - y.mean(axis=0)) ** 2, axis=0)
    return np.column_stack([r2, q2, np.sqrt(press / len(y))])


@pytest.mark.parametrize(
    "corrector",
    [
        ArPLS(lam=1e4),
        ArPLS(),
        Psalsa(lam=1e4),
        make_pipeline(AsLS(lam=1e4), StandardScaler()),
        SelectKBest(f_regression, k=20),
    ],
    ids=["fixed", "auto lam", "auto k", "pipeline", "supervised"],
)
def test_scores_equal_those_of_a_cross_validated_pipeline(corrector):
    results = compare_pls({"ours": corrector}, X, y, n_components=3, cv=4)
    for n in (1, 3):
        assert_allclose(results.loc[[("ours", n)]], slow_scores(corrector, X, y, n, KFold(4)))


@pytest.mark.parametrize(
    ("cv", "groups", "meaning"),
    [
        (None, None, LeaveOneOut()),
        (None, GROUPS, LeaveOneGroupOut()),
        (2, GROUPS, GroupKFold(2)),
        (GroupKFold(3), GROUPS, GroupKFold(3)),
        (KFold(3).split(X), None, KFold(3)),
    ],
)
def test_the_meaning_of_cv_and_groups(cv, groups, meaning):
    results = compare_pls(Normalizer(), X, y, n_components=2, cv=cv, groups=groups)
    expected = [slow_scores(step, X, y, 2, meaning, groups) for step in (None, Normalizer())]
    assert_allclose(results.xs(2, level="n_components"), np.vstack(expected))


def test_overlapping_random_folds_are_pooled_and_shared_by_all_correctors():
    def splitter():
        return ShuffleSplit(6, test_size=5, random_state=np.random.RandomState(0))

    results = compare_pls({"same": FunctionTransformer()}, X, y, n_components=1, cv=splitter())
    pls = PLSRegression(1, scale=False)
    squares = -cross_val_score(pls, X, y, cv=splitter(), scoring="neg_mean_squared_error")
    assert_allclose(results["rmsecv"], np.sqrt(squares.mean()))


@pytest.mark.parametrize("scale", [False, True])
def test_several_targets(scale):
    targets = pd.DataFrame(Y, columns=MIXTURES.target_names)
    results = compare_pls(Normalizer(), X, targets, n_components=4, cv=3, scale=scale)
    assert results.index.names == ["target", "corrector", "n_components"]
    found = results.xs(("Normalizer", 3), level=["corrector", "n_components"])
    assert found.index.tolist() == MIXTURES.target_names
    assert_allclose(found, slow_scores(Normalizer(), X, Y, 3, KFold(3), scale=scale))


def test_selecting_columns_by_a_random_target_predicts_nothing():
    rng = np.random.default_rng(0)
    noise, target = rng.normal(size=(40, 2000)), rng.normal(size=40)
    results = compare_pls(SelectKBest(f_regression), noise, target, n_components=1, cv=5)
    r2, q2, _ = results.loc[("SelectKBest", 1)]
    assert r2 > 0.6
    assert q2 < 0.3


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_column_labels_reach_the_corrector(library):
    labelled = dict(zip(map(str, MIXTURES.x), X.T, strict=True))
    frame = pytest.importorskip(library).DataFrame(labelled)

    def correctors(x):
        corrector = ArPLS(lam=1e4, x=x, exclude=[(2800, 3000)])
        return {"bare": corrector, "piped": make_pipeline(corrector, Normalizer())}

    expected = compare_pls(correctors(MIXTURES.x), X, y, cv=3)
    pd.testing.assert_frame_equal(compare_pls(correctors("columns"), frame, y, cv=3), expected)


def test_a_corrector_that_works_in_place_harms_neither_the_input_nor_the_others():
    spectra = X.copy()
    results = compare_pls([StandardScaler(copy=False), Normalizer()], spectra, y, cv=3)
    assert_array_equal(spectra, X)
    assert_allclose(results.loc["Normalizer"], compare_pls(Normalizer(), X, y, cv=3).iloc[5:])


def test_correctors_are_named_in_the_order_given():
    correctors = [
        make_pipeline(ArPLS(lam=1e4), Normalizer()),
        Normalizer("max"),
        Normalizer("l1"),
        AsLS(lam=1e4),
    ]
    table = compare_pls(correctors, X, y, n_components=2, cv=2)["rmsecv"].unstack()
    assert table.index.tolist() == [
        "uncorrected",
        "ArPLS + Normalizer",
        "Normalizer(norm='max')",
        "Normalizer(norm='l1')",
        "AsLS",
    ]


def test_the_progress_bar_counts_models(capsys):
    compare_pls(Normalizer(), X, y, cv=3, progress=True)
    assert "8/8" in capsys.readouterr().err


@pytest.mark.parametrize(
    "wrap",
    [
        lambda chooser: chooser,
        lambda chooser: make_pipeline(Normalizer(), chooser),
        lambda chooser: make_column_transformer((chooser, slice(0, 300))),
        lambda chooser: BaselineCV(candidates=[chooser]),
    ],
    ids=["bare", "pipeline", "cloned again", "candidate"],
)
@pytest.mark.filterwarnings("ignore:After no candidate")
def test_a_baseline_cv_within_shows_no_bar_of_its_own(monkeypatch, wrap):
    bars = []
    monkeypatch.setattr(baseline_cv, "progress", lambda work, **_: bars.append(1) or work)
    corrector = wrap(BaselineCV(candidates=["passthrough"]))
    compare_pls(corrector, X, y, n_components=1, cv=2)
    assert not bars
    corrector.fit(X, y)
    assert bars


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"correctors": "arpls"}, TypeError, "transformer like ArPLS.*'arpls'"),
        ({"correctors": [ArPLS]}, TypeError, "transformer like ArPLS"),
        ({"correctors": {"uncorrected": ArPLS()}}, ValueError, "'uncorrected' is taken"),
        ({"X": X_WITH_GAP}, ValueError, "X holds nan in row 1, column 5"),
        (
            {"correctors": {"gaps": FunctionTransformer(lambda X: X * np.nan)}},
            ValueError,
            "output of gaps holds nan",
        ),
        ({"y": y[1:]}, ValueError, "y must hold a target for each of 19 rows"),
        ({"y": np.ones(19)}, ValueError, "same value in every row"),
        ({"groups": [1, 2]}, ValueError, "groups must hold one value for each of 19 rows"),
        ({"n_components": 0}, ValueError, "n_components"),
        ({"n_components": 18}, ValueError, "18 rows and 300 columns, allows at most 17"),
        ({"correctors": SelectKBest(f_regression, k=2)}, ValueError, "2 columns, allows at most 2"),
        ({"cv": iter([])}, ValueError, "cv gave no splits"),
    ],
)
def test_bad_input_names_its_cause(change, error, message):
    with pytest.raises(error, match=message):
        compare_pls(**{"correctors": [], "X": X, "y": y} | change)


def test_measured_replicates_split_by_group(data_dir):
    with np.load(data_dir / "raman_bioprocess_785.npz") as data:
        spectra, glucose, groups = data["X"].astype(float), data["y"], data["groups"]
    results = compare_pls(ArPLS(lam=1e5), spectra, glucose, cv=3, groups=groups)
    expected = slow_scores(ArPLS(lam=1e5), spectra, glucose.astype(float), 5, GroupKFold(3), groups)
    assert_allclose(results.loc[[("ArPLS", 5)]], expected)
