"""Tune any method so that its baselines come closest to the pilot's."""

from collections.abc import Callable

import numpy as np

from .candidates import Candidates
from .search import ROUNDING, Search, geometric_mean, spreads


def match_pilot(
    fit: Callable[[dict[str, float]], np.ndarray],
    grids: dict[str, Candidates],
    spectra: np.ndarray,
    pilot: np.ndarray,
) -> dict[str, Search]:
    """Search the parameters in `grids`, one at a time; `fit(values)` gives the baselines."""
    usable, units = ~np.isnan(spectra), spreads(spectra)

    def size(rows: np.ndarray) -> np.ndarray:
        return np.sqrt(((rows / units[:, None]) ** 2).mean(axis=1, where=usable)) + ROUNDING

    signal = size(np.maximum(spectra - pilot, 0))

    def distance(values: dict[str, float]) -> float:
        baselines = fit(values)
        # Where a method cannot imitate the pilot, tracing the data may come closest. Count it
        # against a baseline that leaves less than half of the signal.
        loss = np.maximum(1, signal / 2 / size(np.maximum(spectra - baselines, 0))) ** 2
        return float(geometric_mean(size(baselines - pilot) * loss))

    names = list(grids)
    values = {name: start for name, (_, start) in grids.items()}
    searches = {}
    for name in names + names[:-1]:
        searches[name] = _coarse_to_fine(distance, values, name, grids[name].values)
        values[name] = searches[name].best
    return searches


def _coarse_to_fine(
    distance: Callable[[dict[str, float]], float],
    values: dict[str, float],
    name: str,
    grid: np.ndarray,
) -> Search:
    scores = np.full(len(grid), np.nan)
    wanted = np.arange(0, len(grid), 4 if len(grid) > 16 else 1)
    for reach in (2, 1, 0):
        for at in wanted:
            if np.isnan(scores[at]):
                scores[at] = distance(values | {name: grid[at].item()})
        tried = ~np.isnan(scores)
        search = Search(grid[tried], scores[tried])
        wanted = (np.searchsorted(grid, search.best) + np.array([-reach, reach])).clip(
            0, len(grid) - 1
        )
    return search
