"""Where on the axis a set of spectra holds signal, and where it shows its baseline."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks, peak_widths

from .._kernels.gaps import bridge_gaps
from .search import ROUNDING, spreads, white_noise

_LEAST = 1e-10  # Keeps ratios finite on spectra without noise.
_MOST_BENDS = 32
_CLEAR_OF_NOISE = 7
_FOOT = 0.02  # Of a band's height.
_CORE = 25  # In feet, so half of a band's height: no valley lies there.
_RARE = 0.25  # Of the rows. No valley lies on any part of a band that fewer hold.
# A mean squared signal under this is baseline, if it is between these multiples of the noise's.
_FAINT, _TIMES_NOISE = 1e-3, (3, 30)


def occupancy(spectra: np.ndarray, baselines: np.ndarray) -> np.ndarray:
    """Each point's mean squared signal, smoothed over 0.5% of the axis; NaN where none is known.

    Every row is scaled to unit deviation, so that a strong one counts no more than a weak one.
    """
    signal = (spectra - baselines) / _deviations(spectra, baselines)
    counts = (~np.isnan(signal)).sum(axis=0).astype(float)
    window = max(3, len(counts) // 200 | 1)
    totals, shares = uniform_filter1d([np.nansum(signal**2, axis=0), counts], window)
    return np.maximum(totals / np.where(counts > 0, shares, np.nan), 0) + _LEAST


def band_heights(spectra: np.ndarray, baselines: np.ndarray) -> np.ndarray:
    """For each row, how many times its foot a band stands at each point; 1 outside the bands.

    Unlike `occupancy`, this shows a band however few rows hold it, and whatever dwarfs it.
    """
    signal = (spectra - baselines) / spreads(spectra)[:, None]
    bridge_gaps(signal, np.arange(signal.shape[1]))
    heights = np.ones_like(signal)
    for window in {3, signal.shape[1] // 200 | 1, signal.shape[1] // 50 | 1} - {1}:
        for row, smooth in enumerate(uniform_filter1d(signal, window)):
            white = white_noise(signal[row])
            for band, floor, foot in _bands(smooth, white / np.sqrt(window)):
                heights[row, band] = np.maximum(heights[row, band], (smooth[band] - floor) / foot)
    return heights


def _bands(signal: np.ndarray, noise: float) -> Iterator[tuple[slice, float, float]]:
    """Each band's points, the level that it stands on, and the height of its foot above that."""
    # What lies under the baseline shows noise that is correlated, or greater in one stretch.
    under = np.maximum(-signal, 0)
    noise = max(noise, 1.5 * np.median(under[under > 0]) if under.any() else 0, 100 * ROUNDING)
    local = np.maximum(noise, 2.5 * uniform_filter1d(under, len(signal) // 16 | 1))
    least = np.pad(_CLEAR_OF_NOISE * local, 1)
    padded = np.pad(signal, 1)  # So that a band which runs into an end has a top.
    tops, about = find_peaks(padded, height=least, prominence=least)
    rises = np.minimum(about["prominences"], padded[tops])
    feet = np.maximum(_FOOT * rises, local[tops - 1])
    bases = rises - feet, about["left_bases"], about["right_bases"]
    *_, starts, stops = peak_widths(padded, tops, 1, bases)
    for start, stop, floor, foot in zip(starts, stops, padded[tops] - rises, feet, strict=True):
        yield slice(int(start), int(stop)), floor, foot


def baseline_regions(spectra: np.ndarray, baselines: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """A mask of the points with little more than noise, and of valleys where those are too few."""
    signal = np.nan_to_num(occupancy(spectra, baselines), nan=np.inf)
    known, bands = np.isfinite(signal), band_heights(spectra, baselines)
    noise = np.quantile(signal[known], 0.1)
    quiet = signal <= np.clip(_FAINT, *np.multiply(_TIMES_NOISE, noise))
    tallest = bands.max(axis=0)
    quiet &= tallest <= np.quantile(tallest[quiet], 0.2)
    units = _deviations(spectra, baselines)
    is_core = bands > np.where((bands > 1).mean(axis=0) < _RARE, 1, _CORE)
    curves, cores = baselines / units, np.where(is_core, (spectra - baselines) / units, 0)
    points = np.arange(len(axis))
    # A chord across a bend can miss the baseline by far more than a valley in it would.
    for _ in range(_MOST_BENDS):
        misses = np.array([np.interp(axis, axis[quiet], row[quiet]) for row in curves]) - curves
        gains = (misses**2).mean(axis=0) / (signal + min(noise, 0.01))
        gains[(cores > abs(misses)).any(axis=0)] = 0
        if not gains.max() > 2:
            break
        quiet |= known & (abs(points - gains.argmax()) <= len(axis) // 400)
    return quiet


def _deviations(spectra: np.ndarray, baselines: np.ndarray) -> np.ndarray:
    units = spreads(spectra)[:, None]
    signal = (spectra - baselines) / units
    return units * (np.nanstd(signal, axis=1, keepdims=True) + 1000 * ROUNDING)
