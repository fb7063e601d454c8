"""Learn from a set of rows where its real lines recur, and how narrow they get.

A narrow feature is filed under a cell: the centre and the width of the line that fits it best.
Rays fall anywhere, so a cell that holds more features than chance would put there holds a line.
Counts add up in any order, so the rows can come in chunks.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy.ndimage import convolve, maximum_filter1d, minimum_filter1d
from scipy.special import pdtrc

from .padding import without_padding
from .screening import Suspects, find_suspects
from .shapes import LONGEST_RAY, REACH, STEPS_A_POINT, WIDTHS, Shapes, are_ragged, fit_shapes

_MIN_SIGNAL_TO_NOISE = 4
_LEAST_TIP = 6  # A tip rises this many times the noise above the two points beside it.
# Rays may cluster by chance and pass for a line. This many of one width may do so in a whole set.
_RAYS_KEPT = 0.1
# The probability of that for one ray is held between these. Only a line that reaches the lower is
# looked for beneath the rays of other rows.
_RATE_FOR_SURE, _HIGHEST_RATE = 1e-4, 0.01
# A place may get this many times its share of rays, as most are centred on a point, and weak ones
# are found only where the noise is low.
UNEVENNESS = 1.5
# The cells of one line scatter over a box, in steps of centre and of width. The three boxes are for
# a tall line, a weak line, and a line that shifts from row to row.
_BOXES = [np.ones(shape, int) for shape in [(3, 3), (5, 5), (13, 5)]]
_ROUNDS = 3
# A cell is usual for its line if it has this share of the count of the fullest within a point.
_USUAL_SHARE = 0.5

# A feature is a ray only if no line of at least the narrowest width can explain it. The upper limit
# of that width, in points, grows with the number of rows.
_NARROWEST_FOR_FEW, _NARROWEST_FOR_MANY = 1.6, 4.0
FEW_ROWS, _MANY_ROWS = 4, 16
# Half of all rays are narrower than the first width, in points, as hot pixels are. Few reach the
# second.
_LIKE_A_RAY, _LIKE_A_LINE = 1.3, 2.3
_AS_GOOD = 4  # Misfits that differ by two standard deviations, squared, do not tell widths apart.
# A feature between those widths that does not recur counts as this share of a line.
_WEIGHT_OF_DOUBTFUL = 0.25
# Lines are taken to get as narrow as some width if the features up to it number more than this many
# for each row plus this many for each clear ray.
_LINES_A_ROW, _LINES_A_RAY = 0.4, 0.5
_COMMON_SHARE = 0.25  # A line is common if more than this share of the rows hold it.
_WIDTH_MARGIN = 0.75  # For safety, lines down to this share of the narrowest width found are kept.


class Census(NamedTuple):
    """What some rows hold."""

    # This counts the features by their cell, the widest line that fits them, and being ragged.
    features: Counter[tuple[int, int, bool]]
    coverage: np.ndarray  # For each point, the number of rows in which a ray could be seen there.
    n_rows: int  # Flat and empty rows are not counted.


def add_up(*parts: Census) -> Census:
    features = Counter[tuple[int, int, bool]]()
    for part in parts:
        features.update(part.features)
    coverage = np.sum([part.coverage for part in parts], axis=0)
    return Census(features, coverage, sum(part.n_rows for part in parts))


def cells_of(suspects: Suspects, shapes: Shapes) -> np.ndarray:
    """Each feature's cell, as a flat index into a table of centres by widths."""
    widths = shapes.line_misfits.argmin(axis=1)
    shifts = shapes.line_centres[np.arange(len(widths)), widths]
    return ((suspects.points + REACH) * STEPS_A_POINT + shifts) * len(WIDTHS) + widths


