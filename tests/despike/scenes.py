"""Rows, lines and rays to try `Despike` on."""

import numpy as np

from tests.spectra import bump

T = np.arange(600.0)
RAYS = [
    [1],
    [1, 0.8],
    [0.2, 1, 0.4],
    [1, 1, 1, 1],
    [0.2, 1, 0.9, 1, 0.5],
    [0.3, 0.5, 1, 0.4, 0.8, 0.2],
]


def line(centre, width):
    return 0.5 ** ((2 * (T - centre) / width) ** 2)


def spectra(n_rows=40, seed=0):
    """Two broad bands on a wave, with noise of 1."""
    rng = np.random.default_rng(seed)
    bands = rng.uniform(40, 80, (n_rows, 2)) @ [bump(T, 100, 6), bump(T, 450, 10)]
    return rng.normal(100 + 20 * np.sin(T / 150) + bands)


def with_rays(X, seed=1):
    rng, hit = np.random.default_rng(seed), X.copy()
    for row in hit:
        ray = np.array(RAYS[rng.integers(3)])
        start = rng.integers(len(row) - len(ray))
        row[start : start + len(ray)] += rng.uniform(30, 300) * ray
    return hit


def winged(centre, width):
    """A diffraction line, of Pearson's type VII."""
    return (1 + (2**0.5 - 1) * (2 * (T - centre) / width) ** 2) ** -2
