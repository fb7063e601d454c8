"""From the points to equal cells, and from curves on equal cells back to the points."""

from ..compiler.tracing import Array, loop, traced


@traced
def probe(
    rows: Array, offsets: Array, units: Array, left: Array, shares: Array, samples: Array
) -> None:
    """Each row, less its offset and in its unit, `shares` of the way on from the points `left`."""
    for row in loop(rows.shape[0]):
        offset, scale = offsets[row], 1.0 / units[row]
        for i in loop(left.shape[0]):
            y, after = rows[row, left[i]], rows[row, left[i] + 1]
            samples[row, i] = (y - offset + (after - y) * shares[i]) * scale


@traced
def evaluate_splines(controls: Array, places: Array, starts: Array, curves: Array) -> None:
    """Uniform cubic B-splines at rising `places`, counted from the second control point.

    Each cubic serves the places from its entry in `starts` to the next.
    """
    n_rows, n_controls = controls.shape
    for row in loop(n_rows):
        for piece in loop(n_controls - 3):
            a, b, c, d = (controls[row, piece + k] for k in range(4))
            before, after = a - b, c - b
            bend, slope = (before + after) / 2, (after - before) / 2
            level, twist = b + bend * (1 / 3), (d - a) * (1 / 6) - after / 2
            for i in loop(starts[piece + 1], start=starts[piece]):
                u = places[i] - piece
                curves[row, i] = level + u * (slope + u * (bend + u * twist))
