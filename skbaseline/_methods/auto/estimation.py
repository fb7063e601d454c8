"""The baselines of a chunk of rows, with their error band and their doubt."""

import numpy as np

from ..._core.running.estimates import Chunk, Estimate, fill_flat_rows
from ..._search.doubt import points_to_judge
from ..._search.pilot import EACH, Pilot, read_rows
from ..._search.reading import Reading
from . import doubts
from .networks import network_of
from .protocols import Fitted
from .steady import SetModel, expect, steady_baselines

_LEAST_REACH = 0.25  # The share of the network's reach that is left on either side of a baseline.


def estimate(estimator: Fitted, chunk: Chunk) -> Estimate:
    spectra, curves, pilot = chunk.spectra, chunk.curves, chunk.sample and chunk.sample.pilot
    varied, fit = fill_flat_rows(chunk)
    points = slice(None) if chunk.in_full else points_to_judge(spectra)
    reaches = np.zeros((2, *spectra[:, points].shape))
    rows, reading = spectra if varied.all() else spectra[varied], Reading(curves, reaches)
    curves[varied], reaches[:, varied] = read(estimator, rows, pilot, points, chunk.in_full)
    if network_of(estimator).first_layout:
        return Estimate(curves, fit)
    notes = [doubts.note_on_new_rows(estimator, chunk, reading, points)]
    if not chunk.in_full:
        return Estimate(curves, fit, notes=notes)
    if estimator.kept_.any():  # The error band then spans both readings.
        gaps = _read_alone(estimator, rows, EACH, pilot, slice(0)).baselines - curves[varied]
        reaches[:, varied] = np.maximum(reaches[:, varied], [-gaps, gaps])
    doubt, doubtful = doubts.of_each_row(estimator, spectra, reading)
    return Estimate(curves, fit, reaches=reaches, doubt=doubt, doubtful=doubtful, notes=notes)


def read(
    estimator: Fitted, rows: np.ndarray, pilot: Pilot | None, points: slice, in_full: bool
) -> Reading:
    """Unless `in_full`, the rows that the set explains skip the network and get no error band."""
    if "set" not in estimator._skbaseline_learned or not len(rows):
        return _read_alone(estimator, rows, estimator.peak_width_, pilot, points)
    model = SetModel(**estimator._skbaseline_learned["set"])
    expected = expect(model, rows, estimator.grid_.x)
    asked = (expected.novelty[:, 0] > 0) | in_full
    own = _read_alone(estimator, rows[asked], estimator.peak_width_, pilot, points)
    baselines = steady_baselines(model, expected, asked, own.baselines)
    # The edges of the error band stay where the network put them, unless they must make room.
    rises = baselines[asked, points] - own.baselines[:, points]
    reaches = np.zeros((2, *rows[:, points].shape))
    moved = own.reaches + np.array([rises, -rises])
    reaches[:, asked] = np.maximum(moved, _LEAST_REACH * own.reaches)
    return Reading(baselines, reaches)


def _read_alone(
    estimator: Fitted, rows: np.ndarray, width: float | str, pilot: Pilot | None, points: slice
) -> Reading:
    network, grid = network_of(estimator), estimator.grid_
    if pilot is not None and pilot.network is network and len(rows):
        return pilot.recall(rows, width, points)
    return read_rows(rows, grid.x, grid.anchored, network, width, points)
