"""How well PLS predicts after a correction."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._core.data.containers import to_matrix
from .._core.data.grid import Grid
from .._core.messages.selection import ModelSelection
from .._kernels.gaps import bridge_gaps
from .axis_parameters import AxisParameters
from .candidates import Candidate, describe, ignores_y, is_passthrough
from .pls import held_out_squares
from .protocols import Transformer
from .snv import SNV
from .splits import Split
from .targets import Targets

_MOST_COMPONENTS = 12
_COMPONENTS_PER_CLASS = 2
_ROUNDING = 1e-9  # As a share of the error of predicting the mean.


class CandidateScorer:
    """Cross-validates candidates on the same rows, targets and folds.

    Candidates are fitted to `spectra`, a frame or a matrix, and to the user's own `y`. PLS predicts
    `targets`, which is `y` encoded as numbers. It is also tested on `drifted`, unless that is None.
    """

    def __init__(
        self,
        spectra: Any,
        drifted: Any,
        axis_parameters: AxisParameters,
        x: np.ndarray,
        y: np.ndarray,
        targets: Targets,
        splits: list[Split],
        groups: np.ndarray | None,
    ) -> None:
        self.spectra, self.y, self.targets, self.splits = spectra, y, targets, splits
        self.drifted = drifted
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
        """The RMSECV with 0 to `n_components` components, for each of `snv_options`.

        The first of the three dimensions is for the rows as they are, and with the drift. The
        latter is infinite for a candidate that fails on such rows, as a logarithm may.
        """
        Y, squares = self.targets.values, np.zeros((2, len(snv_options), self.n_components + 1))
        for versions, splits in self._corrections(candidate):
            for at, snv in enumerate(snv_options):
                rows, *drifted = (self._for_pls(version, snv) for version in versions)
                if not np.isfinite(rows).all():
                    raise ValueError(
                        f"The candidate {describe(candidate)} gives infinity, or nothing but NaN, "
                        f"in row {np.isfinite(rows).all(axis=1).argmin()}."
                    )
                usable = [version for version in drifted if np.isfinite(version).all()]
                stack = np.array([rows, *usable])
                squares[:, at] += held_out_squares(stack, Y, splits, self.n_components).mean(axis=2)
                if self.drifted is not None and not usable:
                    squares[1, at] = np.inf
        errors = np.sqrt(squares / sum(len(test) for _, test in self.splits))
        return np.maximum(errors, _ROUNDING * errors[:1, :, :1])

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

    def _corrections(self, candidate: Candidate) -> Iterator[tuple[list[np.ndarray], list[Split]]]:
        """The corrected rows, and the drifted ones too, with the splits that they are good for."""
        if is_passthrough(candidate):
            yield [to_matrix(self.spectra), *self._drifted_after(None)], self.splits
        elif ignores_y(candidate):
            prepared = self.axis_parameters.clone_for(candidate, self.spectra, self.y)
            corrected = to_matrix(prepared.fit_transform(self.spectra))
            yield [corrected, *self._drifted_after(prepared)], self.splits
        else:
            by_row = getattr(self.spectra, "iloc", self.spectra)
            for train, test in self.splits:
                rows, y = by_row[train], self.y[train]
                fitted = self.axis_parameters.clone_for(candidate, rows, y).fit(rows, y)
                corrected = to_matrix(fitted.transform(self.spectra.copy()))
                yield [corrected, *self._drifted_after(fitted)], [(train, test)]

    def _drifted_after(self, fitted: Transformer | None) -> list[np.ndarray]:
        if self.drifted is None:
            return []
        if fitted is None:
            return [to_matrix(self.drifted)]
        try:
            with ModelSelection(is_mute=True).entered(), np.errstate(all="ignore"):
                corrected = to_matrix(fitted.transform(self.drifted.copy()))
        except ValueError:  # Such as for negative values.
            return []
        return [] if np.isinf(corrected).any() else [corrected]

    def _for_pls(self, corrected: np.ndarray, snv: bool) -> np.ndarray:
        rows = SNV().fit_transform(corrected) if snv else corrected
        rows, x = rows.astype(np.float64), np.arange(corrected.shape[1])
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


def score(errors: np.ndarray, drifted: np.ndarray) -> float:
    """The geometric mean of both errors of the best model so far, from 2 components up.

    The least error alone would be noisier, and would not favour models with fewer components. The
    best model is that for the rows as they are, since a user has no others to tune it on.
    """
    best = [
        1 + errors[1 : most + 1].argmin() for most in range(min(2, len(errors) - 1), len(errors))
    ]
    return float(np.exp(np.log([errors[best], np.maximum(errors, drifted)[best]]).mean()))
