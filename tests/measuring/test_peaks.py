"""`Decomposition.peaks`, against peaks of known size and against SciPy."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import find_peaks, peak_widths

from skbaseline import AutoBaseline, Decomposition, UncertainBaselineWarning
from skbaseline.datasets import load_sample
from tests.spectra import uneven_axis

pytestmark = pytest.mark.filterwarnings("error")

X = np.arange(400.0, 1200)
SHAPES = {
    "gaussian": lambda u: 0.5 ** (4 * u**2),
    "lorentzian": lambda u: 1 / (1 + 4 * u**2),
}


def peak(centre, width, x=X, shape="gaussian"):
    return SHAPES[shape]((x - centre) / width)


def peaks_of(rows, ranges, x=X, direction="positive", **options):
    rows = np.atleast_2d(rows)
    ones = np.ones(len(rows))
    parts = Decomposition(0 * rows, rows, None, ones, ones, x=x, direction=direction)
    return parts.peaks(ranges, **options)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("width", [6, 25, 90])
@pytest.mark.parametrize("x", [X, X[::-1], uneven_axis(560)], ids=["even", "falling", "uneven"])
def test_a_clean_peak_is_measured_finer_than_the_step(x, width, shape):
    centres = 800 + np.linspace(0, 1, 7)
    found = peaks_of([7 * peak(c, width, x, shape) for c in centres], (680, 920), x)
    assert_allclose(found.height, 7, rtol=0.02)
    assert_allclose(found.position, centres, atol=0.1)
    assert_allclose(found.width, width, atol=0.2 * abs(np.diff(x)).max())


def test_it_agrees_with_scipy_on_lopsided_and_overlapping_peaks():
    rng = np.random.default_rng(0)
    for _ in range(20):
        row = sum(rng.uniform(1, 5) * peak(*rng.uniform([700, 15], [900, 50])) for _ in range(4))
        tops = find_peaks(row)[0]
        top = tops[[row[tops].argmax()]]
        bases = row[top], np.array([0]), np.array([len(X) - 1])
        found = peaks_of(row, (600, 1000)).iloc[0]
        assert found.height == pytest.approx(row[top[0]], rel=2e-3)
        assert abs(found.position - X[top[0]]) < 0.55
        assert found.width == pytest.approx(peak_widths(row, top, 0.5, bases)[0][0], rel=0.01)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("width", "height"), [(5, 12), (5, 100), (20, 8), (20, 50), (80, 4), (80, 500)]
)
def test_noise_does_not_bias_the_height_the_position_or_the_width(width, height, shape):
    rows = np.random.default_rng(0).normal(height * peak(800.3, width, X, shape), 1, (300, len(X)))
    found = peaks_of(rows, (800 - 3 * width, 800 + 3 * width))
    assert found.notna().all(axis=1).mean() > 0.97
    assert abs(found.height.mean() - height) < 0.7  # The highest point would be 1 to 2.5 too high.
    assert abs(found.position.mean() - 800.3) < 0.02 * width
    assert found.width.mean() == pytest.approx(width, rel=0.08)


def test_a_range_of_noise_or_of_a_flank_or_of_nothing_has_no_peak():
    noise = np.random.default_rng(0).normal(size=(2000, len(X)))
    for offset in (0, 3):
        assert peaks_of(noise + offset, (700, 800)).height.notna().mean() < 0.005
    rows = [
        100 * peak(680, 60),
        0 * X,
        0 * X + 5,
        np.nan * X,
        np.where(X < 820, np.nan, peak(830, 9)),
    ]
    assert peaks_of(rows, (700, 800)).isna().all(axis=None)


def test_a_taller_flank_or_a_peak_just_outside_is_not_taken():
    found = peaks_of(100 * peak(690, 25) + 5 * peak(760, 10) + 50 * peak(808, 6), (700, 800))
    assert_allclose(found.iloc[0], [5, 760, 10], rtol=0.01)


def test_a_width_that_the_range_cuts_off_is_missing():
    found = peaks_of(3 * peak(800, 40), [(790, 900), (778, 822)]).iloc[0]
    assert_allclose(found["height"], 3, rtol=1e-3)
    assert_allclose(found["position"], 800)
    assert_allclose(found["width"], [np.nan, 40], rtol=1e-3)


def test_a_flat_top_gives_its_middle():
    found = peaks_of(np.minimum(10 * peak(800, 40), 6), (700, 900)).iloc[0]
    assert_allclose(found[["height", "position"]], [6, 800])


def test_the_stated_direction_comes_first():
    both, dip = 2 * peak(750, 10) - 5 * peak(800, 12), -5 * peak(800, 12)
    assert_allclose(peaks_of([both, dip], (700, 900)).height, [2, -5], rtol=1e-3)
    found = peaks_of(both, (700, 900), direction="negative")
    assert_allclose(found.iloc[0], [-5, 800, 12], rtol=5e-3)


def test_above_a_chord_a_valley_is_no_peak():
    hump = 50 + 0.1 * X
    assert_allclose(peaks_of(hump + 4 * peak(800, 9), (770, 830), chord=True), [[4, 800, 9]], 5e-3)
    assert peaks_of(peak(750, 30) + peak(850, 30), (755, 845), chord=True).isna().all(axis=None)


def test_missing_points_are_crossed_and_many_draw_a_warning():
    rows = np.tile(6 * peak(800, 30), (2, 1))
    rows[0, 385:388] = rows[1, :395] = np.nan
    assert_allclose(peaks_of(rows[:1], (750, 850)), [[6, 800, 30]], rtol=5e-3)
    with pytest.warns(UserWarning, match="1 of 2 rows lack.*heights"):
        assert_allclose(peaks_of(rows, (750, 850)).iloc[1], [6, 800, np.nan], rtol=5e-3)


def test_it_is_laid_out_like_areas_and_follows_the_method():
    rows = np.random.default_rng(0).normal(90 - [[20], [40]] * peak(800, 14) + X / 50, 0.05)
    frame = pd.DataFrame(rows, ["a", "b"], X)
    parts = AutoBaseline(x="columns", peaks="negative").fit(frame).decompose(frame)
    assert parts.direction == "negative"
    found = parts.peaks([(760, 840), (500, 550)])
    assert list(found.columns.unique(0)) == ["height", "position", "width"]
    assert_array_equal(found.index, frame.index)
    assert_allclose(
        found.xs((760, 840), axis=1, level="range"), [[-20, 800, 14], [-40, 800, 14]], 0.01
    )


def test_a_height_on_a_kept_hump_draws_the_warning():
    spectra = load_sample("raman-hump")
    parts = AutoBaseline(x="columns").fit(spectra).decompose(spectra)
    with pytest.warns(UncertainBaselineWarning, match="The height from 1490 to 1560"):
        parts.peaks((1490, 1560))
    assert_allclose(parts.peaks((1490, 1560), chord=True).position, 1524, atol=1)
