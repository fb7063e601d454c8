"""Examples from the prior, pooled, tiled and described exactly as in inference."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import torch
from scipy.ndimage import gaussian_filter1d

from skbaseline._network.architecture import N_FEATURES
from skbaseline._network.cells import Cells, Segment, centres, join, pool
from skbaseline._network.features import COARSE, HULL, Inputs, describe
from skbaseline._network.layers import Network
from skbaseline._network.segments import BALANCED, imbalance, predict_segments
from skbaseline._network.tiles import ZOOM, cut, may_need_tiles, need_of_tiles, tiling

from .draws import Rng, chance
from .prior import Example, draw_replicates

BATCH_ROWS = 32

_BLIND_WEIGHT = 0.05
_REMEMBERED = 300
_SHARE_OF_TWINS = 0.75
_USES = 4


class Batch(NamedTuple):
    inputs: Inputs
    baseline: np.ndarray
    weights: np.ndarray  # Of each cell in the baseline's loss.
    best_guess: np.ndarray  # The least mean squared error among each row's cheap guesses.
    detail: np.ndarray  # What smoothing over a few cells takes from the baseline.
    replicates: int  # So many rows in a run are measurements of one scene.


def draw_batch(rng: Rng, network: Network, n_rows: int = BATCH_ROWS, replicates: int = 1) -> Batch:
    """`network` gives the wider view that a tile comes with."""
    rows, baselines, weights = zip(*islice(_rows(rng, network, replicates), n_rows), strict=True)
    cells = join(list(rows))
    mirrored = imbalance(cells) < rng.uniform(-BALANCED, BALANCED, n_rows)
    mirrored = mirrored[::replicates].repeat(replicates)
    targets = np.array([baselines, weights])
    targets[:, mirrored] = targets[:, mirrored, ::-1]
    inputs = describe(cells.take(np.arange(n_rows), mirrored))
    misses = inputs.curves[:, [*range(3, HULL + 1), COARSE]] - targets[0, :, None]
    best_guess = (targets[1, :, None] * misses**2).mean(axis=2).min(axis=1)
    detail = targets[0]
    for _ in range(2):  # Twice, so that a steady bend counts for nothing.
        padded = np.pad(detail, [(0, 0), (12, 12)], mode="reflect", reflect_type="odd")
        detail = detail - gaussian_filter1d(padded, 3)[:, 12:-12]
    return Batch(inputs, targets[0], targets[1], best_guess, detail, replicates)


def _rows(
    rng: Rng, network: Network, replicates: int
) -> Iterator[tuple[Cells, np.ndarray, np.ndarray]]:
    while True:
        examples = draw_replicates(rng, replicates)
        points = np.arange(len(examples[0].spectrum), dtype=np.float64)
        for segments in _segments(rng, network, examples):
            pooled = [pool(segment) for segment in segments]
            if not all(unit.item() > 0 for _, _, unit in pooled):
                continue
            at = centres(*segments[0].positions[[0, -1]])
            for example, (cells, offset, unit) in zip(examples, pooled, strict=True):
                baseline = (np.interp(at, points, example.baseline) - offset[0]) / unit[0]
                blind = example.blind[at.round().astype(int)]
                yield cells, baseline, np.where(blind, _BLIND_WEIGHT, 1.0)


def _segments(rng: Rng, network: Network, examples: list[Example]) -> Iterator[list[Segment]]:
    """The whole rows and, where inference would look closer, some tiles and tiles of those.

    The first replicate decides on the tiles for all.
    """
    first = examples[0]
    known = ~np.isnan(first.spectrum)
    positions = np.flatnonzero(known).astype(np.float64)
    width, anchored = first.peak_width * positions[-1], first.anchored[known]
    whole = [Segment(one.spectrum[None, known], positions, anchored, width) for one in examples]
    waiting = [(whole, 0)]
    while waiting:
        segments, depth = waiting.pop()
        yield segments
        lead = segments[0]
        span = np.ptp(lead.positions)
        count = int((min(first.tiles, 1) if depth else first.tiles) + rng.random())
        if not (count and may_need_tiles(span, width)):
            continue
        results = predict_segments(network, segments)
        if (needs := need_of_tiles(lead, results[0])) is None:
            continue
        tiles = [points for points, _ in tiling(lead.positions, span / ZOOM)]
        # Most of a long row can be empty, and teaches little.
        sizes = np.array([needs[k].mean() * np.ptp(lead.rows[0, k]) ** 0.3 for k in tiles])
        if sizes.any():
            segments = [
                segment._replace(coarse=result.of_row(0, lead.positions))
                for segment, result in zip(segments, results, strict=True)
            ]
            chosen = set(rng.choice(len(tiles), count, p=sizes / sizes.sum()))
            waiting += [([cut(one, tiles[k]) for one in segments], depth + 1) for k in chosen]


def stream(seed: int, current: Callable[[], Network]) -> Iterator[Batch]:
    """Drawing costs as much as learning, so each batch comes `_USES` times, far apart."""
    rng = np.random.default_rng(seed)
    waiting: list[tuple[Batch, int]] = []
    while True:
        if len(waiting) >= _REMEMBERED:
            batch, uses = waiting.pop(rng.integers(len(waiting)))
        else:
            replicates = 2 if chance(rng, _SHARE_OF_TWINS) else 1
            batch, uses = draw_batch(rng, current(), replicates=replicates), 0
        yield batch
        if uses + 1 < _USES:
            waiting.append((batch, uses + 1))


def tensors(inputs: Inputs) -> Inputs:
    """With all the features, also those that are zero."""
    features = np.zeros((*inputs.middle.shape, N_FEATURES), np.float32)
    features[..., inputs.in_use] = inputs.features
    inputs = inputs._replace(features=features, in_use=np.arange(N_FEATURES))
    return Inputs(*map(torch.from_numpy, inputs))  # type: ignore[arg-type]
