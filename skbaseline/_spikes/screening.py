"""A quick search for the points that stand out enough to be tested as cosmic rays."""

from typing import NamedTuple

import numpy as np

from .._core.running.chunks import split_rows
from .._kernels.gaps import bridge_gaps
from .shapes import LONGEST_RAY, REACH

_FEWEST_POINTS = 12  # Fewer points give no usable estimate of the noise.
# A suspect rises this many standard deviations of the noise above the points on either side.
_LEAST_RISE = 4.5
_WIDE_LAG = 4
# Sharpness is the rise at a lag of one point over the rise at `_WIDE_LAG`. A line six points wide
# has the first value, and a line two points wide has the second.
_LEAST_SHARPNESS = 0.1
_RAY_SHARPNESS = 0.45
_MEDIAN_RISE = 0.826  # This is the median absolute rise of standard normal noise.
_ROUNDING = 1e-6  # The noise is taken to be at least this share of a row's range.
# About this share of neighbouring points are equal at a level of a hundred counts.
_SHARE_OF_EQUALS = 0.02
_FEWEST_STEPS = 16  # The smallest step is taken as one count if it occurs this many times.
# A row whose level is below this many times its noise has had an offset removed, or holds few
# counts.
_LEAST_LEVEL = 10
_CLIPPED_SHARE = 0.07  # In a clipped row, more than this share of points are level, and more rise.
_POINTS_FOR_MEDIAN = 300
_POINTS_IN_CACHE = 2**16


class Suspects(NamedTuple):
    """Narrow features, each with the points around it. NaN is missing, or beyond an end."""

    rows: np.ndarray
    points: np.ndarray
    noise: np.ndarray
    windows: np.ndarray


def find_suspects(spectra: np.ndarray) -> Suspects:
    """Find the sharp maxima in rows of float64, which may hold NaN."""
    n_points = spectra.shape[1]
    if n_points < _FEWEST_POINTS:
        nowhere = np.empty(0, np.intp)
        return Suspects(nowhere, nowhere, np.empty(0), np.empty((0, 2 * REACH + 1)))
    parts = []
    for chunk in split_rows(spectra.shape, points_per_chunk=_POINTS_IN_CACHE):
        found = _find(spectra[chunk])
        parts.append(found._replace(rows=found.rows + chunk.start))
    return Suspects(*map(np.concatenate, zip(*parts, strict=True)))


def _find(spectra: np.ndarray) -> Suspects:
    n_points, missing = spectra.shape[1], np.isnan(spectra)
    mirrored = np.pad(spectra, [(0, 0), (_WIDE_LAG, _WIDE_LAG)], mode="reflect")
    bridge_gaps(mirrored, np.arange(mirrored.shape[1]))
    sharp, wide = _rises(mirrored, 1), _rises(mirrored, _WIDE_LAG)
    sharp[missing] = wide[missing] = np.nan
    one_count = _count_sizes(spectra)
    # Smoothed noise shows only over the longer distance.
    noise = np.maximum(_noise(sharp, one_count), _noise(wide, one_count))
    noise = np.maximum(noise, _ROUNDING * np.ptp(mirrored, axis=1))
    noise += one_count  # Poisson noise at low counts has a long upper tail.
    noise[n_points - missing.sum(axis=1) < _FEWEST_POINTS] = np.inf

    rises = np.maximum(sharp, wide)
    is_sharp = (rises > _LEAST_RISE * noise[:, None]) & (sharp > _LEAST_SHARPNESS * abs(wide))
    rows, points = np.divmod(np.flatnonzero(is_sharp), n_points)
    neighbours = sharp[rows[:, None], (points[:, None] + np.arange(-2, 3)).clip(0, n_points - 1)]
    is_top = ~(neighbours > neighbours[:, [2]]).any(axis=1)
    rows, points = rows[is_top], points[is_top]
    around = points[:, None] + np.arange(-REACH, REACH + 1)
    inside = around.clip(0, n_points - 1)
    windows = np.where(inside == around, spectra[rows[:, None], inside], np.nan)

    # The variance of counts grows with their level. A window's level is taken as its highest value
    # that a ray cannot account for.
    least = _LEAST_LEVEL * noise
    few = one_count > noise / _LEAST_LEVEL
    # Poisson counts have this much noise at this level.
    least[few] = noise[few] * (noise[few] / one_count[few])
    usual = np.maximum(abs(_medians(spectra)), least)[rows]
    levels = -np.sort(-windows, axis=1)[:, LONGEST_RAY]
    noise = noise[rows] * np.sqrt(np.fmax(1, levels / usual))
    kept = rises[rows, points] > _LEAST_RISE * noise
    suspects = Suspects(rows[kept], points[kept], noise[kept], windows[kept])
    _hide_neighbours(suspects, (sharp[rows, points] > _RAY_SHARPNESS * wide[rows, points])[kept])
    return suspects


def _hide_neighbours(suspects: Suspects, is_spiky: np.ndarray) -> None:
    """End each window before a second ray that is too far away to count as part of the first."""
    rows, points, _, windows = suspects
    spiky = np.flatnonzero(is_spiky)
    left, right = spiky[:-1], spiky[1:]
    distances = np.where(rows[left] == rows[right], points[right] - points[left], 0)
    for pair in np.flatnonzero((distances >= LONGEST_RAY - 1) & (distances <= REACH + 1)):
        seen = distances[pair] - 2
        windows[left[pair], REACH + seen + 1 :] = windows[right[pair], : REACH - seen] = np.nan


def _rises(mirrored: np.ndarray, lag: int) -> np.ndarray:
    """How far each point lies above the mean of the two that are `lag` away."""
    n_points = mirrored.shape[1] - 2 * _WIDE_LAG
    left, own, right = (mirrored[:, _WIDE_LAG + at :][:, :n_points] for at in (-lag, 0, lag))
    return own - (left + right) / 2


def _noise(rises: np.ndarray, one_count: np.ndarray) -> np.ndarray:
    """Each row's standard deviation. Noise that was clipped at zero shows only in what rises."""
    sizes, shares = abs(rises), [(rises == 0).mean(axis=1), (rises > 0).mean(axis=1)]
    for row in np.flatnonzero((one_count == 0) & (np.minimum(*shares) > _CLIPPED_SHARE)):
        sizes[row, rises[row] <= 0] = np.nan
    return _medians(sizes) / _MEDIAN_RISE


def _medians(values: np.ndarray) -> np.ndarray:
    """Return each row's median, ignoring NaN.

    Long rows are subsampled with an odd stride, since odd and even pixels may differ.
    """
    ordered = np.sort(values[:, :: (values.shape[1] // _POINTS_FOR_MEDIAN) | 1], axis=1)
    return ordered[np.arange(len(values)), (~np.isnan(ordered)).sum(axis=1) // 2]


def _count_sizes(spectra: np.ndarray) -> np.ndarray:
    """Return the size of one count in rows whose neighbours are often equal, and 0 in others."""
    sizes = np.zeros(len(spectra))
    is_level = (spectra[:, 1:] == spectra[:, :-1]).mean(axis=1) > _SHARE_OF_EQUALS
    for row in np.flatnonzero(is_level):
        steps = abs(np.diff(spectra[row]))
        steps = np.sort(steps[steps > 0])
        if len(steps) >= _FEWEST_STEPS and steps[_FEWEST_STEPS - 1] < 1.01 * steps[0]:
            sizes[row] = steps[0]
    return sizes
