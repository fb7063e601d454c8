"""Draw one spectrum with its baseline. This is all that AutoBaseline assumes about spectra."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import grey_opening, uniform_filter1d

from . import backgrounds, detector
from .draws import Rng, chance, log_uniform, pick, unit_range, wander
from .peaks import HEIGHT, WIDTH, peaks, render
from .techniques import TECHNIQUES, Technique

_ODDS = {index: technique.odds for index, technique in enumerate(TECHNIQUES)}


class Example(NamedTuple):
    spectrum: np.ndarray  # On an even axis; NaN where missing.
    baseline: np.ndarray
    anchored: np.ndarray
    blind: np.ndarray  # Where the spectrum says nothing of the baseline.
    peak_width: float  # What the user said, as a share of the axis; NaN for nothing.


def draw_example(rng: Rng) -> Example:
    technique = TECHNIQUES[pick(rng, _ODDS)]
    n = int(log_uniform(rng, *((12, 400) if chance(rng, 0.025) else technique.points)))
    t = np.linspace(0, 1, n)
    table = technique.peaks(rng, n)
    table[:, WIDTH] = np.maximum(table[:, WIDTH], 1.2 / n)
    if n < 400:
        table = table[rng.permutation(len(table))[: max(1, n // 10)]]

    stated, too_wide = np.nan, table[:0]
    if chance(rng, 0.3):
        table, too_wide, stated = _state_peak_width(rng, table)
        finest = min(stated * log_uniform(rng, 1.4, 3), 0.9)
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
    if chance(rng, 0.06):  # Dips: a displaced solvent, an oversubtracted blank.
        width = min(np.median(table[:, WIDTH]) * log_uniform(rng, 0.5, 1.5), 0.02)
        signal -= render(peaks(rng.random(2), width, log_uniform(rng, 0.005, 0.4, 2)), n)
    if chance(rng, 0.015):  # A blank.
        signal[:] = 0

    background = _draw_background(rng, technique, t, finest, not np.isnan(stated))
    baseline = background + render(too_wide, n) / unit
    if chance(rng, technique.near_laser) and n >= 400:
        added = _approach_laser(rng, t, signal, baseline) - baseline
        background, baseline = background + added, baseline + added
    anchored = _anchor(rng, t, signal, baseline) if chance(rng, 0.1) else np.zeros(n, bool)

    if chance(rng, 0.06):  # Computed, or smoothed until no noise is left.
        level = log_uniform(rng, 1e-9, 1e-4)
        spectrum = signal + baseline + level * rng.standard_normal(n)
    else:
        level = log_uniform(rng, *technique.noise)
        spectrum = signal + baseline
        spectrum += detector.noise(rng, spectrum, background, level)
        if chance(rng, technique.in_air):
            spectrum += detector.atmosphere(rng, n)
    blind = detector.add_faults(rng, spectrum, level)
    if chance(rng, 0.12) and n > 40:
        blind |= _remove_points(rng, spectrum, anchored)
    return Example(spectrum, baseline, anchored, blind, stated)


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
    if widest > 2 * typical and chance(rng, 0.55):
        stated = max(log_uniform(rng, typical, widest / 1.5), 0.003)
        too_wide = table[:, WIDTH] > 1.25 * stated
        return table[~too_wide], table[too_wide], stated
    return table, table[:0], max(widest * log_uniform(rng, 0.9, 2.5), 0.003)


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
