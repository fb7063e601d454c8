import re
import warnings

import numpy as np
import pytest
from scipy.special import expit

from skbaseline import ATEB, SNIP, AirPLS, ArPLS, AsLS, Psalsa, WhittakerSmoother
from skbaseline._core.running import chunks as _chunks
from skbaseline.datasets import make_mixtures, make_tablets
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
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning", "ignore:No k lets")
def test_close_to_the_best_in_hindsight(cls, name, grid, worst, n_points, n_rows):
    X, truth = make_spectra(n_rows, n_points)

    def error(**parameters):
        return rmse(cls(**parameters).fit(X).estimate_baseline(X), truth)

    assert error() <= worst * min(error(**{name: value}) for value in grid)


@pytest.mark.filterwarnings("ignore:No .* lets")  # One stiffness cannot follow the edge itself.
@pytest.mark.parametrize("cls", [ArPLS, AsLS, AirPLS, Psalsa, ATEB])
def test_fluorescence_behind_a_filter_edge_is_removed(cls):
    t = np.linspace(0, 1, 2000)
    background = 100 * (0.2 + 0.8 * expit((t - 0.025) / 0.004)) * np.exp(-3 * t)
    y = background + 20 * bump(t, 0.5, 0.002) + np.random.default_rng(0).normal(0, 0.2, t.size)
    assert rmse(cls().fit([y]).estimate_baseline([y])[0, 400:], background[400:]) < 1


@pytest.mark.parametrize("seed", range(3))
def test_broad_bands_are_not_taken_for_background(seed):
    t = np.linspace(0, 1, 1000)
    bands = bump(t, 0.3, 0.035) + 0.6 * bump(t, 0.42, 0.03) + 0.8 * bump(t, 0.75, 0.025)
    X = bands + 0.25 * np.sin(6 * t) + np.random.default_rng(seed).normal(0, 0.01, (4, 1000))
    assert rmse(ArPLS().fit_transform(X), bands) < 0.05


SHIFT = np.linspace(3200, 200, 1200)
TOPS = [100, 550, 640, 700, 880, 1070]
HEIGHTS = np.array([700, 400, 350, 250, 900, 500])
BANDS = HEIGHTS @ bump(np.arange(1200), np.c_[TOPS], np.c_[[9, 6, 6, 7, 2, 3]])


def raman(background=None):
    background = 800 + 500 * bump(SHIFT, 1400, 700) if background is None else background
    return np.random.default_rng(0).normal(background + BANDS, 5, (6, 1200))


def places_named(caught):
    (warning,) = caught
    message = str(warning.message)
    assert "exclude" in message
    assert "AutoBaseline" in message
    assert warning.filename == __file__
    return np.array(re.findall(r"([\d.]+) to ([\d.]*\d)", message), float)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("cls", [ArPLS, AsLS, AirPLS, Psalsa, ATEB, SNIP])
def test_ordinary_spectra_keep_their_bands_and_draw_no_warning(cls):
    corrected = cls(x=SHIFT).fit_transform(raman())
    assert abs(corrected.mean(axis=0) - BANDS).max() < 0.25 * HEIGHTS.min()


@pytest.mark.filterwarnings("ignore:No .* lets")
@pytest.mark.parametrize("cls", [ArPLS, AsLS, AirPLS, Psalsa])
def test_a_steep_tail_does_not_cost_the_bands(cls):
    X = raman(300 + 20_000 * np.exp((200 - SHIFT) / 120))
    assert (cls().fit_transform(X).mean(axis=0)[TOPS] / HEIGHTS).min() > 0.5


def test_narrow_lines_of_both_signs_are_bridged():
    t = np.linspace(0, 1, 8192)
    signal = sum((-1) ** k * 3000 / (1 + ((t - k / 7) / 2e-4) ** 2) for k in range(1, 7))
    y = np.random.default_rng(0).normal(20 * np.sin(5 * t) + signal, 10)
    assert abs(ArPLS().fit_transform([y]) - signal).max() < 300


@pytest.mark.parametrize("cls", [AsLS, AirPLS, SNIP])
@pytest.mark.parametrize("dead", [[300], [300, 950], range(1150, 1200)], ids=str)
def test_zeros_that_no_value_copes_with_are_placed_and_the_remedy_works(cls, dead):
    X, dead = raman(), list(dead)
    X[:, dead] = 0
    with pytest.warns(UserWarning, match="No .* lets") as caught:
        corrected = cls(x=SHIFT).fit_transform(X)
    assert (corrected.mean(axis=0)[TOPS] / HEIGHTS).min() > 0.5
    low, high = places_named(caught).T
    assert all(((low - 60 <= at) & (at <= high + 60)).any() for at in SHIFT[dead])

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        mended = cls(x=SHIFT, exclude=[(at, at) for at in SHIFT[dead]]).fit_transform(X)
    assert abs(np.delete(mended.mean(axis=0) - BANDS, dead)).max() < 0.25 * HEIGHTS.min()


def test_a_method_that_sinks_into_a_negative_peak_says_where():
    X = raman() - 2 * BANDS * (SHIFT > 2500)
    with pytest.warns(UserWarning, match="No lam lets AsLS") as caught:
        AsLS(x=SHIFT).fit(X)
    ((low, high),) = places_named(caught)
    assert 2500 < low < SHIFT[TOPS[0]] < high


@pytest.mark.parametrize("cls", TRANSFORMERS)
def test_the_search_is_kept_and_its_choice_can_be_pinned(cls):
    X, _ = make_spectra()
    fitted = cls().fit(X)
    names = {name for name, value in cls().get_params().items() if value == "auto"} - {"steady"}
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


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("make", [make_mixtures, make_tablets])
def test_no_row_outside_the_sample_loses_hold_of_its_hump(make, seed):
    data = make(random_state=seed)
    misses = ArPLS().fit(data.X).estimate_baseline(data.X) - data.baseline
    assert abs(misses).max() < 0.05 * data.X.max()