def centres_and_widths(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The centre and the width of each cell's line, in points."""
    steps, widths = np.divmod(cells, len(WIDTHS))
    return steps / STEPS_A_POINT - REACH, WIDTHS[widths]


def near_lines(cells: np.ndarray, n_points: int) -> np.ndarray:
    """Which points lie on or beside the lines of those cells."""
    is_centre = np.zeros(n_points, bool)
    is_centre[centres_and_widths(cells)[0].round().astype(int).clip(0, n_points - 1)] = True
    return maximum_filter1d(is_centre, REACH + 1)


def take_census(spectra: np.ndarray) -> Census:
    spectra = without_padding(spectra)
    suspects = find_suspects(spectra)
    shapes = fit_shapes(suspects.windows / suspects.noise[:, None])
    varied = np.fmax.reduce(spectra, axis=1) > np.fmin.reduce(spectra, axis=1)
    coverage = (~np.isnan(spectra[varied])).sum(axis=0)
    return Census(_count_features(suspects, shapes), coverage, int(varied.sum()))


def _count_features(suspects: Suspects, shapes: Shapes) -> Counter[tuple[int, int, bool]]:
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
    traits = cells, _widest_lines(shapes), are_ragged(shapes, _LIKE_A_RAY)
    return Counter(zip(*(trait[clear[is_new]].tolist() for trait in traits), strict=True))


def _widest_lines(shapes: Shapes) -> np.ndarray:
    """The index of the widest line that fits each feature, or 0 if a hot pixel fits it too.

    The best fit alone would mislead, since noise makes many a weak line seem narrow.
    """
    fits = shapes.line_misfits <= shapes.line_misfits.min(axis=1, keepdims=True) + _AS_GOOD
    return np.where(fits[:, WIDTHS < _LIKE_A_RAY].any(axis=1), 0, (fits * WIDTHS).argmax(axis=1))


def learn_lines(census: Census) -> tuple[np.ndarray, np.ndarray, float]:
    """The cells of real lines, the usual ones among them, and the least width of any other line."""
    cells, widest, is_ragged = np.array(list(census.features), np.intp).reshape(-1, 3).T
    counts = np.array(list(census.features.values()), np.int64)
    table = np.zeros(((len(census.coverage) + 2 * REACH) * STEPS_A_POINT, len(WIDTHS)), np.int64)
    np.add.at(table.reshape(-1), cells, counts)
    nearby = [convolve(table, box, mode="constant") for box in _BOXES]
    recurring = _recurring(table, nearby, census.coverage, _HIGHEST_RATE)
    sure = _recurring(table, nearby, census.coverage, _RATE_FOR_SURE)

    is_line, best = recurring.flat[cells], cells % len(WIDTHS)
    is_common = is_line & (nearby[-1].flat[cells] > _COMMON_SHARE * census.n_rows)
    is_ray = ~is_line & ((is_ragged > 0) | (WIDTHS[best] < _LIKE_A_RAY))
    is_doubtful = ~is_line & (WIDTHS[best] < _LIKE_A_LINE)
    votes = counts * ~is_ray * np.where(is_doubtful, _WEIGHT_OF_DOUBTFUL, 1)
    enough = _LINES_A_ROW * census.n_rows + _LINES_A_RAY * counts[is_ray].sum()
    shown = _WIDTH_MARGIN * _width_reached(widest, votes, enough)
    # If many lines are rare, some probably occur in one row only. Common lines are weaker evidence
    # of that, so they alone do not take the limit down among the widths of rays.
    floor = min(_LIKE_A_LINE, _WIDTH_MARGIN * _width_reached(best, votes * ~is_common, enough))
    limits = _NARROWEST_FOR_FEW, _NARROWEST_FOR_MANY
    by_rows = np.interp(census.n_rows, [FEW_ROWS, _MANY_ROWS], limits)
    narrowest = float(min(by_rows, max(shown, floor)))
    return np.flatnonzero(recurring), _usual_cells(table * sure), narrowest


def _usual_cells(table: np.ndarray) -> np.ndarray:
    # Among cells of equal count, those in the middle of a line's scatter are preferred.
    counts = table * convolve(table, _BOXES[0], mode="constant")
    fullest = maximum_filter1d(counts.max(axis=1), 2 * STEPS_A_POINT + 1)
    return np.flatnonzero(counts > _USUAL_SHARE * fullest[:, None])


def _width_reached(widths: np.ndarray, votes: np.ndarray, enough: float) -> float:
    """The width up to which there are more features than rays could account for."""
    by_width = np.bincount(widths, votes, len(WIDTHS)) * (WIDTHS > _LIKE_A_RAY)
    return WIDTHS[np.cumsum(by_width) > enough].min(initial=np.inf)


def _recurring(
    table: np.ndarray, nearby: list[np.ndarray], coverage: np.ndarray, highest_rate: float
) -> np.ndarray:
    recurring = np.zeros(table.shape, bool)
    # This is the share of all rays that each step of centre can expect.
    seen = np.repeat(np.pad(coverage, REACH), STEPS_A_POINT) / max(1, coverage.sum())
    span = 2 * LONGEST_RAY * STEPS_A_POINT
    shares = maximum_filter1d(seen, span) / STEPS_A_POINT
    # Beside an end or a gap, any ray may seem to have any width.
    is_at_end = minimum_filter1d(seen, span) < maximum_filter1d(seen, span) / 2
    # Each round leaves the lines found so far out of the number of chance features.
    for _ in range(_ROUNDS):
        strays = table.sum(axis=0, where=~recurring)
        for box, counts in zip(_BOXES, nearby, strict=True):
            alike = np.convolve(strays, box[0], mode="same")
            rates = (_RAYS_KEPT / alike.clip(1)).clip(_RATE_FOR_SURE, highest_rate)
            centres, widths = np.nonzero(counts > 1)
            rivals = np.where(is_at_end[centres], strays.sum(), alike[widths])
            expected = UNEVENNESS * len(box) * shares[centres] * rivals
            # This is the Poisson probability that the other features in the box are there by
            # chance.
            chance = pdtrc(counts[centres, widths] - 2, expected)
            recurring[centres, widths] |= chance < rates[widths]
    return recurring
