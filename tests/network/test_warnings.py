"""A warning speaks of what may be lost, once, and names a step that works."""

import re
import warnings

import numpy as np
import pytest
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from benchmarks.measured import glow_curves, load
from skbaseline import (
    SNIP,
    ArPLS,
    AutoBaseline,
    BaselineRatio,
    ModPoly,
    RegionBaseline,
    SharedBaseline,
    UncertainBaselineWarning,
    remove_baseline,
)
from skbaseline._core.running import chunks
from skbaseline.evaluation import compare_pls
from tests.spectra import bump, crowded_range, make_spectra, on_scattering

pytestmark = pytest.mark.filterwarnings("error")

T = np.linspace(0, 1, 600)
X, _ = make_spectra(20, 600)
KEPT, _ = on_scattering(6)
MIXED = np.vstack([X[:4], crowded_range(3), X[4:12]])


def warnings_of(call, *arguments):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call(*arguments)
    assert all(warning.category is UncertainBaselineWarning for warning in caught)
    assert all(warning.filename == __file__ for warning in caught)
    return [str(warning.message) for warning in caught]


def width_named(message):
    return float(re.search(r"give peak_width=([\d.e+-]*\d)", message)[1])


@pytest.mark.parametrize("cls", [AutoBaseline, BaselineRatio, ArPLS, SharedBaseline])
def test_a_kept_hump_draws_no_warning(cls):
    cls().fit_transform(KEPT + 1)
    cls().fit(KEPT + 1).transform(KEPT + 1)


def test_but_it_is_recorded():
    fitted = AutoBaseline().fit(KEPT)
    assert fitted.kept_[186]  # The top of the band.
    assert not fitted.kept_[500:].any()
    assert fitted.decompose(KEPT).doubtful.mean() > 0.5


@pytest.mark.parametrize(
    "call",
    [
        lambda x: AutoBaseline(x=x).fit(MIXED).transform(MIXED),
        lambda x: AutoBaseline(x=x, n_jobs=2).fit_transform(MIXED),
        lambda x: BaselineRatio(AutoBaseline(x=x)).fit_transform(MIXED + 1),
        lambda x: remove_baseline(MIXED, "auto", x=x),
    ],
)
def test_fit_speaks_once_and_says_how_many_rows_and_where(call):
    (message,) = warnings_of(call, 1600 - 600 * T)
    places = re.search(r"[123] of 15 sampled rows, most of all at x = (.*), and may", message)
    assert all(1000 <= float(place) <= 1600 for place in re.findall(r"[\d.]+", places[1]))


def test_the_width_that_it_names_leaves_no_row_doubtful():
    (message,) = warnings_of(AutoBaseline().fit, MIXED)
    settled = AutoBaseline(peak_width=width_named(message)).fit(MIXED)
    assert not settled.decompose(MIXED).doubtful.any()


def test_a_stated_width_is_not_questioned():
    assert warnings_of(AutoBaseline(peak_width="each").fit_transform, crowded_range(6))
    for width in (5, 40, 300):
        AutoBaseline(peak_width=width).fit_transform(crowded_range(6))


@pytest.mark.parametrize("corrector", [AutoBaseline(), BaselineRatio()], ids=repr)
def test_with_y_nothing_is_said_of_the_training_rows_or_their_like(corrector):
    y = np.arange(len(MIXED))
    corrector.fit_transform(MIXED + 1, y)
    corrector.fit(MIXED + 1, y).transform(np.random.default_rng(1).normal(MIXED + 1, 0.002))


@pytest.mark.parametrize("y", [None, np.arange(20)], ids=["no y", "y"])
@pytest.mark.parametrize("steady", [True, False])
def test_transform_warns_once_of_rows_that_are_doubtful_in_a_new_way(y, steady, monkeypatch):
    fitted = AutoBaseline(steady=steady).fit(X, y)
    count = fitted.decompose(MIXED).doubtful.sum()
    monkeypatch.setattr(chunks, "split_rows", lambda *_: [slice(0, 5), slice(5, 15)])
    (message,) = warnings_of(fitted.transform, MIXED)
    assert f"{count} of 15 rows" in message
    assert 0 < count <= 3


