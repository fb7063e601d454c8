"""Small simulated inputs, and the list of classes that the shared tests run over."""

import numpy as np

import skbaseline
from skbaseline._core.transformer import CurveTransformer, SpectraTransformer
from skbaseline.base import BaselineCorrector

_CLASSES = [item for item in vars(skbaseline).values() if isinstance(item, type)]
PUBLIC = [cls for cls in _CLASSES if issubclass(cls, SpectraTransformer)]
TRANSFORMERS = [cls for cls in PUBLIC if issubclass(cls, CurveTransformer)]
CORRECTORS = [cls for cls in TRANSFORMERS if issubclass(cls, BaselineCorrector)]
# EMSC brings rows to the baseline of their mean, and makes no claim to find the true one.
# Shirley finds only a step.
FINDERS = [cls for cls in CORRECTORS if cls not in (skbaseline.EMSC, skbaseline.Shirley)]


def bump(t, centre, width):
    return np.exp(-0.5 * ((t - centre) / width) ** 2)


def make_spectra(n_rows=6, n_points=300, seed=0, noise=0.5):
    """Three peaks of 30 to 100 on a bent slope; returns the spectra and their baselines."""
    rng = np.random.default_rng(seed)
    t = np.linspace(0, 1, n_points)
    peaks = np.array([bump(t, 0.25, 0.008), bump(t, 0.55, 0.015), bump(t, 0.8, 0.01)])
    baselines = rng.uniform(10, 40, (n_rows, 3)) @ [t**0, t, t**2]
    signal = rng.uniform(30, 100, (n_rows, 3)) @ peaks
    return baselines + signal + rng.normal(0, noise, signal.shape), baselines


def crowded_range(n_rows, n_points=600):
    """Broad bands overlap from end to end, so that no point shows the baseline."""
    rng, t = np.random.default_rng(0), np.linspace(0, 1, n_points)
    bands = [bump(t, centre, rng.uniform(0.04, 0.09)) for centre in np.linspace(-0.1, 1.1, 9)]
    return rng.normal(rng.uniform(0.5, 1, (n_rows, 9)) @ bands + 2 * t, 0.002)


def on_scattering(n_rows, n_points=600):
    """A weak, broad band on a steep slope, which the network alone erases. Returns the band too."""
    rng, t = np.random.default_rng(0), np.linspace(0, 1, n_points)
    signal = rng.uniform(0.12, 0.16, (n_rows, 1)) * bump(t, 0.31, 0.093)
    return rng.normal(2 * (1 + 2.2 * t) ** -4 + signal, 0.001), signal


def uneven_axis(n_points, seed=0):
    return 400 + np.cumsum(np.random.default_rng(seed).uniform(0.5, 2.5, n_points))


def rmse(a, b):
    return np.sqrt(np.mean((a - b) ** 2))


def assert_within(actual, expected, tolerance):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)
