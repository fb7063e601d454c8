"""Baselines that an analyst draws under a band."""

from ..compiler.tracing import Array, Variable, blocks, loop, maximum, traced

_END_CELLS = 8
_STEP_PASSES = 4
_WIDTH = 8


@traced
def chords_and_steps(rows: Array, chords: Array, steps: Array) -> None:
    """The line between each row's ends, and the curve that goes from one to the other as the
    area above the line accumulates, as under a photoelectron line or a melting peak."""
    n_rows, n = rows.shape
    for row in loop(n_rows):
        left, right = Variable(0.0), Variable(0.0)
        for i in loop(_END_CELLS):
            left.add(rows[row, i] / _END_CELLS)
            right.add(rows[row, n - 1 - i] / _END_CELLS)
        slope = (right - left) / (n - _END_CELLS)
        for i in loop(n):
            chords[row, i] = steps[row, i] = left + slope * (i - (_END_CELLS - 1) / 2)
        least = 1e-3 * abs(right - left) + 1e-12  # With no peak, the step becomes the line.
        for _ in loop(_STEP_PASSES):
            total = Variable(0.0)
            for i in loop(n):
                height = maximum(rows[row, i] - steps[row, i], 0.0) + least
                steps[row, i] = total + height / 2
                total.add(height)
            rise = (right - left) / total
            for cells in blocks(n, _WIDTH):
                steps[row, cells] = left + rise * steps[row, cells]
