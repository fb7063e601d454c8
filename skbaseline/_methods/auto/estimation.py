"""The baselines of a chunk of rows, with their error band and their doubt."""

import numpy as np

from ..._core.running.estimates import Chunk, Estimate, fill_flat_rows
from ..._search.doubt import points_to_judge
from ..._search.pilot import EACH, read_rows
from ..._search.reading import Reading
from . import doubts
from .networks import network_of
from .protocols import Fitted
from .steady import SetModel, expect, steady_baselines

_LEAST_REACH = 0.25  # The share of the network's reach that is left on either side of a baseline.


def estimate(estimator: Fitted, chunk: Chunk) -> Estimate:
    """Unless the result is wanted in full, the rows that the set explains skip the network."""
    spectra, curves = chunk.spectra, chunk.curves
    varied, fit = fill_flat_rows(chunk)
    points = slice(None) if chunk.in_full else points_to_judge(spectra)
    rows = spectra if varied.all() else spectra[varied]
    if len(rows) and "set" in estimator._skbaseline_learned:
        model = SetModel(**estimator._skbaseline_learned["set"])
        expected = expect(model, rows, estimator.grid_.x)
        asked = (expected.novelty[:, 0] > 0) | chunk.in_full
        rows = rows if asked.all() else rows[asked]
        own = _read(estimator, chunk, rows, estimator.peak_width_, points)
        curves[varied] = steady_baselines(model, expected, asked, own.baselines)
    else:
        own = _read(estimator, chunk, rows, estimator.peak_width_, points)
        curves[varied] = own.baselines
    if not doubts.has_error_band(estimator):
        return Estimate(curves, fit)
    note = doubts.note_on_new_rows(estimator, rows, own, points, was_fitted=bool(chunk.sample))
    if not chunk.in_full:
        return Estimate(curves, fit, notes=[note])

    reaches = np.zeros((2, *curves.shape))
    reaches[:, varied] = _error_band(estimator, chunk, rows, own, curves[varied])
    doubt, doubtful = doubts.of_each_row(estimator, spectra, Reading(curves, reaches))
    return Estimate(curves, fit, reaches=reaches, doubt=doubt, doubtful=doubtful, notes=[note])


def _error_band(
    estimator: Fitted, chunk: Chunk, rows: np.ndarray, own: Reading, baselines: np.ndarray
) -> np.ndarray:
    """Its edges stay where the network put them, unless they must make room for a baseline."""
    rises = baselines - own.baselines
    reaches = np.maximum(own.reaches + np.array([rises, -rises]), _LEAST_REACH * own.reaches)
    if estimator.kept_.any():  # It then spans both readings.
        gaps = _read(estimator, chunk, rows, EACH, slice(0)).baselines - baselines
        reaches = np.maximum(reaches, [-gaps, gaps])
    return reaches


def _read(
    estimator: Fitted, chunk: Chunk, rows: np.ndarray, width: float | str, points: slice
) -> Reading:
    network, grid = network_of(estimator), estimator.grid_
    pilot = chunk.sample and chunk.sample.pilot
    if pilot and pilot.network is network and len(rows):
        return pilot.recall(rows, width, points)
    return read_rows(rows, grid.x, grid.anchored, network, width, points)
