"""What an axis looks like: its order, its spacing and its usual names."""

import re
import unicodedata
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

# A shorter series is often in order by chance, so order alone does not make it an axis.
FEWEST_POINTS = 16

_SPECTRAL_NAME = re.compile(
    r"wave|wellen|shift|freq|energy|theta|angle|lambda|[λθ]|cm\W{0,2}[1¹]|1/cm|m/z"
    r"|(?<![a-z])(nm|[uµμ]m|ppm|[kmgt]?hz|k?ev|mass|mz|wn|wl|pixels?|channel)(?![a-z])",
    re.I,
)
_NUMBER_IN_TEXT = re.compile(r"-?\d+([.,]\d+)?([eE][-+]?\d+)?")
_GENERIC_NAME = re.compile(r"time|axis|(?<![a-z])(x|t|rt|min|minutes)(?![a-z])", re.I)
_SAMPLE_NAME = re.compile(
    r"(sample|spectrum|scan|frame|id|name|label|class|group|target|conc[a-z]*)(?![a-z])", re.I
)


def names_spectral_axis(name: str) -> bool:
    return _SPECTRAL_NAME.search(name) is not None


def names_axis(name: str) -> bool:
    """Like `names_spectral_axis`, but also for a time or an x, which may label spectra."""
    return names_spectral_axis(name) or _GENERIC_NAME.search(name) is not None


def names_samples(name: str) -> bool:
    return _SAMPLE_NAME.match(name) is not None and not names_axis(name)


def ordered_length(values: NDArray[np.float64]) -> int:
    """Count the leading values that strictly rise or strictly fall."""
    # Most columns change direction early, so checking the start saves a pass over all rows.
    for part in (values[:4096], values):
        steps = np.diff(part)
        turns = np.flatnonzero(~(steps * np.sign(steps[:1]) > 0))
        if len(turns):
            return int(turns[0]) + 1
    return len(values)


def spectrum_length(values: NDArray[np.float64]) -> int:
    """Count the leading values that make up one axis, in a column that may repeat it."""
    length = ordered_length(values)
    if 1 < length < len(values) and values[length] != values[0]:
        for again in length + np.flatnonzero(values[length : 1 << 20] == values[0])[:1]:
            if again >= FEWEST_POINTS and is_axis(values[:again]):
                return int(again)
    return length


def first_turn(values: NDArray[np.float64]) -> int | None:
    """Return the position of the first value that goes against the general direction."""
    return next(map(int, _turns(values)), None)


def find_restarts(values: NDArray[np.float64]) -> list[int]:
    """Return where an axis starts over, if that is the only way in which it turns back."""
    turns = _turns(values)
    bounds = np.r_[0, turns, len(values)]
    if np.diff(bounds).min() < 3:
        return []
    back = np.abs(values[turns] - values[turns - 1])
    spans = np.abs(values[bounds[1:] - 1] - values[bounds[:-1]])
    is_far = back >= 0.75 * np.minimum(spans[:-1], spans[1:])
    is_slip = np.maximum(*(np.abs(np.diff(values)[turns + at]) for at in (-2, 0))) > 0.75 * back
    return turns.tolist() if np.all(is_far & ~is_slip) else []


def is_axis(values: NDArray[np.float64]) -> bool:
    """Tell whether values are in order, but for overlaps between a detector's ranges."""
    values = values[~np.isnan(values)]
    if not is_mostly_ordered(values):
        return False
    parts = np.split(values, _turns(values))
    direction = np.sign(values[-1] - values[0])
    return all(
        min(len(before), len(after)) >= FEWEST_POINTS
        and _is_even(before[-8:])
        and _is_even(after[:8])
        # Each range goes on well past the one before it.
        and direction * (after[-1] - before[-1]) > abs(after[-1] - after[0]) / 4
        and direction * (after[0] - before[0]) > abs(before[-1] - before[0]) / 4
        for before, after in pairwise(parts)
    )


