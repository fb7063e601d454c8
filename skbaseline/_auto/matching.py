"""Tune any method so that its baselines come closest to the pilot's."""

from collections.abc import Callable

import numpy as np

from .pilot import Pilot
from .search import ROUNDING, Search, geometric_mean, lam_grid, spreads, usable_width

_WIDEST_WINDOW = 4096  # SNIP's time grows with its window.


def match_pilot(
    fit: Callable[[dict[str, float]], np.ndarray],
    names: list[str],
    spectra: np.ndarray,
    pilot: Pilot,
    order: int,
) -> dict[str, Search]:
    """Search the parameters `names`, one at a time; `fit(values)` gives the baselines."""
    usable, units = ~np.isnan(spectra), spreads(spectra)

    def size(rows: np.ndarray) -> np.ndarray:
        return np.sqrt(((rows / units[:, None]) ** 2).mean(axis=1, where=usable)) + ROUNDING

    signal = size(np.maximum(spectra - pilot.baselines, 0))

    def distance(values: dict[str, float]) -> float:
        baselines = fit(values)
        # Where a method cannot imitate the pilot, tracing the data may come closest. Count it
        # against a baseline that leaves less than half of the signal.
        loss = np.maximum(1, signal / 2 / size(np.maximum(spectra - baselines, 0))) ** 2
        return float(geometric_mean(size(baselines - pilot.baselines) * loss))

    grids = {name: _grid(name, spectra, pilot, order) for name in names}
    values = {name: start for name, (_, start) in grids.items()}
    searches = {}
    for name in names + names[:-1]:
        searches[name] = _coarse_to_fine(distance, values, name, grids[name][0])
        values[name] = searches[name].best
    return searches


def _grid(name: str, spectra: np.ndarray, pilot: Pilot, order: int) -> tuple[np.ndarray, float]:
    """A parameter's candidates, and its value while another is searched first."""
    n = usable_width(spectra)
    lengths = 2 ** np.arange(0, np.log2(max(n / 2, 4)), 0.25)
    if name == "lam":
        return lam_grid(n, order, start=0, per_decade=4), pilot.search.best ** (order / 2) / 10
    if name == "k":
        misses = np.nanmedian(abs(spectra - pilot.baselines), axis=1)
        noise = float(geometric_mean(np.maximum(misses, ROUNDING * spreads(spectra))))
        return noise * 10 ** np.arange(-0.25, 3.6, 0.25), noise * 10**0.25
    if name == "alpha":
        candidates = lengths / (1 + lengths)
    elif name == "level":
        candidates = np.unique(np.log2(2 * lengths).astype(int))
    else:  # A window, in points.
        candidates = np.unique(np.round(lengths).clip(2, _WIDEST_WINDOW).astype(int))
    return candidates, candidates[len(candidates) // 2].item()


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
