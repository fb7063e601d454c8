"""The network's prediction for segments of spectra, in their own units and direction."""

from typing import NamedTuple

import numpy as np

from .architecture import N_CELLS
from .cells import Cells, Segment, join, pool, spread, spread_reaches
from .features import describe
from .layers import Network
from .reported_error_band import reported_reaches

BALANCED = 0.004  # Rows with less imbalance than this are run both ways.


class Prediction(NamedTuple):
    """The network's output for the rows of one segment."""

    # The baseline. With an error band, then the network's two reaches and the two reported ones.
    on_cells: list[np.ndarray]
    # Along each row, the probability that the cells are too coarse. The first weights give 0.
    lacks_detail: np.ndarray
    first: float
    last: float

    def baselines(self, positions: np.ndarray) -> np.ndarray:
        return spread(self.on_cells[0], (positions - self.first) / (self.last - self.first))

    def reaches(self, positions: np.ndarray, reported: bool) -> np.ndarray:
        shares = (positions - self.first) / (self.last - self.first)
        sides = self.on_cells[3:] if reported else self.on_cells[1:3]
        return np.array([spread_reaches(reach, shares) for reach in sides])

    def of_row(self, row: int, positions: np.ndarray) -> np.ndarray:
        """Its baseline and the network's two reaches."""
        one = self._replace(on_cells=[curves[[row]] for curves in self.on_cells])
        return np.vstack([one.baselines(positions), *one.reaches(positions, reported=False)])


def predict_segments(network: Network, segments: list[Segment]) -> list[Prediction]:
    pooled = [pool(segment) for segment in segments]
    cells = join([cells for cells, _, _ in pooled])
    curves = _either_way(network, cells)
    lacks_detail = np.zeros((len(cells.mean), 1)) if network.first_layout else curves.pop()
    predictions, start = [], 0
    for segment, (_, offset, unit) in zip(segments, pooled, strict=True):
        rows = slice(start, start := start + len(unit))
        scaled = [curve[rows] * unit for curve in curves]
        scaled[0] += offset
        predictions.append(
            Prediction(scaled, lacks_detail[rows], segment.positions[0], segment.positions[-1])
        )
    return predictions


def imbalance(cells: Cells) -> np.ndarray:
    """From -1 to 1: how much higher the left half of each row is, against its mean."""
    left, right = cells.mean[:, : N_CELLS // 2], cells.mean[:, N_CELLS // 2 :]
    left, right = left.sum(axis=1), right[:, ::-1].copy().sum(axis=1)
    return (left - right) / (left + right + 1e-12)


def _either_way(network: Network, cells: Cells) -> list[np.ndarray]:
    """The network sees the heavier side on the left, so the direction of the axis cannot matter.

    Where the sides are about equal, both runs are blended, and the result does not jump.
    """
    tilt = imbalance(cells)
    if network.first_layout:  # These weights were trained on both directions.
        weights = np.full(len(tilt), 0.5)
    else:
        weights = np.minimum(0.5 + abs(tilt) / (2 * BALANCED), 1)
    twice = np.flatnonzero(weights < 1)
    rows = np.concatenate([np.arange(len(tilt)), twice])
    mirrored = np.concatenate([tilt < 0, tilt[twice] >= 0])
    turned = cells.take(rows, mirrored)
    curves = network.predict(inputs := describe(turned))
    if not network.first_layout:
        curves[3:3] = reported_reaches(turned, inputs, *curves[:3])
    for curve in curves:
        curve[mirrored] = curve[mirrored, ::-1]
        if len(twice):
            curve[twice] += (1 - weights[twice, None]) * (curve[len(tilt) :] - curve[twice])
    return [curve[: len(tilt)] for curve in curves]
