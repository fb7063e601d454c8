"""Ranges that one band or a few fill: cropped spectra, single transitions, UV-visible bands."""

import numpy as np
from scipy.interpolate import CubicSpline

from . import backgrounds
from .draws import Rng, chance, log_normal, log_uniform, pick, sign, unit_range, wander
from .peaks import WIDTH, peaks, render
from .scene import PEAK_UP_TO, Scene
from .whole import whole_spectrum


def cut_from_whole(rng: Rng) -> Scene:
    """A band, a cluster or a crowded range of a whole spectrum, on its own background."""
    whole = whole_spectrum(rng, dense=True)
    signal, last = whole.signal, len(whole.signal) - 1
    weights = signal.clip(0) ** 2 + 1e-30
    top = int(
        signal.argmax() if chance(rng, 0.4) else rng.choice(last + 1, p=weights / weights.sum())
    )
    start, stop = (_around_band if chance(rng, 0.78) else _around_range)(rng, signal, top)
    start, stop = max(0, min(int(start), top - 4)), min(last, max(int(stop), top + 4))

    n = max(_length(rng, 25), (stop - start) // 6)
    both = np.array([signal, whole.baseline])[:, start : stop + 1]
    signal, baseline = CubicSpline(np.linspace(0, 1, both.shape[1]), both, axis=1)(_axis(n))
    unit = max(signal.max(), 0.02)
    baseline = baseline / unit + _slope(rng, n) * chance(rng, 0.4)
    noise = whole.noise / unit if chance(rng, 0.3) else log_uniform(rng, 1e-4, 0.03)
    return Scene(
        signal / unit, baseline, min(noise, 0.15), whole.peak_width * last / (stop - start)
    )


def lone_bands(rng: Rng) -> Scene:
    """One peak or a fused few, with any margin, on a nearly straight background."""
    n = _length(rng, 7)
    table = _fused(rng, n, lorentz=pick(rng, {0.0: 4, rng.random(): 4, 1.0: 2}))
    signal = render(table, n)
    if chance(rng, 0.4) and n > 100 and table[:, WIDTH].max() < 0.22:  # Weak, sharp neighbours.
        heights = signal.max() * log_uniform(rng, 0.02, 0.7, 3) * (rng.random(3) < 0.7)
        signal += render(peaks(rng.random(3), log_uniform(rng, 0.005, 0.035, 3), heights, 0.5), n)
    signal *= chance(rng, 0.88) / signal.max()  # The others are the same window, but empty.
    noise = log_uniform(rng, 1e-4, 0.1)
    return Scene(signal, _slope(rng, n), noise, _maybe_stated(rng, table))


def bands_on_a_step(rng: Rng) -> Scene:
    """The baseline passes from one line to another as the peak's area accumulates: XPS, DSC."""
    n = int(log_uniform(rng, 50, 1500))
    t = _axis(n)
    table = _fused(rng, n, lorentz=rng.uniform(0, 0.6) * chance(rng, 0.6))
    signal = render(table, n)
    signal = (signal - np.interp(t, [0, 1], signal[[0, -1]])).clip(0) + 1e-12
    signal /= signal.max()
    done = unit_range(signal.cumsum())
    from_middle = t - np.interp(0.5, done, t)
    if chance(rng, 0.55):  # Photoelectrons.
        step, slopes = log_uniform(rng, 0.03, 0.7), log_uniform(rng, 0.005, 0.15, 2)
        noise = log_uniform(rng, 1e-3, 0.08)
    else:  # Heat capacities.
        step, slopes = log_uniform(rng, 0.005, 0.35), log_uniform(rng, 0.02, 0.8, 2)
        noise = log_uniform(rng, 3e-5, 0.02)
    before, after = slopes * rng.standard_normal(2)
    baseline = (1 - done) * before * from_middle + done * (sign(rng) * step + after * from_middle)
    return Scene(signal, baseline, noise, _maybe_stated(rng, table))


def bands_on_a_wing(rng: Rng) -> Scene:
    """Sharp and broad bands, such as O-H stretches, in the hollow beside a stronger absorber."""
    n = int(log_uniform(rng, 80, 900))
    sharp, broad = int(rng.integers(1, 9)), int(rng.integers(1, 4))
    t = _axis(n)
    centres = rng.uniform(0.3, 0.7) + rng.uniform(0.04, 0.18) * rng.standard_normal(sharp)
    widths = log_uniform(rng, 0.02, 0.08) * log_normal(rng, 0.4, sharp)
    heights = log_normal(rng, 0.8, sharp)
    signal = render(peaks(centres, widths, heights / heights.max(), rng.uniform(0, 0.9)), n)
    centres, heights = rng.uniform(0.25, 0.75, broad), log_uniform(rng, 0.04, 0.5, broad)
    signal += render(peaks(centres, rng.uniform(0.12, 0.38, broad), heights), n)
    wing = (t - rng.uniform(0.5, 1.3)) ** 2 if chance(rng, 0.6) else np.exp(-rng.uniform(1, 4) * t)
    baseline = log_uniform(rng, 0.3, 4) * unit_range(wing)
    return Scene(signal / signal.max(), baseline, log_uniform(rng, 1e-3, 0.06))


def uv_visible(rng: Rng) -> Scene:
    """Broad bands that grow towards one end and run off it, over scattering. Or near-infrared."""
    n, count = int(log_uniform(rng, 80, 2000)), int(log_uniform(rng, 2, 16))
    centres = rng.uniform(-0.08, rng.uniform(0.45, 0.95), count)
    heights = log_normal(rng, 0.7, count) * np.exp(-rng.uniform(0, 4) * centres)
    widths = log_uniform(rng, 0.05, 0.2) * log_normal(rng, 0.35, count)
    skews = rng.uniform(-0.4, 0.1, count)
    table = peaks(centres, np.minimum(widths, 0.32), heights, rng.uniform(-0.4, 0.4), skews)
    signal = render(table, n)
    scattering = unit_range((1 + rng.uniform(0.5, 3) * _axis(n)) ** -rng.uniform(0.5, 4))
    baseline = log_uniform(rng, 0.01, 1.5) * scattering
    noise = log_uniform(rng, 5e-5, 6e-3)
    return Scene(signal / signal.max(), baseline, noise, _maybe_stated(rng, table))


def _axis(n: int) -> np.ndarray:
    return np.linspace(0, 1, n)


def _length(rng: Rng, least: int) -> int:
    return int(log_uniform(rng, *((30, 600) if chance(rng, 0.6) else (least, 5000))))


def _around_band(rng: Rng, signal: np.ndarray, top: int) -> tuple[float, float]:
    low = np.flatnonzero(signal < log_uniform(rng, 0.01, 0.15) * signal[top])
    left, right = low[low < top].max(initial=0), low[low > top].min(initial=len(signal))
    margins = (right - left) * log_uniform(rng, 0.04, 1) * log_normal(rng, 0.3, 2)
    return left - margins[0], right + margins[1]


def _around_range(rng: Rng, signal: np.ndarray, top: int) -> tuple[float, float]:
    length = len(signal) * log_uniform(rng, 0.08, 0.6)
    start = top - rng.uniform(0.2, 0.8) * length
    ends = np.array([start, start + length])
    if chance(rng, 0.7):  # Most people cut in a valley.
        near = (ends[:, None] + length * np.linspace(-0.15, 0.15, 40)).clip(0, len(signal) - 1)
        ends = near[[0, 1], signal[near.astype(int)].argmin(axis=1)]
    return ends[0], ends[1]


def _fused(rng: Rng, n: int, lorentz: float) -> np.ndarray:
    """Peaks that together have come down near both ends."""
    count = 1 if chance(rng, 0.45) or n < 25 else int(log_uniform(rng, 2, 9))
    extent = rng.uniform(0.3, 1.05) if chance(rng, 0.8) else log_uniform(rng, 0.1, 0.3)
    width = extent / 2.6 / (count ** rng.uniform(0.3, 1))
    room = max(extent - 2.6 * width, 0)
    centres = 0.5 + (1 - extent) * rng.uniform(-0.4, 0.4) + room * rng.uniform(-0.5, 0.5, count)
    widths = np.minimum(width * log_normal(rng, 0.4 * (count > 1), count), 0.4)
    skews = rng.uniform(-0.45, 0.45) * chance(rng, 0.5)
    tail = log_uniform(rng, 0.05, 1) * chance(rng, 0.35)
    centres -= (0.4 * skews + 0.6 * tail) * width
    heights = log_normal(rng, 0.8, count)
    return peaks(centres, np.maximum(widths, 0.6 / n), heights, lorentz, skews, tail)


def _slope(rng: Rng, n: int) -> np.ndarray:
    t = _axis(n)
    curve = sign(rng) * log_uniform(rng, 0.005, 4) * t
    kind = pick(rng, {"straight": 5, "bent": 2.5, "tail": 1.5, "wandering": 1})
    if kind == "bent":  # A sag is more common than a bulge, which would count as the band's foot.
        curve += log_uniform(rng, 0.02, 0.6) * pick(rng, {3: 3, -1: 2}) * (t - 0.5) ** 2
    elif kind == "tail":
        tail = unit_range(backgrounds.decay(rng, 0.3 * t + rng.uniform(0, 0.2), 1))
        curve += log_uniform(rng, 0.05, 3) * tail[:: int(sign(rng))]
    elif kind == "wandering":
        curve += log_uniform(rng, 0.003, 0.08) * wander(rng, t, 1)
    return curve


def _maybe_stated(rng: Rng, table: np.ndarray) -> float:
    width = table[:, WIDTH].max() * log_uniform(rng, 1 / PEAK_UP_TO, 2.5)
    return width if chance(rng, 0.12) else np.nan