def is_mostly_ordered(values: ArrayLike) -> bool:
    """Tell whether values could be an axis, allowing for rounding, a splice or a typo."""
    values = np.asarray(values, dtype=float)
    steps = np.diff(values[~np.isnan(values)])
    in_order = max(np.count_nonzero(steps > 0), np.count_nonzero(steps < 0))
    return bool(in_order > 0 and in_order >= 0.75 * len(steps))


def is_ordered(values: NDArray[np.float64]) -> bool:
    return is_mostly_ordered(values) and first_turn(values[~np.isnan(values)]) is None


def is_constant(values: NDArray[np.float64]) -> bool:
    return all(np.all(part == part[0]) or np.isnan(part).all() for part in (values[:4], values))


def is_counter(values: NDArray[np.float64]) -> bool:
    return len(values) > 1 and values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))


def is_calibration(values: NDArray[np.float64]) -> bool:
    """Tell whether values are too many and too evenly spaced to be intensities."""
    steps = np.abs(np.diff(values[~np.isnan(values)]))
    return len(steps) >= 32 and is_ordered(values) and steps.max() < 10 * steps.min()


def is_evenly_spaced(values: NDArray[np.float64], fewest: int = FEWEST_POINTS) -> bool:
    """Tell whether values are in order, with steps that change too slowly for a measurement."""
    values = values[~np.isnan(values)]
    return len(values) >= fewest and is_ordered(values) and _is_even(values, within=1.25)


def is_even_scale(values: NDArray[np.float64]) -> bool:
    return is_evenly_spaced(values) and not is_counter(values)


def is_rough(values: NDArray[np.float64]) -> bool:
    """Tell whether both ends are unevenly spaced. Even a damaged axis is regular at one end."""
    ends = values[:8], values[-8:]
    return len(values) >= FEWEST_POINTS and not any(is_evenly_spaced(end, 8) for end in ends)


def runs_across(values: NDArray[np.float64]) -> bool:
    """Tell whether a matrix is continuous along its rows, and jumps about down its columns."""
    part = values[:512, :512]
    if len(part) < 2 or part.shape[1] < (8 if len(part) >= 8 else FEWEST_POINTS):
        return False
    down, across = (_roughness(lines[np.isfinite(lines).all(axis=1)]) for lines in (part.T, part))
    return down > 0.6 and across < down / 3


def has_detached_start(values: NDArray[np.float64], count: int = 1) -> bool:
    """Tell whether any of the first `count` values is too far from the others to be one of them."""
    steps = np.abs(np.diff(values[~np.isnan(values)][: count * FEWEST_POINTS]))
    return len(steps) > 3 * count and bool(steps[:count].max() > 10 * steps[count:].max())


def leads_into(text: str, axis: NDArray[np.float64]) -> bool:
    """Tell whether text holds a number that would fit just before the start of an axis."""
    match = _NUMBER_IN_TEXT.search(unicodedata.normalize("NFKC", text[:100]))
    if match is None or len(axis) < 2 or axis[0] == axis[1]:
        return False
    first, second = axis[:2].tolist()
    return 0 < (first - float(match[0].replace(",", "."))) / (second - first) < 3.5


def _turns(values: NDArray[np.float64]) -> NDArray[np.intp]:
    steps = np.sign(np.diff(values))
    return np.flatnonzero(steps == (-1 if np.nansum(steps) >= 0 else 1)) + 1


def _is_even(values: NDArray[np.float64], within: float = 2.5) -> bool:
    steps = np.abs(np.diff(values))
    return bool(np.all((steps[1:] < within * steps[:-1]) & (steps[:-1] < within * steps[1:])))


def _roughness(rows: NDArray[np.float64]) -> float:
    """Return the mean step over the mean deviation: near 0 for a curve, and 1.4 for noise."""
    if not rows.size:
        return np.nan
    return float(np.abs(np.diff(rows)).mean() / np.abs(rows - rows.mean(axis=1)[:, None]).mean())
