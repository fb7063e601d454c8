"""Two accounts of a narrow feature: a ray, and a line.

Both stand on a smooth background under white noise. A ray adds any amounts to a few adjacent
points. A line adds a bell, whose flanks the spectrometer's resolution sets. Misfits are in units
of the noise's variance, so that their difference is twice a log likelihood ratio.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._kernels.gaps import group_by_gaps

REACH = 10  # A feature is judged with this many points on either side.
LONGEST_RAY = 7
WIDTHS = 2 ** (np.arange(-1, 14) / 4)  # Of the lines, at half height, in points.
STEPS_A_POINT = 4  # Of the lines' centres.

_OFFSETS = np.arange(-REACH, REACH + 1)
_SPANS = np.array(
    [
        (first <= _OFFSETS) & (first + length > _OFFSETS)
        for length in range(1, LONGEST_RAY + 1)
        for first in range(1 - length, 1)
    ]
)
_MEMBERS = np.eye(len(_SPANS))[np.nonzero(_SPANS)[0]]  # The span that each of their points is in.
_CENTRES = np.arange(-2 * STEPS_A_POINT, 2 * STEPS_A_POINT + 1)
_SQUARES = (2 * (_OFFSETS - _CENTRES[:, None] / STEPS_A_POINT) / WIDTHS[:, None, None]) ** 2
_GAUSSIANS, _LORENTZIANS = 0.5**_SQUARES, 1 / (1 + _SQUARES)
_BELLS = np.hstack([_GAUSSIANS, _LORENTZIANS]).reshape(-1, len(_OFFSETS))

# The background is a Whittaker fit, from one for bare baseline to one for the top of a tall band.
_ORDER, _STIFFNESSES = 3, np.array([1e4, 10.0, 0.3, 0.01])
_COST_OF_A_POINT = 4.0  # A free amount at a point saves this much misfit by chance, now and then.
_CLEAR = 3  # Times the noise.
_FEWEST_BESIDE = 6
_AT_ONCE = 256

_LEAST_HEIGHT = 6  # Of a ray, times the noise.
_LEAST_EVIDENCE = 9  # By how much less it must misfit than any line: three deviations, squared.
_UNLIKE_A_BELL = 0.08  # A real line may tail or be a doublet, and miss a bell by this share.
_NARROWEST_BELL = 2.2  # Where lines may be narrower, two of them can make any shape.
_TALLEST_FOOT = 0.25  # Of a broad feature's height. With more, it may be the tip of a line.
_BROADEST = 3  # A feature's area over its height, from which it is broad whatever line fits it.


class Shapes(NamedTuple):
    """The best ray and the best lines for each of some windows."""

    excess: np.ndarray  # What the ray adds to each point of the window.
    ray_misfit: np.ndarray
    line_misfits: np.ndarray  # For each of WIDTHS.
    line_centres: np.ndarray  # For each of WIDTHS, in steps from the middle of the window.
    bare_misfit: np.ndarray  # Of the background alone.
    foot: np.ndarray  # How far the background bulges beneath the ray.
    noise: np.ndarray  # As given, or what the ray leaves if that is more.


class _Models(NamedTuple):
    """The linear algebra for windows with the same known points, for each stiffness."""

    roughness: np.ndarray  # With this matrix R, a window y has the misfit y R y.
    savings: np.ndarray  # The products of a window with these, squared, sum to what a span saves.
    excesses: np.ndarray  # For each span, the matrix that takes a window to the excess in it.
    costs: np.ndarray  # Of the freedom that the stiffness and the span give.
    lines: np.ndarray  # A window's product with each, squared, is what that line saves.


def fit_shapes(windows: np.ndarray) -> Shapes:
    """`windows` are in units of their rows' noise, with NaN where unknown."""
    by_width = len(windows), len(WIDTHS)
    shapes = Shapes(
        np.zeros(windows.shape),
        np.zeros(len(windows)),
        np.zeros(by_width),
        np.zeros(by_width, np.intp),
        np.zeros(len(windows)),
        np.zeros(len(windows)),
        np.ones(len(windows)),
    )
    for group, known in group_by_gaps(windows):
        if known.sum() > _FEWEST_BESIDE:
            for start in range(0, len(group), _AT_ONCE):
                some = group[start : start + _AT_ONCE]
                for whole, part in zip(shapes, _fit(windows[some], known), strict=True):
                    whole[some] = part
    return shapes


