"""A whole spectrum of one technique."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, grey_opening, uniform_filter1d

from . import backgrounds
from .draws import Rng, chance, log_uniform, pick, unit_range, wander
from .peaks import HEIGHT, WIDTH, peaks, render
from .scene import BACKGROUND_FROM, PEAK_UP_TO, Scene
from .techniques import TECHNIQUES, Technique

_ODDS = {index: technique.odds for index, technique in enumerate(TECHNIQUES)}


def whole_spectrum(rng: Rng, dense: bool = False) -> Scene:
    """A `dense` one has enough points to cut a window from."""
    technique = TECHNIQUES[pick(rng, _ODDS)]
    n = int(log_uniform(rng, *((12, 400) if chance(rng, 0.05) else technique.points)))
    n = technique.points[1] if dense else n
    t = np.linspace(0, 1, n)
    table = technique.peaks(rng, n)
    table[:, WIDTH] = np.maximum(table[:, WIDTH], 1.2 / n)
    if n < 400:
        table = table[rng.permutation(len(table))[: max(1, n // 10)]]

    stated, too_wide = np.nan, table[:0]
    if chance(rng, 0.12):
        table, too_wide, stated = _state_peak_width(rng, table)
        finest = min(stated * log_uniform(rng, BACKGROUND_FROM, 4), 0.9)
    else:
        finest = max(log_uniform(rng, *technique.finest_hump), min(2.5 * _widest(table), 0.4))
    signal = render(table, n)
    unit = max(abs(signal).max(), 0.05 * abs(table[:, HEIGHT]).max()) + 1e-12
    signal /= unit
    if chance(rng, technique.flattened) and np.isnan(stated):  # Diffuse reflectance.
        strength = log_uniform(rng, 2, 60)
        signal = np.log1p(strength * signal) / np.log1p(strength)
    if chance(rng, technique.trimmed) and n >= 400:
        signal = _trim_tails(rng, signal, _widest(table))
    if chance(rng, technique.raised):  # Wings too weak and too many to be told from background.
        nearby = gaussian_filter1d(signal[:: n // 200 + 1], log_uniform(rng, 10, 80), truncate=3)
        nearby = np.interp(t, np.linspace(0, 1, len(nearby)), nearby)
        signal += log_uniform(rng, 0.03, 0.4) * (nearby + rng.random() * signal.mean())
    if chance(rng, 0.06):  # Dips: a displaced solvent, an oversubtracted blank.
        width = min(np.median(table[:, WIDTH]) * log_uniform(rng, 0.5, 1.5), 0.02)
        signal -= render(peaks(rng.random(2), width, log_uniform(rng, 0.005, 0.4, 2)), n)
    if chance(rng, 0.035) and not dense:  # An empty row.
        signal[:] = 0

    baseline = _draw_background(rng, technique, t, finest, not np.isnan(stated))
    baseline += render(too_wide, n) / unit
    if chance(rng, technique.stepped):
        baseline += backgrounds.losses(rng, signal)
    if chance(rng, technique.near_laser) and n >= 400:
        baseline = _approach_laser(rng, t, signal, baseline)
    noise = log_uniform(rng, *technique.noise)
    return Scene(signal, baseline, noise, stated, in_air=chance(rng, technique.in_air))


def _widest(table: np.ndarray) -> float:
    """The width of the widest peak that a person would notice."""
    heights = abs(table[:, HEIGHT])
    return table[heights >= 0.02 * heights.max(), WIDTH].max()


def _state_peak_width(rng: Rng, table: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The peaks, the bands that the stated width makes background, and that width.

    The same broad band must turn up on both sides, or the network learns to ignore the statement.
    """
    if chance(rng, 0.6):
        count = int(rng.integers(1, 4))
        widths = log_uniform(rng, min(1.5 * np.median(table[:, WIDTH]), 0.2), 0.3, count)
        heights = table[:, HEIGHT].max() * log_uniform(rng, 0.05, 6, count)
        shapes, skews = rng.uniform(-0.5, 0.9, count), rng.uniform(-0.4, 0.4, count)
        table = np.vstack([table, peaks(rng.random(count), widths, heights, shapes, skews)])
    widest, typical = _widest(table), np.quantile(table[:, WIDTH], 0.6)
    if widest > 2.5 * typical and chance(rng, 0.55):
        stated = log_uniform(rng, typical, widest / BACKGROUND_FROM)
        widths = table[:, WIDTH] / stated
        return table[widths < PEAK_UP_TO], table[widths >= BACKGROUND_FROM], stated
    return table, table[:0], widest * log_uniform(rng, 1 / PEAK_UP_TO, 2.5)


def _trim_tails(rng: Rng, signal: np.ndarray, widest: float) -> np.ndarray:
    """Lower a crowded signal towards its valleys, which is where an analyst draws the line."""
    window = int(len(signal) * max(log_uniform(rng, 0.1, 0.4), 3 * widest)) | 1
    floor = grey_opening(signal.clip(0), window)
    for _ in range(3):
        floor = uniform_filter1d(grey_opening(floor, window), window // 3 | 1)
    return signal - rng.uniform(0.5, 1) * np.minimum(floor, 1.5 * signal.clip(0))


def _draw_background(
    rng: Rng, technique: Technique, t: np.ndarray, finest: float, stated: bool
) -> np.ndarray:
    if chance(rng, technique.drift_only):
        height = min(log_uniform(rng, *technique.background_height) / 6, rng.uniform(0.02, 0.3))
        curve = height * backgrounds.drift(rng, t, finest)
        if chance(rng, 0.3):
            curve += height * log_uniform(rng, 0.01, 0.2) * wander(rng, t, max(finest, 0.2))
        return curve

    def part() -> np.ndarray:
        shape = pick(rng, technique.shapes)
        if stated and chance(rng, 0.2):
            shape = backgrounds.narrow_hump
        return unit_range(shape(rng, t, finest))[:: -1 if chance(rng, 0.3) else 1]

    curve = part()
    while chance(rng, 0.42):
        curve = curve + log_uniform(rng, 0.04, 1) * part()
    if chance(rng, 0.35):
        curve = (curve + log_uniform(rng, 0.03, 1)) * backgrounds.response(rng, t, finest)
    return log_uniform(rng, *technique.background_height) * unit_range(curve)


def _approach_laser(
    rng: Rng, t: np.ndarray, signal: np.ndarray, baseline: np.ndarray
) -> np.ndarray:
    """`baseline` with a Rayleigh tail, a filter's edge or both. A filter dims `signal` too."""
    light = baseline - baseline.min() + log_uniform(rng, 0.1, 2) * (np.ptp(baseline) + 0.1)
    kind = pick(rng, {"tail": 3, "filter": 4, "both": 2})
    if kind != "filter":
        height = log_uniform(rng, 1, 50) if kind == "tail" else log_uniform(rng, 0.3, 3) * light[0]
        light += height * unit_range(backgrounds.decay(rng, t, 1))
    if kind != "tail":
        passed = backgrounds.transmission(rng, t)
        signal *= passed
        light *= passed
    return light
