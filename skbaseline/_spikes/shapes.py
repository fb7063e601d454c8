"""Two models of a narrow feature: a cosmic ray, and a real line.

Both stand on a smooth background with white noise. A ray adds arbitrary amounts to a few adjacent
points. A line adds a Gaussian or Lorentzian, whose width the spectrometer's resolution sets. A
misfit is a penalised sum of squared residuals in units of the noise's variance, so the difference
of two is twice a log likelihood ratio.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._kernels.gaps import group_by_gaps

REACH = 10  # A feature is fitted with this many points on either side.
LONGEST_RAY = 7
# These are the full widths at half height of the model lines, in points.
WIDTHS = 2 ** (np.arange(-1, 14) / 4)
STEPS_A_POINT = 4  # The centres of the model lines lie on a grid with this many steps to a point.

OFFSETS = np.arange(-REACH, REACH + 1)
# A span is a run of points that a ray may cover. Each one includes the middle of the window.
_SPANS = np.array(
    [
        (first <= OFFSETS) & (first + length > OFFSETS)
        for length in range(1, LONGEST_RAY + 1)
        for first in range(1 - length, 1)
    ]
)
# This matrix sums values for the points of all spans into one value for each span.
MEMBERS = np.eye(len(_SPANS))[np.nonzero(_SPANS)[0]]
_CENTRES = np.arange(-2 * STEPS_A_POINT, 2 * STEPS_A_POINT + 1)

# The background is a Whittaker fit. Its λ ranges from stiff, for bare baseline, to flexible, for
# the top of a tall band.
_ORDER, _STIFFNESSES = 3, np.array([1e4, 10.0, 0.3, 0.01])
# Each point of a ray is a free parameter, which can lower the misfit this much by chance.
_COST_OF_A_POINT = 4.0
_SIGNIFICANT_SIGMAS = 3  # An excess is significant from this many standard deviations of the noise.
_FEWEST_BACKGROUND_POINTS = 6
_WINDOWS_PER_BATCH = 256

_MIN_RAY_SIGNAL_TO_NOISE = 6
# A ray's misfit must be this much lower than any line's, which is three standard deviations,
# squared.
_LEAST_EVIDENCE = 9
# A real line may tail or be a doublet, so the model line may leave this share of it unexplained.
_LINE_SHAPE_TOLERANCE = 0.08
# If lines can be narrower than this many points, two of them can make any shape, so a ragged shape
# is no evidence of a ray.
NARROWEST_BELL = 2.2
# A broad feature may be the tip of a line if the background beneath it bulges by more than this
# share of its height.
_TALLEST_FOOT = 0.25
# A feature whose area over its height exceeds this many points is broad, whichever line fits it.
_BROADEST = 3
_TOP_OF_A_WING = 0.2  # A wing is the part of a line below this share of its height.


class Shapes(NamedTuple):
    """The best ray and the best lines for each window.

    `excess` is what the ray adds to each point. `line_misfits` and `line_centres` have a column for
    each of `WIDTHS`, and the centres are in steps from the middle of the window. `bare_misfit` is
    the misfit of the background alone, and `foot` is how far the background bulges beneath the ray.
    `noise` is the standard deviation of the ray's residuals in units of the given noise, and at
    least 1.
    """

    excess: np.ndarray
    ray_misfit: np.ndarray
    line_misfits: np.ndarray
    line_centres: np.ndarray
    bare_misfit: np.ndarray
    foot: np.ndarray
    noise: np.ndarray


class Models(NamedTuple):
    """The linear algebra for windows with the same known points, for each stiffness."""

    roughness: np.ndarray  # With this matrix R, a window y has the misfit y R y.
    # The squared products of a window with these sum to the drop in misfit that a span gives.
    savings: np.ndarray
    excesses: np.ndarray  # Each span has a matrix that maps a window to the excess in that span.
    costs: np.ndarray  # These penalise the degrees of freedom of each stiffness and span.
    # The squared product of a window with each is the drop in misfit that the line gives.
    lines: np.ndarray
    lengths: np.ndarray  # These count the known points in each span.
    freedom: np.ndarray  # These are the degrees of freedom that each span leaves.


def bells(centres: np.ndarray, widths: np.ndarray | float) -> np.ndarray:
    """The Gaussians and then the Lorentzians of height 1, each as a window."""
    squares = (2 * (OFFSETS[:, None] - centres) / widths).T ** 2
    return np.vstack([0.5**squares, 1 / (1 + squares)])


_BELLS = np.vstack([bells(_CENTRES / STEPS_A_POINT, width) for width in WIDTHS])


def fit_shapes(windows: np.ndarray) -> Shapes:
    """Fit both models to `windows`, which are in units of the noise and NaN where unknown."""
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
        if known.sum() > _FEWEST_BACKGROUND_POINTS:
            for start in range(0, len(group), _WINDOWS_PER_BATCH):
                some = group[start : start + _WINDOWS_PER_BATCH]
                for whole, part in zip(shapes, _fit(windows[some], known), strict=True):
                    whole[some] = part
    return shapes


def are_rays(shapes: Shapes, narrowest_line: float) -> np.ndarray:
    """Which features are too narrow or too ragged for a line of at least that width."""
    heights, widths = shapes.excess.max(axis=1), WIDTHS[shapes.line_misfits.argmin(axis=1)]
    is_narrow = (widths < narrowest_line) & are_ragged(shapes, narrowest_line, tolerance=0)
    is_ragged = are_ragged(shapes, narrowest_line) & (narrowest_line > NARROWEST_BELL)
    is_broad = (widths > narrowest_line / 2) | (shapes.excess.sum(axis=1) > _BROADEST * heights)
    is_tip = is_broad & (shapes.foot > _TALLEST_FOOT * heights)
    return (heights > _MIN_RAY_SIGNAL_TO_NOISE * shapes.noise) & (is_narrow | is_ragged) & ~is_tip


def are_ragged(
    shapes: Shapes, narrowest_line: float, tolerance: float = _LINE_SHAPE_TOLERANCE
) -> np.ndarray:
    """Which features no line of at least that width explains as well as a ray or a narrower one."""
    as_line = shapes.line_misfits[:, narrowest_line <= WIDTHS].min(axis=1)
    at_best = np.minimum(shapes.ray_misfit, shapes.line_misfits.min(axis=1))
    return as_line - at_best - _LEAST_EVIDENCE > tolerance * (shapes.bare_misfit - as_line)


def have_wings(windows: np.ndarray) -> np.ndarray:
    """Which features fade out on both sides, by three ever smaller steps. A ray ends at once."""
    heights = windows - np.fmin.reduce(windows, axis=1, keepdims=True)
    is_core = heights >= _TOP_OF_A_WING * np.fmax.reduce(heights, axis=1, keepdims=True)
    is_winged, each = np.ones(len(windows), bool), np.arange(len(windows))[:, None]
    for side in (1, -1):
        first = is_core[:, ::side].argmax(axis=1)[:, None]
        outer, middle, inner = np.diff(heights[:, ::side][each, (first - [3, 2, 1, 0]).clip(0)]).T
        is_winged &= (outer > _SIGNIFICANT_SIGMAS) & (middle > outer) & (inner > middle)
    return is_winged


def score_rays(left: np.ndarray, saved: np.ndarray, models: Models) -> np.ndarray:
    """How unlikely each stiffness and span is, from the misfit that it leaves and that it saves."""
    variance = np.maximum(1, left / models.freedom)
    of_noise = left / variance + models.freedom * np.log(variance)
    return of_noise + models.lengths * np.log1p(saved) + models.costs


def _fit(windows: np.ndarray, known: np.ndarray) -> Shapes:
    windows = np.where(known, windows - windows[:, [REACH]], 0.0)
    models, each = models_for(known.tobytes()), np.arange(len(windows))

    # Find the likeliest stiffness and span. The arrays are indexed by stiffness, window and span.
    total = (windows @ models.roughness * windows).sum(axis=2, keepdims=True)
    saved = (windows @ models.savings) ** 2 @ MEMBERS
    left = (total - saved).clip(0)
    scores = score_rays(left, saved, models)
    stiffness, span = np.divmod(np.hstack(list(scores)).argmin(axis=1), len(_SPANS))
    left = left[stiffness, each, span]
    variance = np.maximum(1, left / models.freedom[span])
    excess = (models.excesses[stiffness, span] * windows[:, None]).sum(axis=2)
    # Reject a ray with a negative part, or one that leaves the middle point unraised and so belongs
    # to another suspect.
    clear = _SIGNIFICANT_SIGMAS * np.sqrt(variance)
    excess[(excess.min(axis=1) < -clear) | (excess[:, REACH] < clear)] = 0

    heights = np.empty((len(windows), models.lines.shape[2]))
    for at, lines in enumerate(models.lines):
        heights[stiffness == at] = windows[stiffness == at] @ lines
    by_width = heights.reshape(len(windows), len(WIDTHS), -1)
    best = by_width.argmax(axis=2)
    by_lines = np.take_along_axis(by_width, best[:, :, None], axis=2)[:, :, 0].clip(0) ** 2
    first, last = OFFSETS[known][[0, -1]]
    chord = np.array([last, -first]) / (last - first)
    return Shapes(
        excess,
        left / variance + _COST_OF_A_POINT * models.lengths[span],
        (total[stiffness, each] - by_lines) / variance[:, None],
        _CENTRES[best % len(_CENTRES)],
        total[stiffness, each, 0] / variance,
        (windows - excess)[:, REACH] - windows[:, np.flatnonzero(known)[[0, -1]]] @ chord,
        np.sqrt(variance),
    )


@lru_cache(maxsize=32)
def models_for(pattern: bytes) -> Models:
    known = np.frombuffer(pattern, bool)
    identity, weights = np.eye(len(known)), np.diag(known * 1.0)
    differences = np.diff(identity, _ORDER, axis=0)
    systems = weights + _STIFFNESSES[:, None, None] * (differences.T @ differences)
    roughness = weights - weights @ np.linalg.inv(systems) @ weights
    of_stiffness = np.linalg.slogdet(systems)[1] - len(differences) * np.log(_STIFFNESSES)

    usable = (known & ~_SPANS).sum(axis=1) >= _FEWEST_BACKGROUND_POINTS
    spans = _SPANS & known & usable[:, None]
    inside = spans[:, :, None] & spans[:, None, :]
    factors = np.linalg.cholesky(np.where(inside, roughness[:, None], identity))
    inverses = np.linalg.inv(factors) * inside
    savings = inverses @ roughness[:, None]
    of_span = np.where(usable, 2 * np.log(np.diagonal(factors, 0, 2, 3)).sum(axis=2), np.inf)

    costs = of_stiffness[:, None] + of_span
    # Where a row ends in a long ray, only the stiffest background is safe to extrapolate.
    beside = np.minimum(*((known & ~spans & (side * OFFSETS > 0)).sum(axis=1) for side in (-1, 1)))
    costs[1:, (beside < _ORDER) & (spans.sum(axis=1) >= _ORDER)] = np.inf

    lines = _BELLS @ roughness
    lines /= np.sqrt((lines * _BELLS).sum(axis=2, keepdims=True).clip(1e-12))
    lengths = _SPANS[:, known].sum(axis=1)
    return Models(
        roughness,
        np.ascontiguousarray(savings[:, _SPANS].swapaxes(1, 2)),
        inverses.swapaxes(2, 3) @ savings,
        costs[:, None],
        np.ascontiguousarray(lines.swapaxes(1, 2)),
        lengths,
        (known.sum() - _ORDER - lengths).clip(1),
    )
