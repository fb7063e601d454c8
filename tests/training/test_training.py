"""Needs the `train` extra."""

import numpy as np
import pytest

from skbaseline import AutoBaseline
from skbaseline._network import weights
from skbaseline._network.layers import Network
from tests.spectra import assert_within, make_spectra

torch = pytest.importorskip("torch")

from training.__main__ import train  # noqa: E402
from training.batches import draw_batch, tensors  # noqa: E402
from training.losses import measure  # noqa: E402
from training.model import Model, Whittaker  # noqa: E402


@pytest.fixture(scope="module")
def batch():
    torch.set_num_threads(1)
    return draw_batch(np.random.default_rng(123), weights.shipped(weights.NEWEST), 96)


def assert_inference_equals_training(arrays, batch):
    with torch.no_grad():
        baselines, reaches, log_odds = Model(arrays)(tensors(batch.inputs))
    baseline, *rest = Network(arrays).predict(batch.inputs)
    assert_within((baseline - baselines[-1].numpy()) / batch.inputs.size, 0, 1e-4)
    np.testing.assert_allclose(rest[:2], torch.stack(reaches), rtol=1e-2)
    assert_within(rest[2], log_odds.sigmoid(), 1e-3)


def test_the_shipped_inference_equals_the_training_model(batch):
    assert_inference_equals_training(weights.read_arrays(weights.NEWEST), batch)


def test_the_shipped_weights_beat_the_best_guess_on_the_prior(batch):
    errors, _ = measure(Model(weights.read_arrays(weights.NEWEST)), batch)
    assert errors[-1].mean().exp() < 0.8


def test_the_band_holds_nine_tenths_of_the_prior(batch):
    baseline, *reaches, _ = weights.shipped(weights.NEWEST).predict(batch.inputs)
    below, above = np.repeat(reaches, 4, axis=2)
    inside = (baseline - below < batch.baseline) & (batch.baseline < baseline + above)
    assert 0.85 < inside.mean() < 0.95


def test_twins_share_their_scene_and_their_scatter_is_a_loss():
    twins = draw_batch(np.random.default_rng(5), weights.shipped(weights.NEWEST), 64, replicates=2)
    first, second = twins.inputs.middle[::2], twins.inputs.middle[1::2]
    assert (first != second).any(axis=1).all()
    assert np.median(abs(first - second)) < 0.1 * np.median(abs(first - np.roll(second, 1, axis=0)))
    np.testing.assert_array_equal(twins.weights[::2], twins.weights[1::2])
    model = Model(weights.read_arrays(weights.NEWEST))
    together, apart = (measure(model, batch)[1] for batch in (twins, twins._replace(replicates=1)))
    assert (together > apart).all()


def test_a_few_steps_learn_and_repeat_exactly(batch, tmp_path):
    paths = tmp_path / "first.npz", tmp_path / "second.npz"
    trained, again = (train(6, seed=0, output=path) for path in paths)
    torch.testing.assert_close(trained.parameters, again.parameters, rtol=0, atol=0)
    torch.manual_seed(0)
    assert measure(trained, batch)[0].mean() < measure(Model(), batch)[0].mean()
    assert_inference_equals_training(weights.read_arrays(paths[0]), batch)


def test_a_run_from_the_first_weights_gives_a_file_that_autobaseline_takes(tmp_path):
    train(1, seed=0, output=tmp_path / "own.npz", start="2026-12")
    X, truth = make_spectra()
    parts = AutoBaseline(network=tmp_path / "own.npz").fit(X).decompose(X)
    assert_within(parts.baseline, truth, 3)  # The peaks are 30 to 100 high.
    assert (parts.lower < parts.upper).all()


def test_the_gradient_of_the_solve_matches_finite_differences():
    arrays = np.random.default_rng(0).uniform(0.2, 3, (3, 2, 12))
    inputs = [torch.tensor(array, requires_grad=True) for array in arrays]
    assert torch.autograd.gradcheck(Whittaker.apply, inputs)
