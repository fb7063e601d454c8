"""The tallest peak of each row in a range: found at the scale where it shows, and then fitted."""

import math

import numpy as np

from .compiler.compiling import inlined, kernel

# In multiples of the noise of the smoothed row. Noise alone spans about 6 from trough to crest.
_LEAST_PROMINENCE, _LEAST_HEIGHT = 8.0, 4.0
_WANTED_SIGNAL_TO_NOISE = 30.0  # A row is smoothed this far, but over a quarter width at most.


@kernel
def measure_tops(
    rows: np.ndarray,
    x: np.ndarray,
    low: float,
    high: float,
    noise: np.ndarray,
    sign: float,
    found: np.ndarray,
) -> None:
    """Fill in the height, position and width of the rows whose height in `found` is still NaN.

    A row may be NaN at its ends only. With a `sign` of -1, its peaks point down.
    """
    y, smooth, sums = np.empty(len(x)), np.empty(len(x)), np.zeros(len(x) + 1)
    for row in range(len(rows)):
        if not math.isnan(found[0, row]):
            continue
        first = n = 0
        for i in range(len(x)):
            if not math.isnan(rows[row, i]):
                first, y[n] = i - n, sign * rows[row, i]
                sums[n + 1] = sums[n] + y[n]
                n += 1
        at, curve, top, reach = x[first : first + n], smooth[:n], -1, 0
        while top < 0 and 6 * reach < n:
            _smooth(y, sums, reach, curve)
            top = _tallest(curve, at, low, high, noise[row] / math.sqrt(2 * reach + 1))
            reach = 3 * reach + 1
        if top < 0:
            continue

        # Noise would narrow a first guess at the width, so the guesses come down from a wide one.
        rise, left, right, guess = _LEAST_PROMINENCE * noise[row], top, top, n / 2
        for _ in range(3):
            wanted = (_WANTED_SIGNAL_TO_NOISE * noise[row] / curve[top]) ** 2
            _smooth(y, sums, int(min(wanted, guess / 4) / 2), curve)
            left, right = _span_above(curve, top, curve[top] / 2, rise)
            for i in range(left, right + 1):
                if curve[i] > curve[top] and low <= at[i] <= high:
                    top = i
            guess = right - left
        # The noisier the peak, the more of it is fitted. The parabola's bias stays below the noise.
        drop = min(0.45, 1.2 * math.sqrt(noise[row] / abs(curve[top])))
        left, right = _span_above(curve, top, (1 - drop) * curve[top], rise)
        if right - left < 2:
            left, right = max(top - 1, 0), min(top + 1, n - 1)
        height, position = _vertex(y, at, left, right)
        found[0, row], found[1, row] = sign * height, position
        left, right = _span_above(curve, top, height / 2, np.inf)
        if left > 0 and right < n - 1 and curve[top] >= height / 2:
            start = _crossing(curve, at, left, left - 1, height / 2)
            stop = _crossing(curve, at, right, right + 1, height / 2)
            if low <= start and stop <= high:
                found[2, row] = stop - start


@inlined
def _smooth(y: np.ndarray, sums: np.ndarray, reach: int, curve: np.ndarray) -> None:
    n = len(curve)
    for i in range(n):
        start, stop = max(i - reach, 0), min(i + reach + 1, n)
        curve[i] = (sums[stop] - sums[start]) / (stop - start) if reach else y[i]


@inlined
def _tallest(curve: np.ndarray, x: np.ndarray, low: float, high: float, noise: float) -> int:
    """The highest crest in the range that the curve falls away from on both sides, or -1."""
    best, crest, trough, least = -1, -1, curve[0], _LEAST_PROMINENCE * noise
    for i in range(len(curve)):
        if crest < 0:
            trough = min(trough, curve[i])
            crest = i if curve[i] > trough + least else -1
        elif curve[i] > curve[crest]:
            crest = i
        elif curve[i] < curve[crest] - least:
            to_beat = _LEAST_HEIGHT * noise if best < 0 else curve[best]
            if low <= x[crest] <= high and curve[crest] > to_beat:
                best = crest
            crest, trough = -1, curve[i]
    return best


@inlined
def _span_above(curve: np.ndarray, top: int, level: float, rise: float) -> tuple[int, int]:
    """The points around `top` that reach `level`, up to where the curve climbs again by `rise`."""
    return _last_above(curve, top, -1, level, rise), _last_above(curve, top, 1, level, rise)


@inlined
def _last_above(curve: np.ndarray, top: int, step: int, level: float, rise: float) -> int:
    i = lowest = top
    while 0 <= i + step < len(curve) and curve[i + step] >= level:
        i += step
        if curve[i] < curve[lowest]:
            lowest = i
        elif curve[i] > curve[lowest] + rise:
            return lowest
    return i


@inlined
def _crossing(curve: np.ndarray, x: np.ndarray, inner: int, outer: int, level: float) -> float:
    share = (curve[inner] - level) / (curve[inner] - curve[outer])
    return x[inner] + share * (x[outer] - x[inner])


@inlined
def _vertex(y: np.ndarray, x: np.ndarray, left: int, right: int) -> tuple[float, float]:
    """The height and position of the parabola through some points, or of their flat top.

    Through just three it is fitted to the logarithms, which suits a narrow peak better.
    """
    count, middle, half = right - left + 1, (x[left] + x[right]) / 2, (x[right] - x[left]) / 2
    in_logs = count == 3 and min(y[left], y[right]) > y[left + 1] / 10 > 0
    t1 = t2 = t3 = t4 = v0 = v1 = v2 = 0.0  # Means of the powers of t, alone and times the value.
    for i in range(left, right + 1):
        t, value = (x[i] - middle) / half, (math.log(y[i]) if in_logs else y[i]) / count
        t1, t2, t3, t4 = t1 + t / count, t2 + t * t / count, t3 + t**3 / count, t4 + t**4 / count
        v0, v1, v2 = v0 + value, v1 + value * t, v2 + value * t * t
    tt, tq, qq, vt, vq = t2 - t1 * t1, t3 - t1 * t2, t4 - t2 * t2, v1 - v0 * t1, v2 - v0 * t2
    bend = (vq * tt - vt * tq) / (qq * tt - tq * tq)
    slope = (vt - bend * tq) / tt
    t, height = 0.0, v0
    if bend < -1e-9 * abs(v0) and abs(slope) <= -2 * bend:
        t = -slope / (2 * bend)
        height = v0 + slope * (t - t1) + bend * (t * t - t2)
    return math.exp(height) if in_logs else height, middle + t * half
