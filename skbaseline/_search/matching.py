"""Tune any method so that its baselines come closest to the pilot's."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .agreement import Agreement, Conflicts
from .candidates import Candidates
from .search import Search

# As a parameter grows, arPLS and others abruptly stop following a hump. If a sampled row does so
# within the next few candidates, a row outside the sample may have done so already.
_LOOK_AHEAD, _CLIFF, _COST_OF_CLIFF = 3, 3, 4
_KEPT_TRIALS = 8  # Only this many trials keep their baselines, which bounds the memory.

# A fit takes the parameter values and whether it must run in full. It returns the baselines and the
# most passes that a row needed, or None for the passes if it was cut short.
Fit = Callable[[dict[str, float], bool], tuple[np.ndarray, int | None]]


class _Trial(NamedTuple):
    distance: float
    misses: np.ndarray
    passes: int | None


class _Trials:
    """Fits each set of values once, or again if it is wanted in full and was cut short."""

    def __init__(self, fit: Fit, agreement: Agreement) -> None:
        self._fit, self._agreement = fit, agreement
        self._trials: dict[tuple, _Trial] = {}
        self._baselines: dict[tuple, np.ndarray] = {}

    def quick(self, values: dict[str, float]) -> _Trial:
        if (key := tuple(values.values())) not in self._trials:
            self._add(values, False)
            if len(self._baselines) > _KEPT_TRIALS:
                del self._baselines[max(self._baselines, key=lambda k: self._trials[k].distance)]
        return self._trials[key]

    def full(self, values: dict[str, float]) -> tuple[_Trial, np.ndarray]:
        key = tuple(values.values())
        if key not in self._baselines or self._trials[key].passes is None:
            self._add(values, True)
        return self._trials[key], self._baselines[key]

    def _add(self, values: dict[str, float], in_full: bool) -> None:
        key = tuple(values.values())
        self._baselines[key], passes = self._fit(values, in_full)
        self._trials[key] = _Trial(*self._agreement.compare(self._baselines[key]), passes)


def match_pilot(
    fit: Fit,
    grids: dict[str, Candidates],
    agreement: Agreement,
    stand_for_more: bool,
) -> tuple[dict[str, Search], Conflicts, int | None]:
    """Search the parameters in `grids`, one at a time.

    `stand_for_more` says that the spectra are a sample of a larger set, so a value needs a safety
    margin. Returns the searches and, for the best values, where the baselines conflict with the
    pilot, and the most passes that a row needed.
    """
    trials = _Trials(fit, agreement)
    names = list(grids)
    values = {name: start for name, (_, start) in grids.items()}
    searches = {}
    for name in names + names[:-1]:
        searches[name] = _coarse_to_fine(trials, values, name, grids[name].values)
        values[name] = searches[name].best
    # A fit that looked good when cut short may drift off the background in later passes.
    search, grid, finals = searches[name], grids[name].values, {}
    smallest_misses = np.full(1, np.inf)
    while (best := search.best) not in finals:
        (score, misses, passes), baselines = trials.full(values | {name: best})
        finals[best] = agreement.conflicts(baselines), passes
        # Compare with each row's smallest error so far: if the row is already starting to fail at
        # this value, its error here would hide the jump.
        smallest_misses = np.minimum(smallest_misses, misses)
        if stand_for_more:
            ahead = grid[np.searchsorted(grid, best) :][: _LOOK_AHEAD + 1][-1].item()
            if (trials.quick(values | {name: ahead}).misses > _CLIFF * smallest_misses).any():
                score *= _COST_OF_CLIFF
        search.scores[search.candidates == best] = score
    return searches, *finals[best]


def _coarse_to_fine(
    trials: _Trials, values: dict[str, float], name: str, grid: np.ndarray
) -> Search:
    scores = np.full(len(grid), np.nan)
    wanted = np.arange(0, len(grid), 4 if len(grid) > 16 else 1)
    for reach in (2, 1, 0):
        for at in wanted:
            scores[at] = trials.quick(values | {name: grid[at].item()}).distance
        tried = ~np.isnan(scores)
        search = Search(grid[tried], scores[tried])
        wanted = (np.searchsorted(grid, search.best) + np.array([-reach, reach])).clip(
            0, len(grid) - 1
        )
    return search
