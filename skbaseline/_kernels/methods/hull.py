"""The lower convex hull."""

from functools import partial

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


def lower_hulls(
    spectra: np.ndarray, x: np.ndarray, pinned: np.ndarray, starts: np.ndarray, curves: np.ndarray
) -> None:
    """Fill `curves` with straight lines between hull vertices, for a rising `x`.

    A `pinned` point is always a vertex, and a new hull begins where `starts` is set.
    """
    _draw_hulls(spectra, x, pinned, starts, np.zeros(len(x), np.int64), curves)


@traced_always
def _draw_hulls(
    spectra: Array, x: Array, pinned: Array, starts: Array, vertices: Array, curves: Array
) -> None:
    n_rows, n = spectra.shape
    for row in loop(n_rows):
        count = _find_vertices(spectra, row, x, pinned, starts, vertices)
        first, last = vertices[0], vertices[maximum(count - 1, 0)]
        for i in loop(n):  # Level beyond the hull, or NaN for an empty row.
            curves[row, i] = spectra[row, where(i < first, first, last)]
        for v in loop(count - 1):
            a, b = vertices[v], vertices[v + 1]
            start, level = x[a], spectra[row, a]
            slope = (spectra[row, b] - level) / (x[b] - start)
            for i in loop(b, start=a):
                curves[row, i] = level + slope * (x[i] - start)


def _find_vertices(
    spectra: Array, row: Value, x: Array, pinned: Array, starts: Array, vertices: Array
) -> Value:
    """Fill `vertices`, and return their number."""
    count, settled = Variable(0), Variable(0)

    def hides_the_last(i: Value) -> Value:
        hides = Variable(count - settled >= 2)
        with when(hides):
            a, b = vertices[count - 2], vertices[count - 1]
            to_last, to_new = spectra[row, b] - spectra[row, a], spectra[row, i] - spectra[row, a]
            hides.set(~(to_last * (x[i] - x[a]) < to_new * (x[b] - x[a])))
        return hides

    for i in loop(x.shape[0]):
        settled.set(where(starts[i], count, settled))
        with when(is_number(spectra[row, i])):
            for _ in repeat_while(partial(hides_the_last, i)):
                count.add(-1)
            vertices[count] = i
            settled.set(where(pinned[i], count, settled))
            count.add(1)
    return count
