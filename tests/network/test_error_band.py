"""The error band and the doubt."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import gaussian_filter1d
from scipy.signal import savgol_filter

from benchmarks.measured import MEASURED
from skbaseline import (
    ArPLS,
    AutoBaseline,
    Decomposition,
    UncertainBaselineWarning,
)
from skbaseline._network import reported_error_band as reported_band
from skbaseline.base import BaselineCorrector
from tests.spectra import bump, crowded_range, make_spectra, on_scattering, uneven_axis

pytestmark = pytest.mark.filterwarnings("error::skbaseline.UncertainBaselineWarning")

X, TRUTH = make_spectra(20, 600)
T = np.linspace(0, 1, 600)


def decompose(X, **parameters):
    with warnings.catch_warnings(action="ignore", category=UncertainBaselineWarning):
        return AutoBaseline(**parameters).fit(X).decompose(X)


def test_the_band_holds_the_truth_and_is_not_much_wider_than_it_must_be():
    parts = decompose(X)
    assert ((parts.lower < parts.baseline) & (parts.baseline < parts.upper)).all()
    assert ((parts.lower < TRUTH) & (parts.upper > TRUTH)).mean() > 0.85
    assert np.mean(parts.upper - parts.lower) / 2 < 0.5  # The noise of one point.


def test_the_band_holds_most_of_the_truth_of_measured_spectra(data_dir):
    families = [make() for make in MEASURED.values()]
    parts = [decompose(X, peak_width="each") for X, _ in families]
    inside = [(p.lower < z) & (z < p.upper) for p, (_, z) in zip(parts, families, strict=True)]
    assert np.mean([share.mean() for share in inside]) > 0.8


def test_the_band_is_widened_beyond_what_simulated_spectra_need(monkeypatch):
    # Lorentzians on a slightly raised floor, as in measured spectra, where it is hardly in view.
    rng = np.random.default_rng(0)
    centres = rng.uniform(0.05, 0.95, (20, 8, 1))
    signal = (1 / (1 + ((T - centres) / 0.006) ** 2)).sum(axis=1) + 0.01
    rows = rng.normal(signal + T, 0.002)

    def share_inside():
        parts = decompose(rows)
        return ((parts.lower < T) & (parts.upper > T)).mean()

    widened = share_inside()
    monkeypatch.setattr(reported_band, "_WIDENING", 1.0)
    assert widened > share_inside() + 0.2


def test_the_band_is_narrow_on_bare_baseline():
    signal = 0.5 * bump(T, 0.3, 0.04) + bump(T, 0.5, 0.06)
    parts = decompose(np.random.default_rng(0).normal([1.5 / (1 + 5 * T / 3) ** 3 + signal], 0.003))
    widths = (parts.upper - parts.lower)[0]
    assert widths[signal < 0.01].max() < widths[signal > 0.5].mean()


@pytest.mark.parametrize("peak_width", [None, "each", 200])
def test_the_upper_edge_stays_under_the_spectrum(peak_width):
    rows = crowded_range(8)
    assert (decompose(rows, peak_width=peak_width).upper - rows).max() < 0.03 * np.ptp(rows)


def test_the_band_is_smooth():
    parts = decompose(X)
    widths = parts.upper - parts.lower
    assert abs(np.diff(widths, 2) / widths[:, 1:-1]).max() < 0.02


@pytest.mark.parametrize("n_points", [600, 5000])
def test_the_doubt_is_the_half_width_over_the_signal(n_points):
    X, _ = make_spectra(3, n_points)
    X[1, 100:150] = np.nan
    parts = decompose(X)
    half_widths = np.where(np.isnan(X), np.nan, parts.upper - parts.lower) / 2
    squares = np.nanmean([half_widths**2, parts.corrected**2], axis=2)
    assert_allclose(parts.doubt, np.sqrt(squares[0] / squares[1]))


def test_the_band_widens_over_a_gap_and_beyond_the_data_and_closes_at_an_anchor():
    def widths(X, **parameters):
        parts = decompose(X, **parameters)
        return np.median(parts.upper - parts.lower, axis=0)

    holed = np.where((abs(T - 0.4) < 0.1) | (T > 0.9), np.nan, X)
    assert (widths(holed) > 1.5 * widths(X))[[240, -1]].all()
    assert_array_equal(widths(X, exclude=[(180, 299), (540, 599)]), widths(holed))
    guess = crowded_range(5)
    assert widths(guess, anchor=(280, 320))[300] < 0.1 * widths(guess)[300]


@pytest.mark.parametrize("factor", [1e-200, 7, 1e200])
def test_the_band_follows_sign_scale_and_column_order(factor):
    x, order = uneven_axis(600), np.random.default_rng(0).permutation(600)
    plain = decompose(X[:3], x=x)
    turned = decompose(-factor * X[:3, order], x=x[order], peaks="negative")
    assert_allclose(turned.lower / factor, -plain.upper[:, order], atol=1e-6)
    assert_allclose(turned.upper / factor, -plain.lower[:, order], atol=1e-6)
    assert_allclose(turned.doubt, plain.doubt, rtol=1e-5)


def test_the_band_depends_on_its_row_alone():
    fitted = AutoBaseline(n_jobs=2).fit(X)
    together, alone = fitted.decompose(X), fitted.decompose(X[13:14])
    for name in ("lower", "upper", "doubt"):
        assert_array_equal(getattr(together, name)[13:14], getattr(alone, name))


def test_flat_and_empty_rows_and_single_precision():
    parts = decompose(np.array([X[0], 0 * T + 4, np.nan * T], np.float32))
    assert parts.lower.dtype == parts.upper.dtype == np.float32
    assert_array_equal([parts.lower[1:, 0], parts.upper[1:, 0]], [[4, np.nan]] * 2)
    assert_array_equal(parts.doubt[1:], [0, np.nan])


def test_there_is_no_band_from_other_methods_weights_or_baselines():
    class Lowered(AutoBaseline):
        def _baselines(self, spectra):
            return super()._baselines(spectra) - 1

    class Bare(AutoBaseline):
        _has_error_band = False

    for corrector in (ArPLS(), AutoBaseline(network="2026-12"), Bare(), Lowered()):
        parts = corrector.fit(X).decompose(X)
        assert parts.lower is parts.upper is parts.doubt is None
    assert_allclose(parts.baseline, decompose(X).baseline - 1)
    assert Decomposition(1, 2, 3, 4, 5).doubt is None


@pytest.mark.parametrize("hook", ["_baselines", "_baselines_with_band"])
@pytest.mark.parametrize("rows", [X, on_scattering(6)[0]], ids=["each", "wide"])
def test_a_hook_that_only_calls_its_parent_keeps_the_error_band(hook, rows):
    def passing_on(self, *arguments):
        return getattr(super(Plain, self), hook)(*arguments)

    Plain = type("Plain", (AutoBaseline,), {hook: passing_on})
    rows = np.vstack([rows, 0 * T + 3])
    parts, expected = Plain().fit(rows).decompose(rows), decompose(rows)
    for name in ("baseline", "lower", "upper", "doubt", "doubtful"):
        assert_array_equal(getattr(parts, name), getattr(expected, name))
    assert_array_equal(Plain().fit_transform(rows), expected.corrected)


def test_a_method_of_ones_own_can_give_a_band():
    class Lowest(BaselineCorrector):
        _has_error_band = True

        def _baselines(self, spectra):
            return 0 * spectra + spectra.min(axis=1, keepdims=True)

        def _baselines_with_band(self, spectra, points):
            ones = np.ones_like(spectra[:, points])
            return self._baselines(spectra), [ones, 5 * ones]

    rows = [[2] * 20 + [3, 5, 6, 6, 5, 3] + [2] * 20]
    parts = Lowest(anchor=(0, 0)).fit(rows).decompose(rows)
    assert_array_equal([parts.lower[0, :2], parts.upper[0, :2]], [[2, 1], [2, 7]])
    with pytest.warns(UncertainBaselineWarning, match="Lowest is unsure"):
        Lowest().fit_transform(rows)


def test_the_remedies_settle_the_doubt():
    rows = crowded_range(3)
    for remedy in ({"peak_width": 10}, {"anchor": [(0, 280), (320, 599)]}):
        assert decompose(rows, **remedy).doubtful.sum() == 0 < decompose(rows).doubtful.sum()


@pytest.mark.parametrize("noise", [0, 1e-4, 0.01, 1])
@pytest.mark.parametrize("n_points", [50, 1000, 10_000])
def test_an_empty_row_is_no_cause(noise, n_points):
    t = np.linspace(0, 1, n_points)
    empty = np.array([0 * t, t, np.exp(-3 * t), 5 + (t - 0.3) ** 2] * 3)
    corrected = AutoBaseline().fit_transform(np.random.default_rng(0).normal(empty, noise))
    assert corrected.std() < 1.2 * noise + 0.01


@pytest.mark.parametrize(
    "smooth",
    [
        lambda X: savgol_filter(X, 11, 3),
        lambda X: savgol_filter(X, 21, 2),
        lambda X: gaussian_filter1d(X, 2),
        np.round,
    ],
)
@pytest.mark.parametrize("background", [100 + 20 * T[::3], 1e4 * np.exp(-6 * T)], ids=len)
def test_nor_is_one_whose_noise_is_smoothed_or_rounded(smooth, background):
    noise = np.random.default_rng(0).normal(0, 3, (100, len(background) + 40))
    empty = background + smooth(noise)[:, 20:-20]
    assert decompose(empty).doubtful.mean() <= 0.02


@pytest.mark.parametrize(
    ("height", "centre"), [(0.15, 0.2), (0.15, 0.35), (0.05, 0.35), (0.05, 0.5)]
)
def test_a_band_erased_from_a_steep_background_is_no_empty_row(height, centre):
    signal = height * bump(T, centre, 0.09)
    rows = np.random.default_rng(0).normal(2 * (1 + 2.2 * T) ** -4 + signal, 0.001, (5, 600))
    parts = decompose(rows, peak_width="each")
    assert ((parts.corrected[:, signal.argmax()] > height / 2) | parts.doubtful).all()


def test_a_stretch_that_looks_bare_keeps_its_doubt_in_a_row_that_is_a_guess():
    signal = 0.1 * bump(T, 0.15, 0.04) + 0.03 * bump(T, 0.7, 0.01)
    rows = np.random.default_rng(0).normal(2 * (1 + 2.2 * T) ** -4 + signal, 0.001, (5, 600))
    parts = decompose(rows, peak_width="each")
    assert ((parts.corrected[:, 90] > 0.05) | parts.doubtful).all()


@pytest.mark.parametrize(
    ("below", "above", "expected"),
    [(0.9, 0.9, False), (0.9, 1.3, True), (1.1, 0, True), (0.1, 1.7, False)],
)
def test_a_row_is_doubtful_from_a_doubt_or_a_lower_reach_of_one(below, above, expected):
    signal = bump(T, 0.5, 0.05)

    class Zero(BaselineCorrector):
        _has_error_band = True

        def _baselines_with_band(self, spectra, points):
            size = np.full_like(spectra[:, points], np.sqrt(np.mean(signal**2)))
            return 0 * spectra, [below * size, above * size]

    assert Zero().fit([signal]).decompose([signal]).doubtful[0] == expected
