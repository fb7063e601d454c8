"""Tell a ray from the learned lines that it touches.

The smooth background cannot follow a narrow line, so a ray that is fitted alone takes the line
with it, or is lost in its misfit. Here the ray and the lines are fitted together.
"""

import numpy as np

from .census import cells_of, centres_and_widths
from .screening import Suspects
from .shapes import (
    MEMBERS,
    OFFSETS,
    REACH,
    WIDTHS,
    Shapes,
    are_rays,
    bells,
    fit_shapes,
    models_for,
    score_rays,
)

# A line is tried at these shifts from its cell, in points, and these multiples of its width. A cell
# understates the width of a sharp line, as the background takes its foot.
_SHIFTS, _STRETCHES = np.reshape(
    np.meshgrid([-0.125, 0, 0.125], [0.9, 1, 1.1, 1.3, 1.5]), (2, -1, 1)
)
# Two lines are fitted in turn, and then the first again, since the second had misled it.
_TURNS = 0, 1, 0
# A line must lower the misfit by this much, which is three standard deviations, squared.
_COST_OF_A_LINE = 9
# What rises above a line by less than this share of it may be a flaw in the line's model.
_LEAST_SHARE = 0.25
# A background that bulges by this many times the noise has bent to follow a ray and a line.
_BENT_FOOT = 15


def find_rays(
    suspects: Suspects, line_cells: np.ndarray, usual_cells: np.ndarray, narrowest_line: float
) -> tuple[np.ndarray, np.ndarray]:
    """What a ray adds to each window in units of the noise, and whether it may hide a line."""
    windows = suspects.windows / suspects.noise[:, None]
    shapes = fit_shapes(windows)
    is_stray = ~np.isin(cells_of(suspects, shapes), line_cells)
    excess = shapes.excess * (is_stray & are_rays(shapes, narrowest_line))[:, None]
    is_lost = is_stray & _may_be_lost(shapes, narrowest_line)

    some = np.flatnonzero(excess.any(axis=1) | is_lost)
    centres, widths = centres_and_widths(usual_cells)
    hides_line = np.zeros(len(windows), bool)
    # These arrays have a row for each of those suspects, and a column for each cell.
    offsets, (first, last) = centres - suspects.points[some, None], _ends(excess[some])
    is_near = abs(offsets) < REACH
    # The background follows a line well enough across a ray that is much shorter than the line.
    may_cut = (
        (offsets > first - widths) & (offsets < last + widths) & (last - first + 1 > widths / 2)
    )
    # A lost feature at the place of a line is that line.
    is_beside = is_lost[some, None] & (abs(offsets) > 1).all(axis=1, keepdims=True)
    lines = np.zeros(windows[some].shape)
    for at in np.flatnonzero((is_near & (may_cut | is_beside)).any(axis=1)):
        lines[at] = _fit_lines(windows[some[at]], offsets[at, is_near[at]], widths[is_near[at]])

    is_touched = lines.any(axis=1)
    rests = fit_shapes((windows[some] - lines)[is_touched])
    is_clear = rests.excess[:, REACH] > _LEAST_SHARE * lines[is_touched, REACH]
    excess[some[is_touched]] = rests.excess * (is_clear & are_rays(rests, narrowest_line))[:, None]

    # A line that is a suspect may pass for the foot of a ray, which is a suspect of its own.
    is_foot = excess[some, REACH] < _LEAST_SHARE * excess[some].max(axis=1)
    excess[some[is_foot & (abs(offsets) < widths / 2).any(axis=1)]] = 0

    first, last = _ends(excess[some])
    ray, cell = np.nonzero((offsets >= first + widths / 2) & (offsets <= last - widths / 2))
    is_unseen = lines[ray, REACH + offsets[ray, cell].round().astype(int)] < 1
    hides_line[some[ray[is_unseen]]] = True
    return excess, hides_line


def _may_be_lost(shapes: Shapes, narrowest_line: float) -> np.ndarray:
    """Which sharp features a ray alone cannot explain, as happens if a line stands beside it."""
    is_sharp = WIDTHS[shapes.line_misfits.argmin(axis=1)] < narrowest_line
    is_bent = ~shapes.excess.any(axis=1) & (shapes.foot > _BENT_FOOT)
    return is_sharp & is_bent


def _ends(excess: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The offsets of each ray's first and last points, as columns. They are NaN without a ray."""
    offsets = np.where(excess > 0, OFFSETS, np.nan)
    return np.fmin.reduce(offsets, axis=1)[:, None], np.fmax.reduce(offsets, axis=1)[:, None]


def _fit_lines(window: np.ndarray, centres: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """What up to two of these lines add to a window that also holds a ray."""
    choices = bells((centres + _SHIFTS).ravel(), (widths * _STRETCHES).ravel())
    known = ~np.isnan(window)
    window, models = np.where(known, window - np.nanmin(window), 0.0), models_for(known.tobytes())
    # The arrays are indexed by stiffness, line and span. Only points outside the span count.
    rough, in_spans = choices @ models.roughness, choices @ models.savings
    seen = ((rough * choices).sum(axis=2, keepdims=True) - in_spans**2 @ MEMBERS).clip(1e-9)
    inverse_norms, lines = 1 / np.sqrt(seen), np.zeros((2, len(window)))
    for turn in _TURNS:
        rest = window - lines[1 - turn]
        own = rest[None] @ models.savings
        total, saved = (rest @ models.roughness @ rest)[:, None, None], own**2 @ MEMBERS
        fits = ((rough @ rest)[:, :, None] - (in_spans * own) @ MEMBERS).clip(0) * inverse_norms
        gains = fits.max(axis=1, keepdims=True) ** 2
        scores = score_rays(total - saved - gains, saved, models) + np.log1p(gains)
        if scores.min() + _COST_OF_A_LINE > score_rays(total - saved, saved, models).min():
            break
        stiffness, _, span = np.unravel_index(scores.argmin(), scores.shape)
        best = stiffness, fits[stiffness, :, span].argmax(), span
        lines[turn] = fits[best] * inverse_norms[best] * choices[best[1]]
    return lines.sum(axis=0)
