"""How well PLS predicts after a correction."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._core.data.containers import to_matrix
from .._core.data.grid import Grid
from .._kernels.gaps import bridge_gaps
from .axis_parameters import AxisParameters
from .candidates import Candidate, describe, ignores_y, is_passthrough
from .pls import held_out_squares
from .snv import SNV
from .splits import Split
from .targets import Targets

_MOST_COMPONENTS = 12
_COMPONENTS_PER_CLASS = 2
_ROUNDING = 1e-9  # As a share of the error of predicting the mean.


class CandidateScorer:
    """Cross-validates candidates on the same rows, targets and folds.

    Candidates are fitted to `spectra`, a frame or a matrix, and to the user's own `y`. PLS predicts
    `targets`, which is `y` encoded as numbers.
    """

    def __init__(
        self,
        spectra: Any,
        axis_parameters: AxisParameters,
        x: np.ndarray,
        y: np.ndarray,
        targets: Targets,
        splits: list[Split],
        groups: np.ndarray | None,
    ) -> None:
        self.spectra, self.y, self.targets, self.splits = spectra, y, targets, splits
        self.axis_parameters, self.grid = axis_parameters, Grid(x, None, mirror=True)
        self.is_used = np.zeros(len(y), dtype=bool)
        self.is_used[np.concatenate([rows for split in splits for rows in split])] = True
        self.n_groups = len(set((np.arange(len(y)) if groups is None else groups)[self.is_used]))
        self.n_tested = _count_independent(targets.values, groups, splits)
        wanted = _MOST_COMPONENTS
        if targets.classes is not None:
            wanted = max(wanted, _COMPONENTS_PER_CLASS * targets.values.shape[1])
        fewest_rows = min(len(train) for train, _ in splits)
        self.n_components = max(1, min(wanted, fewest_rows - 1, len(x)))

    def errors(self, candidate: Candidate, snv_options: Sequence[bool]) -> np.ndarray:
        """The RMSECV for each of `snv_options`, with 0 to `n_components` components."""
        Y, squares = self.targets.values, np.zeros((len(snv_options), self.n_components + 1))
        for corrected, splits in self._corrections(candidate):
            for total, snv in zip(squares, snv_options, strict=True):
                rows = self._bridged(SNV().fit_transform(corrected) if snv else corrected)
                if not np.isfinite(rows).all():
                    raise ValueError(
                        f"The candidate {describe(candidate)} gives infinity, or nothing but NaN, "
                        f"in row {np.isfinite(rows).all(axis=1).argmin()}."
                    )
                total += held_out_squares(rows, Y, splits, self.n_components).mean(axis=1)
        errors = np.sqrt(squares / sum(len(test) for _, test in self.splits))
        return np.maximum(errors, _ROUNDING * errors[:, :1])

    def is_chance_level(self, errors: np.ndarray) -> bool:
        """Whether the best model beats predicting the mean by no more than chance would explain.

        On an unrelated `y`, n log(MSE of the mean / MSE) has a tail like that of χ², so the best
        of m models seldom passes 2 log m. The limit is lower for several independent targets,
        because their chance gains average out.
        """
        models, covariances = errors[:, 1:], np.atleast_2d(np.cov(self.targets.values.T))
        shares = covariances / np.trace(covariances)
        gain = 2 * self.n_tested * np.log(errors[0, 0] / models.min())
        return bool(gain <= 2 * np.log(models.size) * (shares**2).sum())

    def _corrections(self, candidate: Candidate) -> Iterator[tuple[np.ndarray, list[Split]]]:
        if is_passthrough(candidate):
            yield to_matrix(self.spectra), self.splits
        elif ignores_y(candidate):
            prepared = self.axis_parameters.clone_for(candidate, self.spectra, self.y)
            yield to_matrix(prepared.fit_transform(self.spectra)), self.splits
        else:
            by_row = getattr(self.spectra, "iloc", self.spectra)
            for train, test in self.splits:
                rows, y = by_row[train], self.y[train]
                fitted = self.axis_parameters.clone_for(candidate, rows, y).fit(rows, y)
                yield to_matrix(fitted.transform(self.spectra.copy())), [(train, test)]

    def _bridged(self, corrected: np.ndarray) -> np.ndarray:
        rows, x = corrected.astype(np.float64), np.arange(corrected.shape[1])
        if len(x) == len(self.grid.point_of_column):
            rows, x = self.grid.from_columns(rows), self.grid.x
        bridge_gaps(rows, x)
        rows[~self.is_used] = rows[self.is_used.argmax()]  # Unused rows must not hold NaN.
        return rows


def _count_independent(Y: np.ndarray, groups: np.ndarray | None, splits: list[Split]) -> int:
    """Count the tested rows, or their groups if `y` is constant within each group."""
    tested = np.unique(np.concatenate([test for _, test in splits]))
    if groups is None:
        return len(tested)
    _, firsts, own = np.unique(groups[tested], return_index=True, return_inverse=True)
    return len(firsts) if (Y[tested] == Y[tested[firsts[own]]]).all() else len(tested)


def score(errors: np.ndarray) -> float:
    """The geometric mean of the least error so far, from 2 components up.

    The least error alone would be noisier, and would not favour models with fewer components.
    """
    least = np.minimum.accumulate(errors[1:])
    return float(np.exp(np.log(least[min(1, len(least) - 1) :]).mean()))
