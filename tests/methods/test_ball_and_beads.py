import numpy as np
import pytest
from pybaselines import Baseline
from scipy.linalg import toeplitz

from skbaseline import BEADS, RollingBall
from tests.spectra import assert_within, make_spectra, rmse


def baselines(corrector, X):
    return corrector.fit(X).estimate_baseline(X)


def slide(reduce, y, half):
    return np.array([reduce(y[max(0, i - half) : i + half + 1]) for i in range(len(y))])


@pytest.mark.parametrize(("half", "smoothing"), [(1, 0), (12, 0), (12, None), (20, 5)])
def test_the_rolling_ball_matches_its_definition_and_pybaselines(half, smoothing):
    X, _ = make_spectra(2)
    options = {"half_window": half, "smooth_half_window": smoothing}
    actual, reach = baselines(RollingBall(**options), X), half if smoothing is None else smoothing
    slow = [slide(np.mean, slide(max, slide(min, y, half), half), reach) for y in X]
    inside = np.s_[:, reach : 300 - reach]
    assert_within(actual[inside], np.array(slow)[inside], 1e-10)
    assert_within(actual, [Baseline().rolling_ball(y, **options)[0] for y in X], 1e-10)


def dense_beads(y, cutoff, lams, r, eps, passes):
    n = len(y)
    B, low = (toeplitz(np.r_[2, side, np.zeros(n - 2)]) for side in (-1, 1))
    A = B + (1 - np.cos(2 * np.pi * cutoff)) / (1 + np.cos(2 * np.pi * cutoff)) * low
    H, signal = B @ np.linalg.inv(A), y
    for _ in range(passes):
        M = np.diag(lams[0] * (1 + r) / (2 * np.maximum(abs(signal), eps)))
        for order in (1, 2):
            D = np.diff(np.eye(n), order, axis=0)
            M += lams[order] * D.T / (abs(D @ signal) + eps) @ D
        signal = np.linalg.solve(H.T @ H + M, H.T @ H @ y - lams[0] * (1 - r) / 2)
    return y - signal - H @ (y - signal)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_beads_matches_dense_algebra():
    X, _ = make_spectra(1, 150)
    costs = {"lam_0": 0.2, "lam_1": 0.5, "lam_2": 0.3, "asymmetry": 4, "eps_0": 1e-3, "eps_1": 1e-3}
    beads = BEADS(freq_cutoff=0.02, max_iter=8, tol=0, fit_parabola=False, **costs)
    assert_within(
        baselines(beads, X)[0], dense_beads(X[0], 0.02, (0.2, 0.5, 0.3), 4, 1e-3, 8), 1e-6
    )


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(("filter_type", "cost_function"), [(1, 2), (2, 1)])
def test_beads_matches_pybaselines_pass_for_pass(filter_type, cost_function):
    X, _ = make_spectra(1)
    options = {"freq_cutoff": 0.03, "lam_0": 0.5, "lam_1": 2, "lam_2": 1, "tol": 0}
    options |= {"eps_0": 1e-3, "eps_1": 1e-3}
    options |= {"filter_type": filter_type, "cost_function": cost_function}
    expected, report = Baseline().beads(X[0], max_iter=9, **options)
    actual = baselines(BEADS(max_iter=len(report["tol_history"]), **options), X)[0]
    assert_within(actual, expected, 1e-5 * np.ptp(X))


def test_beads_on_a_long_chromatogram_whose_ends_are_not_at_zero():
    X, truth = make_spectra(1, 40_000)
    assert rmse(baselines(BEADS(), X), truth) < 3 * 0.5


def test_beads_keeps_its_cutoff_where_it_averages_points():
    points = np.arange(20_000)
    wave = np.sin(2 * np.pi * 1e-4 * points)  # At half the cutoff, which the filter mostly passes.
    ripple = 0.2 * np.sin(2 * np.pi * 2e-3 * points)
    beads = BEADS(freq_cutoff=2e-4, lam_0=1e3, asymmetry=1, fit_parabola=False)
    passed = 1 / (1 + (np.array([1e-4, 2e-3]) / 2e-4) ** 2)
    inside = slice(4000, -4000)
    expected = passed @ [wave, ripple]
    assert_within(baselines(beads, [wave + ripple])[0, inside], expected[inside], 0.02)


@pytest.mark.parametrize(("cutoff", "tolerance"), [(0.02, 1e-10), (0.002, 1e-8)])
def test_beads_does_not_amplify_rounding(cutoff, tolerance):
    X, _ = make_spectra(5, 1000)
    beads, nudged = BEADS(freq_cutoff=cutoff, lam_0=0.05), np.nextafter(X, np.inf)
    assert_within(baselines(beads, nudged), baselines(beads, X), tolerance * np.ptp(X))
