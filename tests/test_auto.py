import numpy as np
import pytest
from scipy.special import expit

from skbaseline import ATEB, SNIP, AirPLS, ArPLS, AsLS, Psalsa, WhittakerSmoother
from skbaseline._core import chunks as _chunks
from tests import reference
from tests.spectra import TRANSFORMERS, bump, make_spectra, rmse, uneven_axis

LAMS = np.logspace(1, 11, 21)


@pytest.mark.parametrize("n_rows", [1, 8])
@pytest.mark.parametrize("n_points", [300, 5000])
@pytest.mark.parametrize(
    ("cls", "name", "grid", "worst"),
    [
        (ArPLS, "lam", LAMS, 1.5),
        (AsLS, "lam", LAMS, 2.5),
        (AirPLS, "lam", LAMS, 2.5),
        (Psalsa, "lam", LAMS, 2.5),
        (ATEB, "alpha", 1 - np.logspace(-3, -0.5, 11), 2.5),
        (SNIP, "max_half_window", 2 ** np.arange(1, 10), 2.5),
    ],
)
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_close_to_the_best_in_hindsight(cls, name, grid, worst, n_points, n_rows):
    X, truth = make_spectra(n_rows, n_points)

    def error(**parameters):
        return rmse(cls(**parameters).fit(X).estimate_baseline(X), truth)

    assert error() <= worst * min(error(**{name: value}) for value in grid)


@pytest.mark.parametrize("cls", [ArPLS, AsLS, AirPLS, Psalsa, ATEB])
def test_fluorescence_behind_a_filter_edge_is_removed(cls):
    t = np.linspace(0, 1, 2000)
    background = 100 * (0.2 + 0.8 * expit((t - 0.025) / 0.004)) * np.exp(-3 * t)
    y = background + 20 * bump(t, 0.5, 0.002) + np.random.default_rng(0).normal(0, 0.2, t.size)
    assert rmse(cls().fit([y]).estimate_baseline([y])[0, 400:], background[400:]) < 1


@pytest.mark.xfail(strict=True, reason="A known limit: it stops with the overlap half taken out")
@pytest.mark.parametrize("seed", range(3))
def test_broad_bands_are_not_taken_for_background(seed):
    t = np.linspace(0, 1, 1000)
    bands = bump(t, 0.3, 0.035) + 0.6 * bump(t, 0.42, 0.03) + 0.8 * bump(t, 0.75, 0.025)
    X = bands + 0.25 * np.sin(6 * t) + np.random.default_rng(seed).normal(0, 0.01, (4, 1000))
    assert rmse(ArPLS().fit_transform(X), bands) < 0.05


@pytest.mark.parametrize("cls", TRANSFORMERS)
def test_the_search_is_kept_and_its_choice_can_be_pinned(cls):
    X, _ = make_spectra()
    fitted = cls().fit(X)
    names = {name for name, value in cls().get_params().items() if value == "auto"}
    assert set(fitted.auto_search_) == names
    chosen = {name: getattr(fitted, f"{name}_") for name in names}
    for name, search in fitted.auto_search_.items():
        score = search["scores"][search["candidates"] == chosen[name]]
        assert score == pytest.approx(search["scores"].min())
    pinned = cls(**chosen).fit(X)
    assert pinned.auto_search_ == {}
    np.testing.assert_array_equal(pinned.transform(X), fitted.transform(X))


def test_rows_outside_the_sample_change_nothing():
    X, _ = make_spectra(40)
    fitted = Psalsa().fit(X)
    background = np.vstack([np.zeros((50, 300)), np.full((50, 300), np.nan)])
    many = np.vstack([background] * (2 * _chunks._POINTS_PER_CHUNK // background.size) + [X])
    for other in (X[fitted.sample_indices_], many):
        again = Psalsa().fit(other)
        assert (again.lam_, again.k_) == (fitted.lam_, fitted.k_)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_smoother_maximises_the_restricted_likelihood(order):
    x = uneven_axis(120)
    y = np.sin(x / 15) + np.random.default_rng(0).normal(0, 0.2, 120)
    y[40:50] = np.nan
    search = WhittakerSmoother(diff_order=order, x=x).fit([y]).auto_search_["lam"]
    w, known, D = np.isfinite(y) * 1.0, np.nan_to_num(y), reference.difference_matrix(x, order)

    def deviance(lam):
        z = reference.whittaker(y, w, lam, order, x)
        cost = w @ (known - z) ** 2 + lam * np.sum((D @ z) ** 2)
        log_det = np.linalg.slogdet(np.diag(w) + lam * D.T @ D)[1]
        return np.log(cost) + (log_det - len(D) * np.log(lam)) / (w.sum() - order)

    moderate = search["candidates"] < 1e6  # Where the dense reference is accurate.
    expected = [deviance(lam) for lam in search["candidates"][moderate]]
    assert np.ptp(np.log(search["scores"][moderate]) - expected) < 1e-6
