"""What measuring adds to a spectrum: noise, and faults that are neither peak nor background."""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

from .draws import Rng, chance, log_uniform, pick, sign, unit_range, wander
from .peaks import peaks, render


def noise(
    rng: Rng, white: np.ndarray, clean: np.ndarray, background: np.ndarray, level: float
) -> np.ndarray:
    """`rng` draws the detector, which shapes the `white` noise of one measurement."""
    n = len(clean)
    t = np.linspace(0, 1, n)
    values = _correlate(rng, white)
    if chance(rng, 0.4):  # Counting statistics.
        counts = clean - clean.min()
        counts += log_uniform(rng, 0.02, 1) * counts.mean() + 1e-300
        values *= np.sqrt(counts / counts.mean())
    elif chance(rng, 0.3):  # A detector that is not equally sensitive everywhere.
        values *= np.exp(0.5 * wander(rng, t, 0.4))
    if chance(rng, 0.08):  # A stretch that almost no light reaches.
        at = pick(rng, {0.0: 1, 1.0: 1, rng.random(): 1})
        stretch = np.exp(-0.5 * ((t - at) / log_uniform(rng, 0.01, 0.07)) ** 2)
        values *= 1 + log_uniform(rng, 3, 300) * stretch**2
    values *= level
    if chance(rng, 0.3):  # Pixel sensitivity and etaloning, which grow with the light.
        pattern = wander(rng, t, log_uniform(rng, 0.003, 0.03)) + rng.random() * rng.normal(size=n)
        light = (unit_range(background) + 0.15) * np.ptp(background)
        values += pattern * np.minimum(light * log_uniform(rng, 2e-4, 6e-3), 0.04)
    return values


def _correlate(rng: Rng, white: np.ndarray) -> np.ndarray:
    kind = pick(rng, {"white": 5, "smoothed": 2.5, "lagging": 1.5, "both": 1})
    if kind == "white":
        return white
    if kind == "lagging":
        values = lfilter([1], [1, -rng.uniform(0.3, 0.93)], white)
    else:
        values = gaussian_filter1d(white, log_uniform(rng, 0.5, 4))
    if kind == "both":
        values += values.std() * rng.uniform(0.3, 2) * white[::-1]
    return values / values.std()


def atmosphere(rng: Rng, n: int) -> np.ndarray:
    """Lines of either sign, from air and crystal that differed in the reference scan."""
    tables = []
    for _ in range(rng.integers(1, 4)):
        count = int(rng.integers(2, 30))
        at = rng.uniform(0.2, 1) + log_uniform(rng, 0.005, 0.05) * rng.standard_normal(count)
        heights = log_uniform(rng, 5e-4, 0.015) * (sign(rng) / 2 + rng.standard_normal(count))
        tables.append(peaks(at, log_uniform(rng, 0.001, 0.012), heights))
    return render(np.vstack(tables), n)


def add_faults(rng: Rng, y: np.ndarray, level: float) -> np.ndarray:
    """Damage `y` in place, and return the points where it now says nothing of the baseline."""
    n, spread = len(y), np.ptp(y)
    zero = y.min() - spread * log_uniform(rng, 0.01, 3)
    if chance(rng, 0.06):  # Coarse digitising.
        step = level * log_uniform(rng, 0.5, 5)
        y[:] = np.round(y / step) * step
    if chance(rng, 0.03):  # Saturation.
        np.minimum(y, np.quantile(y, rng.uniform(0.97, 1)), out=y)
    if chance(rng, 0.07):  # Cosmic rays.
        y[rng.integers(n, size=rng.integers(1, 5))] += spread * log_uniform(rng, 0.03, 5)
    if chance(rng, 0.06):  # Dead pixels.
        for at in rng.integers(n, size=rng.integers(1, 7)):
            y[at : at + pick(rng, {1: 4, 2: 1, 3: 1})] = zero
    if chance(rng, 0.04):  # The first or last pixels often read wrongly.
        (y if chance(rng, 0.5) else y[::-1])[: rng.integers(1, 4)] = zero
    padded = np.zeros(n, bool)
    if chance(rng, 0.035):
        for end in pick(rng, {(1,): 1, (-1,): 1, (1, -1): 1}):
            padded[::end][: int(n * log_uniform(rng, 0.004, 0.2))] = True
        y[padded] = zero
    return padded
