"""Draw spectra with their baselines. This is all that AutoBaseline assumes about spectra."""

from typing import NamedTuple

import numpy as np

from . import detector, long_rows, stated, windows
from .draws import Rng, chance, log_normal, log_uniform, pick
from .scene import Scene
from .whole import whole_spectrum

_SCENES = {
    whole_spectrum: 72,
    windows.cut_from_whole: 11,
    windows.lone_bands: 6,
    windows.bands_on_a_step: 2.5,
    windows.bands_on_a_wing: 2,
    windows.uv_visible: 2.5,
    long_rows.gamma_spectrum: 3.5,
    long_rows.lines_on_ripples: 1,
    stated.peaks_and_humps: 8,
}
_SPREAD_OF_AMOUNTS = 0.03


class Example(NamedTuple):
    spectrum: np.ndarray  # On an even axis; NaN where missing.
    baseline: np.ndarray
    anchored: np.ndarray
    blind: np.ndarray  # Where the spectrum says nothing of the baseline.
    peak_width: float  # What the user said, as a share of the axis; NaN for nothing.
    tiles: float


def draw_replicates(rng: Rng, count: int) -> list[Example]:
    """One scene, measured `count` times on one detector. Mostly its amounts differ a little."""
    scene = pick(rng, _SCENES)(rng)
    n = len(scene.signal)
    anchored = np.zeros(n, bool)
    if chance(rng, 0.08) and n > 20:
        anchored = _anchor(rng, np.linspace(0, 1, n), scene.signal, scene.baseline)
    detector_seed, spread = rng.integers(2**63), _SPREAD_OF_AMOUNTS * chance(rng, 0.7)
    return [
        _measure(
            scene._replace(signal=signal * scene.signal, baseline=baseline * scene.baseline),
            anchored.copy(),
            np.random.default_rng(detector_seed),
            rng,
        )
        for signal, baseline in log_normal(rng, spread, 2 * count).reshape(count, 2)
    ]


def _measure(scene: Scene, anchored: np.ndarray, rng: Rng, noise_rng: Rng) -> Example:
    """Replicates share what `rng` draws, and differ in what `noise_rng` does."""
    baseline, level, n = scene.baseline, scene.noise, len(scene.signal)
    spectrum, white = scene.signal + baseline, noise_rng.standard_normal(n)
    if scene.counted:
        spectrum = noise_rng.poisson(spectrum.clip(0)).astype(float)
    elif chance(rng, 0.1):  # Computed, or smoothed until no noise is left.
        level = log_uniform(rng, 1e-9, 1e-4)
        spectrum += level * white
    else:
        spectrum += detector.noise(rng, white, spectrum, baseline, level)
        if scene.in_air:
            spectrum += detector.atmosphere(rng, n)
    blind = detector.add_faults(rng, spectrum, level) if n > 20 else np.zeros(n, bool)
    if chance(rng, 0.1) and n > 40:
        blind |= _remove_points(rng, spectrum, anchored)
    return Example(spectrum, baseline, anchored, blind, scene.peak_width, scene.tiles)


def _anchor(rng: Rng, t: np.ndarray, signal: np.ndarray, baseline: np.ndarray) -> np.ndarray:
    """Ranges of pure baseline. Peaks there are removed or, being anchored, become background."""
    anchored = np.zeros(len(t), bool)
    for _ in range(rng.integers(1, 5)):
        reach = log_uniform(rng, 0.001, 0.1)
        places = rng.random(4)
        at = places[np.argmin(np.interp(places, t, signal))] if chance(rng, 0.7) else places[0]
        distance = abs(t - at)
        anchored |= distance <= max(reach, distance.min())
        inside = np.exp(-0.5 * ((distance - reach).clip(0) / log_uniform(rng, 0.005, 0.03)) ** 2)
        if chance(rng, 0.4):
            baseline += signal * inside
        signal *= 1 - inside
    return anchored


def _remove_points(rng: Rng, spectrum: np.ndarray, anchored: np.ndarray) -> np.ndarray:
    n = len(spectrum)
    missing = rng.random(n) < log_uniform(rng, 0.01, 0.6) * chance(rng, 0.2)
    gaps = np.zeros(n, bool)
    for _ in range(rng.integers(1, 4)):
        start = rng.integers(n)
        gaps[start : start + int(n * log_uniform(rng, 0.005, 0.4))] = True
    gaps[[0, 1, -2, -1]] = missing[[0, -1]] = False  # Missing ends are cut off before pooling.
    spectrum[missing | gaps] = np.nan
    anchored &= ~(missing | gaps)
    return gaps
