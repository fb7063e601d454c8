"""The size of a difference between rows."""

import numpy as np

from .compiler.tracing import (
    DOUBLE,
    Array,
    Block,
    Value,
    Variable,
    convert,
    is_number,
    loop,
    traced_always,
    where,
)

_WIDTH = 8


def root_mean_squares(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Of each row of `a - b`, without its NaN, whose squares need not fit a float."""
    results, rows = np.empty(len(a)), np.arange(len(a))
    a, b = np.ascontiguousarray(a, np.float64), np.ascontiguousarray(b, np.float64)
    for scale in (1.0, 2.0**600, 2.0**-600):
        squares = np.empty(len(rows))
        _mean_squares(a, b, rows, scale, squares)
        with np.errstate(over="ignore", under="ignore"):
            results[rows] = np.sqrt(squares) / scale
        if not len(rows := rows[~((squares > 1e-250) & (squares < np.inf))]):
            break
    return results


@traced_always
def _mean_squares(a: Array, b: Array, rows: Array, scale: Value, squares: Array) -> None:
    def add_up(row: Value, start: Value | int, stop: Value, width: int) -> list[Value]:
        total, count = (Variable(convert(0, DOUBLE, width)) for _ in range(2))
        for i in loop(stop, start, width):
            gap = (a[row, Block(i, width)] - b[row, Block(i, width)]) * scale
            total.add(where(is_number(gap), gap * gap, 0.0))
            count.add(where(is_number(gap), 1.0, 0.0))
        return [sum((sums[lane] for lane in range(1, width)), sums[0]) for sums in (total, count)]

    n = a.shape[1]
    whole = n // _WIDTH * _WIDTH
    for k in loop(rows.shape[0]):
        total, count = add_up(rows[k], 0, whole, _WIDTH)
        rest, rest_count = add_up(rows[k], whole, n, 1)
        squares[k] = (total + rest) / (count + rest_count)
