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
WIDTHS = 2 ** (np.arange(-1, 14) / 4)  # Of the lines, at half height, in points.
STEPS_A_POINT = 4  # Of the lines' centres.

_OFFSETS = np.arange(-REACH, REACH + 1)
_LONGEST_RAY = 7
_SPANS = np.array(
    [
        (first <= _OFFSETS) & (first + length > _OFFSETS)
        for length in range(1, _LONGEST_RAY + 1)
        for first in range(1 - length, 1)
    ]
)
_CENTRES = np.arange(-2 * STEPS_A_POINT, 2 * STEPS_A_POINT + 1)
_STIFFNESSES = 1e4, 10.0, 0.3, 0.01  # Of the background: from bare, to the flank of a tall band.
_COST_OF_A_POINT = 4.0
_FEWEST_BESIDE = 6
_AT_ONCE = 512


class Shapes(NamedTuple):
    """The best ray and the best lines for each of some windows."""

    excess: np.ndarray  # What the ray adds to each point of the window.
    ray_misfit: np.ndarray
    line_misfits: np.ndarray  # For each of WIDTHS.
    line_centres: np.ndarray  # For each of WIDTHS, in steps from the middle of the window.
    noise: np.ndarray  # As given, or what the ray leaves if that is more.


class _Background(NamedTuple):
    """The linear algebra of one stiffness, for windows with the same known points."""

    roughness: np.ndarray  # With this matrix R, a window y has the misfit y R y.
    cost: float  # Of the freedom that this stiffness gives.
    rays: np.ndarray  # For each span, the matrix that takes a window to the excess in it.
    ray_costs: np.ndarray
    lines: np.ndarray  # A window's product with each, squared, is the misfit that it saves.


def fit_shapes(windows: np.ndarray) -> Shapes:
    """`windows` are in units of their rows' noise, with NaN where unknown."""
    by_width = len(windows), len(WIDTHS)
    shapes = Shapes(
        np.zeros(windows.shape),
        np.zeros(len(windows)),
        np.zeros(by_width),
        np.zeros(by_width, np.intp),
        np.ones(len(windows)),
    )
    for group, known in group_by_gaps(windows):
        if known.sum() > _FEWEST_BESIDE:
            for start in range(0, len(group), _AT_ONCE):
                some = group[start : start + _AT_ONCE]
                for whole, part in zip(shapes, _fit(windows[some], known), strict=True):
                    whole[some] = part
    return shapes


def _fit(windows: np.ndarray, known: np.ndarray) -> Shapes:
    windows = np.where(known, windows - windows[:, [REACH]], 0.0)
    backgrounds, each = _backgrounds(known.tobytes()), np.arange(len(windows))
    freedom = known.sum() - 3 - _SPANS[:, known].sum(axis=1)
    scores, noises, excesses, totals, lefts = [], [], [], [], []
    for background in backgrounds:
        rough = windows @ background.roughness
        total = (rough * windows).sum(axis=1)
        excess = (windows @ background.rays).reshape(len(windows), *_SPANS.shape)
        left = (total[:, None] - np.einsum("wsp,wp->ws", excess, rough)).clip(0)
        variance = np.maximum(1, left / freedom.clip(1))
        heights = np.maximum(excess.max(axis=2), 1)
        score = left / variance + freedom * np.log(variance) + background.ray_costs
        score += _SPANS[:, known].sum(axis=1) * (2 * np.log(heights))
        score[(excess.min(axis=2) ** 2 > 9 * variance) | (excess[:, :, REACH] <= 0)] = np.inf
        best = score.argmin(axis=1)
        scores.append(score[each, best] + background.cost)
        noises.append(variance[each, best])
        excesses.append(excess[each, best])
        totals.append(total)
        lefts.append(left[each, best])
    chosen = np.argmin(scores, axis=0)
    variance, excess, total, left = (
        np.array(values)[chosen, each] for values in (noises, excesses, totals, lefts)
    )
    excess[np.isinf(np.min(scores, axis=0))] = 0
    saved = np.empty((len(windows), len(WIDTHS), 2 * len(_CENTRES)))
    for at, background in enumerate(backgrounds):
        saved[chosen == at] = (windows[chosen == at] @ background.lines).reshape(
            -1, *saved.shape[1:]
        )
    return Shapes(
        excess,
        left / variance + _COST_OF_A_POINT * (excess != 0).sum(axis=1),
        (total[:, None] - saved.max(axis=2).clip(0) ** 2) / variance[:, None],
        _CENTRES[saved.argmax(axis=2) % len(_CENTRES)],
        np.sqrt(variance),
    )


@lru_cache(maxsize=64)
def _backgrounds(pattern: bytes) -> list[_Background]:
    known = np.frombuffer(pattern, bool)
    differences, identity = np.diff(np.eye(len(known)), 3, axis=0), np.eye(len(known))
    weights, spans = np.diag(known * 1.0), _SPANS & known
    inside = spans[:, :, None] & spans[:, None, :]
    distances = (2 * (_OFFSETS - _CENTRES[:, None] / STEPS_A_POINT) / WIDTHS[:, None, None]) ** 2
    bells = np.concatenate([0.5**distances, 1 / (1 + distances)], axis=1).reshape(-1, len(known))
    backgrounds = []
    for stiffness in _STIFFNESSES:
        system = weights + stiffness * differences.T @ differences
        roughness = weights - weights @ np.linalg.solve(system, weights)
        cost = np.linalg.slogdet(system)[1] - len(differences) * np.log(stiffness)
        usable = (known & ~spans).sum(axis=1) >= _FEWEST_BESIDE
        blocks = np.where(inside & usable[:, None, None], roughness, identity)
        rays = (np.linalg.inv(blocks) * inside) @ roughness
        ray_costs = np.where(usable, np.linalg.slogdet(blocks)[1], np.inf)
        lines = bells @ roughness
        lines /= np.sqrt((lines * bells).sum(axis=1, keepdims=True).clip(1e-12))
        rays = np.ascontiguousarray(rays.reshape(-1, len(known)).T)
        backgrounds.append(_Background(roughness, cost, rays, ray_costs, lines.T))
    return backgrounds
