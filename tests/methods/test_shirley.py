import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import erf

from skbaseline import Shirley
from tests.spectra import assert_within, bump, rmse

ENERGY = np.linspace(278, 294, 321)


def doublet(x, step):
    """Two lines, and the exact Shirley background of binding energy `x`."""
    lines = [(100, 284.5, 0.5), (50, 287, 0.6)]
    signal = sum(height * bump(x, at, width) for height, at, width in lines)
    area = sum(h * w * (1 + erf((x - at) / w / 2**0.5)) / 2 for h, at, w in lines)
    return signal, 200 + step * area / sum(h * w for h, _, w in lines)


@pytest.mark.parametrize("is_even", [True, False])
@pytest.mark.parametrize("step", [0, 5, 30, 150])
def test_the_exact_background_is_found_on_either_energy_in_either_order(step, is_even):
    x = ENERGY if is_even else 278 + 16 * np.linspace(0, 1, 321) ** 1.5
    signal, truth = doublet(x, step)
    for axis in (x, 1486.6 - x):
        for order in (slice(None), slice(None, None, -1)):
            result = Shirley(x=axis[order]).fit_transform([(signal + truth)[order]])
            assert_within(result[0], signal[order], 1e-3 * step + 1e-9)


def test_a_noisy_row_solves_shirley_s_differential_equation():
    y = np.random.default_rng(0).normal(sum(doublet(ENERGY, 20)), 1.5)
    first, last = y[:8].mean(), y[-8:].mean()

    def solve(k):
        def slope(x, z):
            return k * (np.interp(x, ENERGY, y) - z)

        return solve_ivp(slope, (278, 294), [first], t_eval=ENERGY, max_step=0.025).y[0]

    expected = solve(brentq(lambda k: solve(k)[-1] - last, 0.05, 0.15, xtol=1e-6))
    assert_within(Shirley(end_points=8).fit([y]).estimate_baseline([y])[0], expected, 0.02)


@pytest.mark.parametrize("step", [20, 60])
def test_noise_gaps_and_large_steps_do_not_make_it_run_away(step):
    signal, truth = doublet(ENERGY, step)
    X = np.random.default_rng(0).normal(signal + truth, 1, (20, 321))
    X[:5, :3] = X[5:10, 40:70] = X[10, -2] = np.nan
    for baseline in Shirley().fit(X).estimate_baseline(X):
        assert rmse(baseline, truth) < 1 + 0.04 * step


def test_a_step_that_makes_the_plain_iteration_run_away_is_still_found():
    x = np.linspace(278, 290.5, 400)
    signal, truth = doublet(x, 300)
    assert_within(Shirley().fit_transform([signal + truth])[0], signal, 0.3)


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)], ids=["rising", "falling"])
@pytest.mark.parametrize(
    "anchor", [(292, 297), 2 * [294.5], [(278, 280), (291, 292), (295, 297), (308, 310)]]
)
def test_each_stretch_between_anchors_has_its_own_step(anchor, order):
    x = np.linspace(278, 310, 641)
    (first, low), (second, high) = doublet(x, 10), doublet(x - 16, 60)
    signal = first + second / 3
    X = np.array([signal + low + high] * 2)
    X[1, 300:306] = np.nan
    result = Shirley(x=x[order], anchor=anchor).fit_transform(X[:, order])
    assert_within(result, (signal + 0 * X)[:, order], 0.1)


@pytest.mark.filterwarnings("error", "ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_a_pickle_with_the_cliffs_of_release_0_3_warns_until_it_is_fitted_again():
    record = pickle.loads((Path(__file__).parents[1] / "pickles/0.3.0/Shirley.pickle").read_bytes())
    stored, X = record["fitted"], record["X"]
    with pytest.warns(UserWarning, match="Fit it again"):
        assert stored.transform(X)[0, 94] < -10
    again = pickle.loads(pickle.dumps(stored.fit(pd.DataFrame(X, columns=stored.x_))))
    assert abs(again.transform(X)[0, 94]) < 1


def test_rows_without_a_peak_stay_between_their_ends():
    X = np.random.default_rng(0).normal(np.outer([0, 9, -9] * 10, np.linspace(0, 1, 200)))
    X[:3] -= 30 * bump(np.arange(200), 90, 9)
    baselines = Shirley().fit(X).estimate_baseline(X)
    assert (np.ptp(baselines, axis=1) <= 1.2 * abs(X[:, :5].mean(1) - X[:, -5:].mean(1))).all()
