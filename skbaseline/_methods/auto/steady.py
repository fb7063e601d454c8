"""What the baselines of a set have in common, so that replicates get the same one.

The noise moves the network's baseline by a percent or two of a band, however small the noise is.
So the sampled rows are split into a parabola and a few components, and each component gets the
baseline that the network gives it on average. For mixtures that is exact, and the jitter cancels.

One principle covers the rest: a baseline may move only as far as its spectrum does. That limits the
baseline of a weak component, and how far a row departs from the set toward the network's baseline.
"""

from typing import NamedTuple

import numpy as np

from ..._kernels.gaps import group_by_gaps
from ..._search.reading import Reading
from .outlines import (
    FEWEST_POINTS,
    N_TRENDS,
    beyond_noise,
    lengths,
    outline,
    parabolas,
    pool,
    times,
)

_MOST_GAIN = 4.0  # A true baseline seldom moves more than this many times as far as its spectrum.
# The network's jitter, as a share of the width of its error band, and at least of a row's shape,
# since the first weights have no error band.
_JITTER, _LEAST_JITTER = 0.07, 0.002
_MOST_COMPONENTS = 32
_LEAST_VARIANCE = 1e-10  # Below this share of the first component's, it is rounding error.
# A row's leverage is one over the number of sampled rows that its baseline rests on. Between these
# values, further components cease to count as known to the set.
_MOST_LEVERAGE = 0.25, 0.375
_WEIGHT_OF_A_GAP = 1e-3


class SetModel(NamedTuple):
    """The first `N_TRENDS` components make up a parabola, and are their own baselines."""

    usable: np.ndarray  # The points that some sampled row has.
    components: np.ndarray  # Orthonormal, on the cells of those points.
    baselines: np.ndarray  # Of each component, at all points.
    # Of each later component: the length of its scores in the sample, and the share of the
    # network's baseline that it has kept.
    spreads: np.ndarray
    shares: np.ndarray
    least_score: float  # On the first of those. A row with less is the set turned upside down.


class Expectation(NamedTuple):
    """What a `SetModel` makes of some rows."""

    scores: np.ndarray
    novelty: np.ndarray  # The length of what the set does not explain; 0 if it is only noise.
    lows: np.ndarray
    units: np.ndarray


def learn_set(spectra: np.ndarray, reading: Reading, axis: np.ndarray) -> SetModel | None:
    """From the sampled rows and the network's reading. None if they have nothing to learn from."""
    usable = ~np.isnan(spectra).all(axis=0)
    if len(spectra) < 2 or usable.sum() < FEWEST_POINTS:
        return None
    rows, trends = outline(spectra[:, usable], axis[usable]), parabolas(axis, usable)
    trends_on_cells = pool(trends[:, usable])
    on_trends = rows.cells @ trends_on_cells.T
    shapes = rows.cells - on_trends @ trends_on_cells
    # Every row counts alike, unless its shape is only rounding error.
    sizes = np.maximum(lengths(shapes), _LEAST_VARIANCE**0.5)
    shapes /= sizes
    gaps = ((reading.baselines - rows.lows) / rows.units - on_trends @ trends) / sizes
    widths = lengths(pool(reading.reaches.sum(axis=0)[:, usable]) / rows.units) / sizes
    jitter = max(_JITTER * np.median(widths), _LEAST_JITTER)

    variances, mixes = np.linalg.eigh(shapes @ shapes.T)
    if variances[-1] < 0.5:  # Every row is a parabola.
        return None
    count = min(_MOST_COMPONENTS, np.count_nonzero(variances > _LEAST_VARIANCE * variances[-1]))
    spreads = np.sqrt(variances[::-1][:count, None])
    mixes = mixes.T[::-1][:count] / spreads
    mixes[0] *= np.copysign(1, mixes[0].sum())
    components, baselines = mixes @ shapes, mixes @ gaps

    # A component may move the baseline as many times as far as it stands out from the jitter.
    moves = beyond_noise(components, mixes @ (rows.grain / sizes))
    gains = lengths(pool(baselines[:, usable])) / (moves + _LEAST_VARIANCE)
    shares = _share_within(spreads * moves / jitter, np.minimum(gains, _MOST_GAIN))
    shares[0] = 1  # The first component is what the rows share, and not a way in which they differ.
    kept = shares[:, 0] > 0
    return SetModel(
        usable,
        np.vstack([trends_on_cells, components[kept]]),
        np.vstack([trends, (shares * baselines)[kept]]),
        spreads[kept, 0],
        shares[kept, 0],
        2 * min(0.0, float((shapes @ components[0]).min())),
    )


def expect(model: SetModel, spectra: np.ndarray, axis: np.ndarray) -> Expectation:
    rows = outline(_at_usable(model, spectra), axis[model.usable])
    scores = times(rows.cells, model.components.T)
    if not rows.seen.all():
        for group, seen in group_by_gaps(np.where(rows.seen, 0, np.nan)):
            if not seen.all():
                scores[group] = times(rows.cells[group], _scorer_across_gaps(model, seen))

    shapes = rows.cells - times(scores[:, :N_TRENDS], model.components[:N_TRENDS])
    relative = scores[:, N_TRENDS:] / lengths(shapes)
    leverages = (relative / model.spreads) ** 2
    # A component that hardly moves the baseline counts only if the row has far more of it.
    leverages *= np.maximum(model.shares, np.minimum(leverages, 1))
    known = np.interp(leverages.cumsum(axis=1), _MOST_LEVERAGE, (1, 0))
    known[:, 0] = 1
    known[relative[:, 0] < model.least_score] = 0
    rest = shapes - times(scores[:, N_TRENDS:] * known, model.components[N_TRENDS:])
    novelty = beyond_noise(rest * rows.seen, rows.grain)
    # The set says nothing of points that no sampled row had.
    novelty[~np.isnan(spectra[:, ~model.usable]).all(axis=1)] = np.inf
    return Expectation(scores, novelty, rows.lows, rows.units)


def steady_baselines(
    model: SetModel, expected: Expectation, asked: np.ndarray, own: np.ndarray
) -> np.ndarray:
    """`own` holds the network's baselines of the rows `asked`, which are all with any novelty."""
    scores, novelty, lows, units = expected
    on_cells = times(scores[asked], pool(_at_usable(model, model.baselines)))
    departures = (pool(_at_usable(model, own)) - lows[asked]) / units[asked] - on_cells
    shares = np.zeros_like(novelty)
    shares[asked] = _share_within(_MOST_GAIN * novelty[asked], lengths(departures))

    curves, steadied = np.zeros((len(scores), len(model.usable))), shares[:, 0] < 1
    curves[asked] = own
    common = times(scores[steadied], model.baselines) * units[steadied] + lows[steadied]
    curves[steadied] = (1 - shares[steadied]) * common + shares[steadied] * curves[steadied]
    return curves


def _at_usable(model: SetModel, rows: np.ndarray) -> np.ndarray:
    return rows if model.usable.all() else rows.compress(model.usable, axis=1)


def _share_within(limits: np.ndarray, moves: np.ndarray) -> np.ndarray:
    """The square makes a move that is far beyond its limit fade away, rather than stop at it."""
    return np.minimum(1, limits / moves) ** 2


def _scorer_across_gaps(model: SetModel, seen: np.ndarray) -> np.ndarray:
    """Least squares, in which the line across a gap decides only what the known cells cannot."""
    weighted = model.components * np.where(seen, 1, _WEIGHT_OF_A_GAP)
    return np.linalg.solve(times(weighted, model.components.T), weighted).T
