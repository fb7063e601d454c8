"""Where on the axis a set of spectra holds signal, and where it shows its baseline."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks, peak_widths

from .._kernels.gaps import bridge_gaps
from .search import ROUNDING, spreads, white_noise

_LEAST_OCCUPANCY = 1e-10  # This floor keeps ratios finite on spectra without noise.
_MOST_VALLEYS = 32
_MIN_SIGNAL_TO_NOISE = 7
# A band's base is at this share of its height, or at the noise if that is higher.
_BASE_SHARE = 0.02
# A band's core is where it exceeds this many times its base, which is half the height of a strong
# band. No valley is placed there.
_CORE_OVER_BASE = 25
# If less than this share of the rows hold a band, no valley is placed on any part of it.
_RARE_SHARE = 0.25
# A point is baseline if its mean squared signal is below a threshold. The threshold is `_FAINT`,
# clipped to between these two multiples of the noise's mean square.
_FAINT, _TIMES_NOISE = 1e-3, (3, 30)


def occupancy(spectra: np.ndarray, baselines: np.ndarray) -> np.ndarray:
    """Each point's mean squared signal, smoothed over 0.5% of the axis; NaN where none is known.

    Each row is scaled to unit standard deviation, so that strong and weak rows count equally.
    """
    signal = (spectra - baselines) / _deviations(spectra, baselines)
    counts = (~np.isnan(signal)).sum(axis=0).astype(float)
    window = max(3, len(counts) // 200 | 1)
    totals, shares = uniform_filter1d([np.nansum(signal**2, axis=0), counts], window)
    return np.maximum(totals / np.where(counts > 0, shares, np.nan), 0) + _LEAST_OCCUPANCY


def band_heights(spectra: np.ndarray, baselines: np.ndarray) -> np.ndarray:
    """Each row's signal as a multiple of the height of the band's base; 1 outside the bands.

    Unlike `occupancy`, this shows a band even if few rows hold it or other bands are far taller.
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
    """Yield each band's points, the level that it stands on, and its base's height above that."""
    # Negative residuals reveal noise that is correlated, or greater in one stretch.
    under = np.maximum(-signal, 0)
    noise = max(noise, 1.5 * np.median(under[under > 0]) if under.any() else 0, 100 * ROUNDING)
    local = np.maximum(noise, 2.5 * uniform_filter1d(under, len(signal) // 16 | 1))
    least = np.pad(_MIN_SIGNAL_TO_NOISE * local, 1)
    padded = np.pad(signal, 1)  # The padding gives a maximum to a band that runs into an end.
    tops, about = find_peaks(padded, height=least, prominence=least)
    rises = np.minimum(about["prominences"], padded[tops])
    feet = np.maximum(_BASE_SHARE * rises, local[tops - 1])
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
    is_core = bands > np.where((bands > 1).mean(axis=0) < _RARE_SHARE, 1, _CORE_OVER_BASE)
    curves, cores = baselines / units, np.where(is_core, (spectra - baselines) / units, 0)
    points = np.arange(len(axis))
    # A chord across a bend can miss the baseline by far more than a valley in it would.
    for _ in range(_MOST_VALLEYS):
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
