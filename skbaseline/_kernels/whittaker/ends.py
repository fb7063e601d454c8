"""Lone outliers at the ends of a row, such as the dropout of a detector's first reading."""

import numpy as np

from ..compiler.tracing import (
    Array,
    Value,
    Variable,
    is_number,
    loop,
    maximum,
    repeat_while,
    traced_always,
    when,
    where,
)

_MOST_POINTS = 3
_NEIGHBOURS = 32
_POINTS_SEEN = _MOST_POINTS + _NEIGHBOURS + 1
_TIMES_USUAL_STEP = 8  # Times the upper quartile of the nearby steps, or 13 σ of white noise.
_TIMES_NEXT_STEPS = 4  # The flank of a peak or of a filter edge goes on, and an outlier does not.


def without_end_outliers(
    spectra: np.ndarray, anchored: np.ndarray, spikes_too: bool = False
) -> np.ndarray:
    """`spectra`, or a copy with NaN for the dropouts among a row's outermost usable points."""
    n_rows, n_points = spectra.shape
    if n_points < _POINTS_SEEN:
        return spectra
    found = np.empty(1 + 2 * _MOST_POINTS * n_rows, np.intp)
    _find_outliers(spectra, anchored, bool(spikes_too), np.empty(_POINTS_SEEN, np.intp), found)
    if found[0]:
        spectra = spectra.copy()
        spectra.flat[found[1 : 1 + found[0]]] = np.nan
    return spectra


@traced_always
def _find_outliers(
    spectra: Array, anchored: Array, spikes_too: Value, points: Array, found: Array
) -> None:
    """Fill `found` with their number, and then their places in the flattened `spectra`."""
    n_rows, n_points = spectra.shape
    found[0] = 0
    for row in loop(n_rows):
        for end in loop(2):
            with when(_list_outermost(spectra, row, end > 0, points)):
                inner, jump = _innermost_jump(spectra, row, points)
                for i in loop(inner):
                    depth = spectra[row, points[inner]] - spectra[row, points[i]]
                    is_outlier = where(spikes_too, abs(depth), depth) > jump / 2
                    with when(is_outlier & ~anchored[points[i]]):
                        found[0] += 1
                        found[found[0]] = row * n_points + points[i]


def _list_outermost(spectra: Array, row: Value, from_last: Value, points: Array) -> Value:
    """Fill `points` with the usable ones from one end inwards, and tell if there are enough."""
    n_points, count, i = spectra.shape[1], Variable(0), Variable(0)
    for _ in repeat_while(lambda: (i < n_points) & (count < _POINTS_SEEN)):
        points[count] = point = where(from_last, n_points - 1 - i, i)
        count.add(is_number(spectra[row, point]))
        i.add(1)
    return count == _POINTS_SEEN


def _innermost_jump(spectra: Array, row: Value, points: Array) -> tuple[Value, Value]:
    """How many of `points` lie beyond a step that stands out, or 0, and the size of that step."""

    def step(i: Value) -> Value:
        return abs(spectra[row, points[i + 1]] - spectra[row, points[i]])

    beyond, size = Variable(0), Variable(0.0)
    for inner in loop(_MOST_POINTS + 1, start=1):
        jump, smaller = step(inner - 1), Variable(0)
        with when(jump > _TIMES_NEXT_STEPS * maximum(step(inner), step(inner + 1))):
            for i in loop(_POINTS_SEEN - 1, start=_MOST_POINTS):
                smaller.add(jump > _TIMES_USUAL_STEP * step(i))
        with when(4 * smaller >= 3 * _NEIGHBOURS):
            is_clear = jump > _TIMES_USUAL_STEP * _resolution(spectra, row, jump)
            beyond.set(where(is_clear, inner, beyond))
            size.set(where(is_clear, jump, size))
    return beyond, size


def _resolution(spectra: Array, row: Value, jump: Value) -> Value:
    """The least step other than 0: among rounded values that repeat, any step looks large."""
    least = Variable(jump)
    for i in loop(spectra.shape[1] - 1):
        step = abs(spectra[row, i + 1] - spectra[row, i])
        least.set(where((step > 0) & (step < least), step, least))
    return least
