"""Signs that what was replaced is a real line, and the warnings that say where."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d, white_tophat
from scipy.special import bdtrc

from .._core.messages.callers import warn
from .._kernels.gaps import bridge_gaps
from .census import UNEVENNESS

# A row with more rays than both limits gets a warning, as they may be real lines one point wide.
_MOST_RAYS, _MOST_RAYS_A_POINT = 8, 0.005
_ONE_PLACE = 3  # The tops of one line scatter over this many points.
# A place that all rows share is reported if rays would meet by chance less often than this. One
# that a part of them share must be rarer in proportion.
_CHANCE_MEETINGS = 0.01

_WIDEST_FEATURE = 101  # Heights count from the floor that a feature of this many points leaves.
_LEAST_LOSS = 0.2  # A feature has gone if it has lost this share of its height.
_TOWERING = 20  # Few rays are this many times as tall as everything else in their row.
_SHARP = 1.2  # The neighbours of a top sum to this share of it in a line of 2.3 points.
_CLEAR_STEPS = 10  # A feature stands clear of the noise at this many of the row's mean steps.
_LIKE_LINES_BY_CHANCE = 0.1  # Up to this share of rays look like lines, as one on a band does.
_MOST_NAMED = 10


class Rays(NamedTuple):
    """The row and the top point of each ray."""

    rows: np.ndarray
    points: np.ndarray


class Findings(NamedTuple):
    """What happened to some rows."""

    replaced: Rays
    like_lines: Rays  # These were replaced, and were the tallest features of their rows.
    left: Rays  # These stay, because each may hide a line.
    coverage: np.ndarray  # For each point, the number of rows in which a ray could be seen there.


def join(parts: Sequence[tuple[int, Findings]]) -> Findings:
    """The findings of several chunks, each of which comes with the number of its first row."""

    def joined(name: str) -> Rays:
        chunks = [np.add(getattr(part, name), [[first], [0]]) for first, part in parts]
        return Rays(*np.hstack(chunks))

    coverage = np.sum([part.coverage for _, part in parts], axis=0)
    return Findings(joined("replaced"), joined("like_lines"), joined("left"), coverage)


def tallest_losses(spectra: np.ndarray, cleaned: np.ndarray) -> Rays:
    """Where rows have lost their tallest feature."""
    rows = np.flatnonzero((cleaned < spectra).any(axis=1))
    heights = _heights(spectra[rows])
    points = heights.argmax(axis=1)
    is_lost = spectra[rows, points] - cleaned[rows, points] > _LEAST_LOSS * heights.max(axis=1)
    return Rays(rows[is_lost], points[is_lost])


def may_have_lost_lines(
    spectra: np.ndarray, cleaned: np.ndarray, on_lines: np.ndarray
) -> np.ndarray:
    """Which rows lost a feature with two flanks that dwarfs the rest, or keep one as sharp.

    `on_lines` marks the learned lines, whose sharpness says nothing new.
    """
    _, before, loss, after = _tops(np.fmax(spectra - cleaned, 0))
    points, left, height, right = _tops(_heights(cleaned))
    is_towering = (before > 0) & (after > 0) & (loss > _TOWERING * height)
    steps = np.fmax(abs(np.diff(cleaned)), 0)
    is_clear = height * (steps > 0).sum(axis=1) > _CLEAR_STEPS * steps.sum(axis=1)
    return is_towering | (is_clear & (left + right < _SHARP * height) & ~on_lines[points])


def warn_of(findings: Findings, shape: tuple[int, ...], axis: np.ndarray | None) -> None:
    """Warn of all that is doubtful in a matrix of that shape. Without an axis, name columns."""
    n_rows, n_points = shape

    def place(point: int) -> str:
        return f"column {point}" if axis is None else f"{axis[point]:g}"

    if len(rows := np.unique(findings.left.rows)):
        warn(
            f"Despike left a ray in row{'s' * (len(rows) > 1)} {list_some(rows.tolist())}. It "
            "covers the place of a real line, which would go with it. Set those points to NaN, or "
            "drop the row."
        )
    most = int(max(_MOST_RAYS, _MOST_RAYS_A_POINT * n_points))
    counts = np.unique(findings.replaced.rows, return_counts=True)[1]
    if shared := _shared_places(findings, n_rows):
        places = [f"{place(point)} ({count} of {n_rows} rows)" for point, count in shared]
        warn(
            f"Despike replaced a feature that recurs at {list_some(places)}. Rays do not recur, so "
            "it is a real line or a hot pixel that fit did not learn. To keep it, fit on these "
            "rows too, or protect it with exclude."
        )
    elif len(findings.like_lines.rows) > _LIKE_LINES_BY_CHANCE * len(counts):
        places = [f"{place(at)} in row {row}" for row, at in zip(*findings.like_lines, strict=True)]
        warn(
            f"Despike replaced a row's tallest feature, which may be a real line, at "
            f"{list_some(places)}. If it is one, protect it with exclude."
        )
    if crowded := np.count_nonzero(counts > most):
        warn(
            f"Despike finds more than {most} rays in each of {crowded} of {n_rows} rows. They may "
            "be real lines of one or two points, as in a centroided mass spectrum. Look at "
            "find(X), and fit on more rows or leave Despike out if they are."
        )


def list_some(items: Sequence[object]) -> str:
    named, n_more = ", ".join(map(str, items[:_MOST_NAMED])), len(items) - _MOST_NAMED
    return f"{named} and {n_more} more" if n_more > 0 else named


def _shared_places(findings: Findings, n_rows: int) -> list[tuple[int, int]]:
    """The points at which more rays were replaced than chance explains, with their counts."""
    points, coverage = findings.replaced.points, findings.coverage
    if len(points) < 2:
        return []
    at_point = np.bincount(points, minlength=len(coverage))
    counts = np.convolve(at_point, np.ones(_ONE_PLACE, int), mode="same")
    some = np.flatnonzero(counts > 1)
    shares = (UNEVENNESS * _ONE_PLACE * coverage[some] / coverage.sum()).clip(max=1)
    meetings = len(points) / counts[some] * bdtrc(counts[some] - 2, len(points) - 1, shares)
    is_shared = np.zeros(len(counts), bool)
    is_shared[some] = meetings < _CHANCE_MEETINGS * counts[some] / n_rows
    # Each place is named once, by its fullest point.
    ranks = (counts + at_point) * is_shared + np.linspace(0.5, 0, len(counts))
    tops = np.flatnonzero(is_shared & (ranks == maximum_filter1d(ranks, 2 * _ONE_PLACE + 1)))
    return sorted(((int(top), int(counts[top])) for top in tops), key=lambda pair: -pair[1])


def _tops(rows: np.ndarray) -> tuple[np.ndarray, ...]:
    """The highest point of each row, and the values before, at and after it."""
    points = rows.argmax(axis=1)
    around = (points + np.array([[-1], [0], [1]])).clip(0, rows.shape[1] - 1)
    return points, *rows[np.arange(len(rows)), around]


def _heights(spectra: np.ndarray) -> np.ndarray:
    bridged = spectra.copy()
    bridge_gaps(bridged, np.arange(spectra.shape[1]))
    return white_tophat(bridged, (1, _WIDEST_FEATURE))
