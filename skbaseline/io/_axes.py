"""What an axis looks like: its order, its spacing and its usual names."""

import re
import unicodedata

import numpy as np
from numpy.typing import ArrayLike, NDArray

# A series shorter than this is in order too easily to count as an axis on that evidence alone.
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
    # Most columns turn at once, so a short look spares a pass over millions of rows.
    for part in (values[:4096], values):
        steps = _steps(part)
        turns = np.flatnonzero(~(steps * np.sign(steps[:1]) > 0))
        if len(turns):
            return int(turns[0]) + 1
    return len(values)


def first_turn(values: NDArray[np.float64]) -> int | None:
    """Return the position of the first value that goes against the general direction."""
    steps = np.sign(_steps(values))
    turns = np.flatnonzero(steps == (-1 if np.nansum(steps) >= 0 else 1))
    return int(turns[0]) + 1 if len(turns) else None


def is_mostly_ordered(values: ArrayLike) -> bool:
    """Tell whether values could be an axis, allowing for rounding, a splice or a typo."""
    values = np.asarray(values, dtype=float)
    steps = _steps(values[~np.isnan(values)])
    in_order = max(np.count_nonzero(steps > 0), np.count_nonzero(steps < 0))
    return bool(in_order > 0 and in_order >= 0.75 * len(steps))


def is_ordered(values: NDArray[np.float64]) -> bool:
    return is_mostly_ordered(values) and first_turn(values[~np.isnan(values)]) is None


def is_counter(values: NDArray[np.float64]) -> bool:
    return len(values) > 1 and values[0] in (0, 1) and bool(np.all(_steps(values) == 1))


def is_calibration(values: NDArray[np.float64]) -> bool:
    """Tell whether values are too many and too evenly spaced to be intensities."""
    steps = np.abs(_steps(values[~np.isnan(values)]))
    return len(steps) >= 32 and is_ordered(values) and steps.max() < 10 * steps.min()


def has_detached_start(values: NDArray[np.float64]) -> bool:
    """Tell whether the first value is too far from the others to be one of them."""
    steps = np.abs(_steps(values[~np.isnan(values)][:FEWEST_POINTS]))
    return len(steps) > 3 and bool(steps[0] > 10 * steps[1:].max())


def leads_into(text: str, axis: NDArray[np.float64]) -> bool:
    """Tell whether text holds a number that would fit just before the start of an axis."""
    match = _NUMBER_IN_TEXT.search(unicodedata.normalize("NFKC", text))
    if match is None or len(axis) < 2 or axis[0] == axis[1]:
        return False
    first, second = axis[:2].tolist()
    return 0 < (first - float(match[0].replace(",", "."))) / (second - first) < 3.5


def _steps(values: NDArray[np.float64]) -> NDArray[np.float64]:
    with np.errstate(invalid="ignore", over="ignore"):
        return np.diff(values)