def are_rays(shapes: Shapes, narrowest_line: float) -> np.ndarray:
    """Which features are too narrow or too ragged for a line of at least that width."""
    heights, widths = shapes.excess.max(axis=1), WIDTHS[shapes.line_misfits.argmin(axis=1)]
    as_line = shapes.line_misfits[:, narrowest_line <= WIDTHS].min(axis=1)
    evidence = as_line - shapes.ray_misfit - _LEAST_EVIDENCE
    is_narrow = (widths < narrowest_line) & (evidence > 0)
    is_ragged = evidence > _UNLIKE_A_BELL * (shapes.bare_misfit - as_line)
    is_ragged &= narrowest_line > _NARROWEST_BELL
    is_broad = (widths > narrowest_line / 2) | (shapes.excess.sum(axis=1) > _BROADEST * heights)
    is_tip = is_broad & (shapes.foot > _TALLEST_FOOT * heights)
    return (heights > _LEAST_HEIGHT * shapes.noise) & (is_narrow | is_ragged) & ~is_tip


def _fit(windows: np.ndarray, known: np.ndarray) -> Shapes:
    windows = np.where(known, windows - windows[:, [REACH]], 0.0)
    models, each = _models(known.tobytes()), np.arange(len(windows))
    lengths = _SPANS[:, known].sum(axis=1)
    freedom = (known.sum() - _ORDER - lengths).clip(1)

    # The likeliest pair of a stiffness and a span. These arrays are by stiffness, window and span.
    total = (windows @ models.roughness * windows).sum(axis=2, keepdims=True)
    saved = (windows @ models.savings) ** 2 @ _MEMBERS
    left = (total - saved).clip(0)
    variance = np.maximum(1, left / freedom)
    scores = left / variance + freedom * np.log(variance) + lengths * np.log1p(saved) + models.costs
    stiffness, span = np.divmod(np.hstack(scores).argmin(axis=1), len(_SPANS))
    left, variance = left[stiffness, each, span], variance[stiffness, each, span]
    excess = (models.excesses[stiffness, span] * windows[:, None]).sum(axis=2)
    # A ray only adds, and one that spares the suspect itself belongs to another suspect.
    clear = _CLEAR * np.sqrt(variance)
    excess[(excess.min(axis=1) < -clear) | (excess[:, REACH] < clear)] = 0

    heights = np.empty((len(windows), models.lines.shape[2]))
    for at, lines in enumerate(models.lines):
        heights[stiffness == at] = windows[stiffness == at] @ lines
    by_width = heights.reshape(len(windows), len(WIDTHS), -1)
    best = by_width.argmax(axis=2)
    by_lines = np.take_along_axis(by_width, best[:, :, None], axis=2)[:, :, 0].clip(0) ** 2
    first, last = _OFFSETS[known][[0, -1]]
    chord = np.array([last, -first]) / (last - first)
    return Shapes(
        excess,
        left / variance + _COST_OF_A_POINT * lengths[span],
        (total[stiffness, each] - by_lines) / variance[:, None],
        _CENTRES[best % len(_CENTRES)],
        total[stiffness, each, 0] / variance,
        (windows - excess)[:, REACH] - windows[:, np.flatnonzero(known)[[0, -1]]] @ chord,
        np.sqrt(variance),
    )


@lru_cache(maxsize=32)
def _models(pattern: bytes) -> _Models:
    known = np.frombuffer(pattern, bool)
    identity, weights = np.eye(len(known)), np.diag(known * 1.0)
    differences = np.diff(identity, _ORDER, axis=0)
    systems = weights + _STIFFNESSES[:, None, None] * (differences.T @ differences)
    roughness = weights - weights @ np.linalg.inv(systems) @ weights
    of_stiffness = np.linalg.slogdet(systems)[1] - len(differences) * np.log(_STIFFNESSES)

    usable = (known & ~_SPANS).sum(axis=1) >= _FEWEST_BESIDE
    spans = _SPANS & known & usable[:, None]
    inside = spans[:, :, None] & spans[:, None, :]
    factors = np.linalg.cholesky(np.where(inside, roughness[:, None], identity))
    inverses = np.linalg.inv(factors) * inside
    savings = inverses @ roughness[:, None]
    of_span = np.where(usable, 2 * np.log(np.diagonal(factors, 0, 2, 3)).sum(axis=2), np.inf)

    costs = of_stiffness[:, None] + of_span
    # Where a row ends in a long ray, only the stiffest background can be carried on beneath it.
    beside = np.minimum(*((known & ~spans & (side * _OFFSETS > 0)).sum(axis=1) for side in (-1, 1)))
    costs[1:, (beside < _ORDER) & (spans.sum(axis=1) >= _ORDER)] = np.inf

    lines = _BELLS @ roughness
    lines /= np.sqrt((lines * _BELLS).sum(axis=2, keepdims=True).clip(1e-12))
    return _Models(
        roughness,
        np.ascontiguousarray(savings[:, _SPANS].swapaxes(1, 2)),
        inverses.swapaxes(2, 3) @ savings,
        costs[:, None],
        np.ascontiguousarray(lines.swapaxes(1, 2)),
    )
