"""Integrals of rows over a range of the axis."""

import numpy as np

from .windows import Window

NAMES = "area", "low", "high"


def integrate(window: Window) -> tuple[np.ndarray, np.ndarray]:
    """For each row the area and its limits, and how far those or a hump can move it.

    This is the trapezoid rule, whose outermost steps are cut at the range's very ends.
    """
    x, ends = window.x, window.x.clip(window.low, window.high)
    lengths, middles = np.diff(ends), (ends[:-1] + ends[1:]) / 2
    to_right = lengths * (middles - x[:-1]) / np.diff(x)
    used = np.flatnonzero(lengths)
    left, right = window.signals.take(used, axis=2), window.signals.take(used + 1, axis=2)
    steps = left * (lengths - to_right)[used] + right * to_right[used]
    areas = np.nansum(steps, axis=2)
    areas[:, window.missing == 1] = np.nan
    if len(used) and not ((x >= window.low) & (x <= window.high)).any():
        areas[:, np.isnan(steps[0, :, 0])] = np.nan
    found = np.full((len(NAMES), len(window.missing)), np.nan)
    found[0] = areas[0]
    if len(areas) > 1:  # Above a chord, either edge of the error band may give the smaller area.
        found[1:] = areas.min(axis=0), areas.max(axis=0)
    return found, np.maximum(abs(areas - areas[0]).max(axis=0), window.hump * lengths.sum())
