"""How much of each spike of a blank a row holds. The rest of it must not be subtracted."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._kernels.gaps import group_by_gaps
from .spikes import runs_of, spikes_of

_REACH = 4  # A row's roughness is measured this many points beyond a spike.
_MOST_SHARE = 1.25  # On a band, the height of a spike is known only roughly.
# Moving single points must gain this much, in squared heights of what the row holds. A band of
# the sample under a real line gains less.
_LEAST_GAIN_BY_POINT = 0.02


def spikes_not_held(
    rests: np.ndarray, amounts: np.ndarray, blanks: np.ndarray, axis: np.ndarray
) -> np.ndarray:
    """What to put back into `rests`, the rows less `amounts @ blanks`, for the spikes they lack."""
    returned = np.zeros(rests.shape)
    for amount, spikes in zip(amounts.T, spikes_of(blanks, axis), strict=True):
        for run in runs_of(spikes):
            near = np.arange(max(run.start - _REACH, 0), min(run.stop + _REACH, len(axis)))
            height = abs(spikes[run]).max()
            shape = np.where((run.start <= near) & (near < run.stop), spikes[near] / height, 0)
            units = np.where(amount != 0, amount * height, np.nan)[:, None]
            around = (rests[:, near] + returned[:, near]) / units
            for rows, known in _groups(around):
                if shape[known].any() and known.sum() > _REACH:
                    lacking = _lacking(around[np.ix_(rows, known)], shape[known])
                    returned[np.ix_(rows, near[known])] += units[rows] * lacking
    return returned


def _groups(rows: np.ndarray) -> Iterable[tuple[Any, np.ndarray]]:
    """As `group_by_gaps`, which is too slow to call for every spike."""
    if np.isnan(rows).any():
        return group_by_gaps(rows)
    return [(np.arange(len(rows)), np.ones(rows.shape[1], bool))]


def _lacking(rests: np.ndarray, shape: np.ndarray) -> np.ndarray:
    """The part of a spike of this `shape` whose return leaves each row smoothest."""
    bounds = _MOST_SHARE * shape.clip(max=0), _MOST_SHARE * shape.clip(min=0)
    lacking, points = np.zeros_like(rests), np.eye(len(shape))[shape != 0]
    # First as a whole, and then point by point, for a ray that has merged with a real line.
    for terms, least_gain in [(shape[None], 0), (points, _LEAST_GAIN_BY_POINT)]:
        held = 1 - abs(lacking).max(axis=1, keepdims=True).clip(max=1)
        bends, moves = np.diff(rests + lacking, 2), -np.linalg.pinv(np.diff(terms, 2)) @ terms
        # Unlike a matrix product, this sum rounds alike in every batch.
        step = sum(bend[:, None] * move for bend, move in zip(bends.T, moves, strict=True))
        best = (lacking + step).clip(*bounds)
        left = _roughness(rests + best)
        gained = (_roughness(rests + lacking) - left).clip(0)
        # A step that hardly helps fades.
        lacking += (best - lacking) * (
            gained / np.hypot(gained, left + least_gain * held**2 + 1e-30)
        ) ** 2
    return lacking


def _roughness(rows: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(np.diff(rows, 2) ** 2).sum(axis=1, keepdims=True)
