"""Learn from a set of rows where its real lines recur, and how narrow they get.

A narrow feature is filed under a cell: the centre and the width of the line that fits it best.
Rays fall anywhere, so a cell that holds more features than chance would put there holds a line.
Counts add up in any order, so the rows can come in chunks.
"""

from collections import Counter

import numpy as np
from scipy.ndimage import convolve, maximum_filter1d
from scipy.special import pdtrc

from .screening import Suspects
from .shapes import REACH, STEPS_A_POINT, WIDTHS, Shapes

_MIN_SIGNAL_TO_NOISE = 4
_LEAST_TIP = 6  # A tip rises this many times the noise above the two points beside it.
# This is the accepted probability that rays cluster by chance and are taken for a line.
_FALSE_POSITIVE_RATE = 0.01
# A line needs this lower probability to be looked for beneath the rays of other rows.
_RATE_FOR_SURE = 1e-4
# The cells of one line scatter over a box, in steps of centre and of width. The three boxes are for
# a tall line, a weak line, and a line that shifts from row to row.
_BOXES = [np.ones(shape, int) for shape in [(3, 3), (5, 5), (13, 5)]]
_ROUNDS = 3
# A cell is usual for its line if it has this share of the count of the fullest within a point.
_USUAL_SHARE = 0.5

# A feature is a ray only if no line of at least the narrowest width can explain it. The upper limit
# of that width, in points, grows with the number of rows.
_NARROWEST_FOR_FEW, _NARROWEST_FOR_MANY = 1.6, 4.0
_FEW_ROWS, _MANY_ROWS = 4, 16
# Half of all rays are narrower than the first width, in points, as hot pixels are. Few reach the
# second.
_LIKE_A_RAY, _LIKE_A_LINE = 1.3, 2.3
# A feature between those widths that does not recur counts as this share of a line.
_WEIGHT_OF_DOUBTFUL = 0.25
# Lines are taken to get as narrow as some width if the features up to it number more than this many
# for each row plus this many for each clear ray.
_LINES_A_ROW, _LINES_A_RAY = 0.4, 0.5
_COMMON_SHARE = 0.25  # A line is common if more than this share of the rows hold it.
_WIDTH_MARGIN = 0.75  # For safety, lines down to this share of the narrowest width found are kept.


def cells_of(suspects: Suspects, shapes: Shapes) -> np.ndarray:
    """Each feature's cell, as a flat index into a table of centres by widths."""
    widths = shapes.line_misfits.argmin(axis=1)
    shifts = shapes.line_centres[np.arange(len(widths)), widths]
    return ((suspects.points + REACH) * STEPS_A_POINT + shifts) * len(WIDTHS) + widths


def centres_and_widths(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The centre and the width of each cell's line, in points."""
    steps, widths = np.divmod(cells, len(WIDTHS))
    return steps / STEPS_A_POINT - REACH, WIDTHS[widths]


def count_cells(suspects: Suspects, shapes: Shapes) -> Counter[int]:
    """The number of rows that have a feature in each cell."""
    cells = cells_of(suspects, shapes)
    is_tall = shapes.excess.max(axis=1) > _MIN_SIGNAL_TO_NOISE * shapes.noise
    # No ray fits a line that has a close neighbour, so such a line is judged by its tip.
    left, top, right = suspects.windows[:, REACH - 1 : REACH + 2].T / suspects.noise
    has_tip = ~shapes.excess.any(axis=1) & (top - (left + right) / 2 > _LEAST_TIP)
    clear = np.flatnonzero(is_tall | has_tip)
    # Both corners of a flat top are suspects. They count once, or they would seem to recur.
    rows, points = suspects.rows[clear], suspects.points[clear]
    is_new = (np.diff(rows, prepend=-1) > 0) | (np.diff(points, prepend=0) > REACH // 2)
    is_new |= abs(np.diff(cells[clear] // len(WIDTHS), prepend=0)) > 2 * STEPS_A_POINT
    return Counter(cells[clear[is_new]].tolist())


def learn_lines(
    counts: Counter[int], n_rows: int, n_points: int
) -> tuple[np.ndarray, np.ndarray, float]:
    """The cells of real lines, the usual ones among them, and the least width of any other line."""
    table = np.zeros(((n_points + 2 * REACH) * STEPS_A_POINT, len(WIDTHS)), np.int64)
    table.flat[list(counts)] = list(counts.values())
    nearby = [convolve(table, box, mode="constant") for box in _BOXES]
    recurring = _recurring(table, nearby, n_points, _FALSE_POSITIVE_RATE)
    limits = _NARROWEST_FOR_FEW, _NARROWEST_FOR_MANY
    by_rows = np.interp(n_rows, [_FEW_ROWS, _MANY_ROWS], limits)
    lines, strays = table.sum(axis=0, where=recurring), table.sum(axis=0, where=~recurring)
    common = table.sum(axis=0, where=recurring & (nearby[-1] > _COMMON_SHARE * n_rows))
    votes = lines + strays * np.where(WIDTHS > _LIKE_A_LINE, 1, _WEIGHT_OF_DOUBTFUL)
    enough = _LINES_A_ROW * n_rows + _LINES_A_RAY * strays[WIDTHS < _LIKE_A_RAY].sum()
    # If many lines are rare, some probably occur in one row only. Common lines are weaker evidence
    # of that, so they lower the limit less.
    by_rare = _WIDTH_MARGIN * _width_reached(votes - common, enough)
    by_all = max(_WIDTH_MARGIN * _width_reached(votes, enough), _LIKE_A_LINE)
    narrowest = float(min(by_rows, by_rare, by_all))
    sure = _recurring(table, nearby, n_points, _RATE_FOR_SURE)
    return np.flatnonzero(recurring), _usual_cells(table * sure), narrowest


def _usual_cells(table: np.ndarray) -> np.ndarray:
    # Among cells of equal count, those in the middle of a line's scatter are preferred.
    counts = table * convolve(table, _BOXES[0], mode="constant")
    fullest = maximum_filter1d(counts.max(axis=1), 2 * STEPS_A_POINT + 1)
    return np.flatnonzero(counts > _USUAL_SHARE * fullest[:, None])


def _width_reached(votes: np.ndarray, enough: float) -> float:
    """The width up to which there are more features than rays could account for."""
    return WIDTHS[np.cumsum(votes * (WIDTHS > _LIKE_A_RAY)) > enough].min(initial=np.inf)


def _recurring(
    table: np.ndarray, nearby: list[np.ndarray], n_points: int, rate: float
) -> np.ndarray:
    recurring = np.zeros(table.shape, bool)
    # Each round leaves the lines found so far out of the rate of chance features.
    for _ in range(_ROUNDS):
        strays = table.sum(axis=0, where=~recurring) / (n_points * STEPS_A_POINT)
        for box, counts in zip(_BOXES, nearby, strict=True):
            expected = np.convolve(strays, box.sum(axis=0), mode="same")
            centres, widths = np.nonzero(counts > 1)
            # This is the Poisson probability that the other features in the box are there by
            # chance.
            chance = pdtrc(counts[centres, widths] - 2, expected[widths])
            recurring[centres, widths] |= chance < rate
    return recurring