def test_doubt_of_one_kind_does_not_excuse_another():
    fitted = AutoBaseline(peak_width="each").fit(crowded_range(6), np.arange(6))
    assert fitted.decompose(KEPT).doubtful.any()
    assert warnings_of(fitted.transform, KEPT)


def test_a_doubtful_row_outside_the_sample_is_not_overlooked():
    class Small(AutoBaseline):
        _sample_rows = 2

    rows = np.vstack([X, crowded_range(1)])
    assert 20 not in Small().fit(rows).sample_indices_
    (message,) = warnings_of(Small().fit_transform, rows)
    assert "1 of 21 rows" in message


@pytest.mark.parametrize("cls", [ArPLS, SNIP, SharedBaseline, RegionBaseline])
def test_a_published_method_passes_on_no_doubt_of_the_network(cls):
    assert warnings_of(AutoBaseline().fit, MIXED)
    cls().fit_transform(MIXED)


def test_it_speaks_if_it_erases_a_clear_peak_and_the_step_works():
    class Loose(ArPLS):
        _candidates = {"lam": [1, 3]}  # noqa: RUF012

    band = bump(T, 0.5, 0.03)
    rows = np.random.default_rng(0).normal(T + band, 0.01, (4, 600))
    (message,) = warnings_of(Loose().fit, rows)
    low, high = map(float, re.search(r"erasing a peak at x = (\d+) to (\d+)", message).groups())
    assert 230 < low < 300 < high < 370
    assert "Use AutoBaseline" in message
    assert AutoBaseline().fit_transform(rows)[:, 300].min() > 0.9
    Loose().fit(rows, np.arange(4))


def test_and_not_if_it_only_leaves_background():
    class Stiff(ArPLS):
        _candidates = {"lam": [1e12, 1e13]}  # noqa: RUF012

    rows = X + 300 * bump(T, 0.5, 0.2)
    assert np.median(Stiff().fit_transform(rows)) > 20
    ModPoly().fit_transform(rows)


def test_a_model_fitted_on_raman_spectra_warns_on_glow_curves(data_dir):
    curves, raman = glow_curves()[0], load("raman_bioprocess_785")
    fitted = AutoBaseline().fit(raman["X"][:, : curves.shape[1]], raman["y"])
    assert warnings_of(fitted.transform, curves)


def test_a_band_that_the_chosen_width_still_halves_draws_a_warning(data_dir):
    curve, reheat = (rows[[11]] for rows in glow_curves())
    fitted = AutoBaseline()
    (message,) = warnings_of(fitted.fit, curve)
    assert "may have erased bands" in message
    assert fitted.kept_.any()
    assert fitted.transform(curve).sum() < (curve - reheat).sum() / 2


@pytest.mark.parametrize(
    "name", ["raman_bioprocess_785", "raman_algae_renishaw", "more/ir_soil_yamsys", "more/nir_soil"]
)
def test_measured_sets_are_silent_or_get_a_width_that_works(name, data_dir):
    data = load(name)
    for message in warnings_of(AutoBaseline(x=data["x"]).fit, data["X"]):
        settled = AutoBaseline(x=data["x"], peak_width=width_named(message)).fit(data["X"])
        assert settled.decompose(data["X"]).doubtful.mean() < 0.05


@pytest.mark.parametrize("corrector", [AutoBaseline(), ArPLS()], ids=repr)
def test_model_selection_on_measured_sets_is_silent(corrector, data_dir):
    pytest.importorskip("chemotools")
    from benchmarks.calibration import quantities

    for _, data in quantities():
        model = make_pipeline(corrector, PLSRegression(scale=False))
        GridSearchCV(model, {"plsregression__n_components": [3]}, cv=3).fit(data.X, data.y)
        compare_pls(corrector, data.X, data.y, cv=2, drift="auto")
