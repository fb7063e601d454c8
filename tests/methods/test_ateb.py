import numpy as np
import pytest
from scipy.signal import lfilter

from skbaseline import ATEB
from skbaseline.datasets import make_ateb_signals, make_mixtures, make_tablets
from tests import reference
from tests.spectra import assert_within, bump, make_spectra

T = np.linspace(0, 1, 1000)
STEEP = {
    "line": 1000 * T,
    "decay": 1000 * np.exp(-5 * T),
    "sine": 100 * np.sin(9 * T),
    "step": 100 * np.tanh(15 * (T - 0.5)),
    "root": 300 * np.sqrt(T + 0.01),
}


@pytest.mark.parametrize("alpha", [0.8, 0.923, 0.98])
def test_agrees_with_the_reference(alpha):
    X, _ = make_spectra(4, 600)
    result = ATEB(alpha=alpha).fit(X).decompose(X)
    for row, y in enumerate(X):
        baseline, passes = reference.ateb(y, alpha)
        assert_within(result.baseline[row], baseline, 1e-9 * np.ptp(y))
        assert result.n_iter[row] == passes


@pytest.mark.parametrize(
    ("experiment", "limits"), [("linear", [1, 1, 1, 1]), ("curved", [1, 1, 2, 2, 2, 1])]
)
def test_peak_heights_of_table_1(experiment, limits):
    data = make_ateb_signals(200, experiment=experiment, random_state=0)
    heights = ATEB(alpha=0.923).fit_transform(data.X)[:, data.peak_indices]
    np.testing.assert_array_less(abs(heights - data.peak_heights).mean(axis=0), limits)
    noise = (data.X - data.baseline - data.signal)[:, data.peak_indices]
    np.testing.assert_array_less(abs(heights - noise - data.peak_heights).max(axis=0), limits)


@pytest.mark.parametrize("group", range(1, 6))
def test_similarity_of_table_2(group):
    data = make_ateb_signals(200, experiment=f"group{group}", random_state=0)
    corrected = ATEB(alpha=0.923).fit_transform(data.X)
    assert min(np.corrcoef(row, data.signal[0])[0, 1] for row in corrected) >= 0.996


@pytest.mark.parametrize("noise", ["none", "faint", "correlated"])
@pytest.mark.parametrize("shape", STEEP)
def test_does_not_sink(shape, noise):
    white = np.random.default_rng(0).normal(size=T.size)
    errors = {"none": 0, "faint": 0.05 * white, "correlated": lfilter([0.5], [1, -0.85], white)}
    y = STEEP[shape] + 50 * bump(T, 0.3, 0.004) + 30 * bump(T, 0.8, 0.006) + errors[noise]
    baseline = ATEB(alpha=0.923).fit([y]).estimate_baseline([y])[0]
    assert_within(baseline, STEEP[shape], 0.02 * np.ptp(STEEP[shape]))


@pytest.mark.parametrize(("make", "lag"), [(make_mixtures, 16), (make_tablets, 8)])
def test_a_hump_with_peaks_on_top_does_not_wear_away(make, lag):
    data = make(random_state=0)
    baselines = ATEB(alpha=lag / (1 + lag)).fit(data.X).estimate_baseline(data.X)
    assert_within(baselines, data.baseline, 0.05 * data.X.max())
