"""The pilot baseline: arPLS, at the λ that shows the fewest signs of being wrong."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import grey_opening, uniform_filter1d

from .._core.chunks import split_rows
from .._kernels.solver import make_penalty
from .._kernels.weight_rules import ArPLSRule
from .._kernels.whittaker import fit_reweighted
from .search import ROUNDING, Search, geometric_mean, lam_grid, spreads, usable_width

_PASSES, _TOL = 100, 1e-3
_SCORED_POINTS = 2048


class Pilot(NamedTuple):
    search: Search
    baselines: np.ndarray


def find_pilot(spectra: np.ndarray, steps: np.ndarray, anchored: np.ndarray) -> Pilot:
    penalty = make_penalty(steps, 2)

    def fit(rows: np.ndarray, lam: float | np.ndarray) -> np.ndarray:
        curves = np.empty(rows.shape)
        fit_reweighted(rows, penalty, lam, ArPLSRule(), anchored, _PASSES, _TOL, curves)
        return curves

    n_rows, n_points = spectra.shape
    positions = np.concatenate([[0.0], np.cumsum(steps)])
    lams = lam_grid(usable_width(spectra), 2, start=1, per_decade=2)
    scored = [np.flatnonzero(~np.isnan(y)) for y in spectra]
    scored = [points[:: -(-len(points) // _SCORED_POINTS)] for points in scored]
    # Every pair of a row and a λ is one job for the lanes.
    rows, choices = np.divmod(np.arange(n_rows * len(lams)), len(lams))
    paths: list[list[np.ndarray]] = [[] for _ in spectra]
    for jobs in split_rows((len(rows), n_points)):
        curves = fit(spectra[rows[jobs]], lams[choices[jobs]])
        for row, curve in zip(rows[jobs], curves, strict=True):
            paths[row].append(curve[scored[row]])

    scores = [
        _score(y[points] / unit, np.array(path) / unit, positions[points], lams)
        for y, path, points, unit in zip(spectra, paths, scored, spreads(spectra), strict=True)
    ]
    search = Search(lams, geometric_mean(scores))
    return Pilot(search, fit(spectra, search.best))


def _score(y: np.ndarray, path: np.ndarray, x: np.ndarray, lams: np.ndarray) -> np.ndarray:
    """Score the baselines `path`, one for each λ, half a decade apart."""
    residuals = y - path
    here, last = np.arange(len(lams)), len(lams) - 1

    # Letting go of a peak only lowers a baseline. Where it rises above the one a decade
    # looser, it is too stiff to follow a dip, or that one was following the noise.
    rise = _rms(np.maximum(path[here.clip(1)] - path[(here - 2).clip(0)], 0))
    before, after = (here - 1).clip(0), (here + 1).clip(max=last)
    change = _rms(path[after] - path[before]) / (after - before)
    # A peak cannot explain a stretch where the data lie well under the baseline.
    miss = np.median(abs(residuals), axis=1) + ROUNDING
    local = uniform_filter1d(residuals, max(3, len(y) // 100) | 1)
    overshoot = _rms(np.minimum(local + 3 * miss[:, None], 0))
    defects = rise + change / 4 + _leftover(local) + 2 * overshoot + ROUNDING

    # A loose baseline has few defects because it is the data, and a stiff one because it is
    # a line. So prefer one that is smooth (up to a tenth of the spectrum), bends by more than
    # it misses the typical point, and leaves some signal.
    length = 1 / np.hypot(lams**-0.25, 10 / (np.ptp(x) + 1))
    bend = _bend(path, x) + miss / 20
    return defects * np.sqrt(miss / bend) * _emptiness(residuals) / length


def _emptiness(residuals: np.ndarray) -> np.ndarray:
    """Above 1 where no peaks are left: the residuals are tiny, or as much below as above."""
    above = _rms(np.maximum(residuals, 0)) + ROUNDING
    symmetry = np.minimum((_rms(np.minimum(residuals, 0)) + ROUNDING) / above, 1)
    return (1 + 0.005 / (_rms(residuals) + ROUNDING)) * (1 + 10 * symmetry**4)


def _leftover(residuals: np.ndarray) -> np.ndarray:
    """Background left in the signal: what is wider than a quarter of it, or runs off an end."""
    n = residuals.shape[1]
    above = np.maximum(residuals, 0)
    wide = grey_opening(above, size=(1, n // 4 | 1))
    from_left = np.minimum.accumulate(above, axis=1)
    from_right = np.minimum.accumulate(above[:, ::-1], axis=1)[:, ::-1]
    return _rms(np.maximum(wide, np.maximum(from_left, from_right)))


def _bend(curves: np.ndarray, x: np.ndarray) -> np.ndarray:
    """How far each curve is from a straight line."""
    ramp = x - x.mean()
    slopes = (curves * ramp).sum(axis=1, keepdims=True) / ((ramp**2).sum() or 1.0)
    return (curves - slopes * ramp).std(axis=1)


def _rms(rows: np.ndarray) -> np.ndarray:
    return np.sqrt((rows**2).mean(axis=1))
