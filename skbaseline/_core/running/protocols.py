"""What the core reads and calls on an estimator. docs/extending.md describes the hooks."""

from collections.abc import Mapping
from typing import Any, ClassVar, Protocol, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from ..._search.candidates import Declared
from ..data.axis import Axis, Ranges
from ..data.grid import Grid
from .estimates import Chunk, Estimate


class Estimator(Protocol):
    """Any transformer of the package."""

    n_features_in_: int
    _skbaseline_labels: np.ndarray | None  # Column labels that scikit-learn does not keep.
    _skbaseline_parameters: dict[str, Any]  # The values that the fitted attributes rest on.

    def get_params(self, deep: bool = True) -> dict[str, Any]: ...
    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray: ...


class AxisEstimator(Estimator, Protocol):
    """One that takes an axis."""

    x: Axis
    x_: np.ndarray

    def _check_parameters(self) -> None: ...


class CurveEstimator(AxisEstimator, Protocol):
    """One that turns each row into a curve, as `CurveTransformer` does."""

    n_jobs: int | None
    grid_: Grid
    sample_indices_: np.ndarray
    auto_search_: dict[str, dict[str, np.ndarray]]
    n_iter_: int

    _candidates: ClassVar[Mapping[str, Declared]]
    _sample_rows: ClassVar[int]
    _needs_mean: ClassVar[bool]
    _mirrors_axis: ClassVar[bool]

    def __skbaseline_estimate__(self, chunk: Chunk) -> Estimate: ...
    def __skbaseline_needs_rows__(self) -> bool: ...
    def _score_candidates(self, sample: Any, name: str, values: np.ndarray) -> ArrayLike | None: ...


class Corrector(CurveEstimator, Protocol):
    """One whose curve is a baseline, as in `BaselineCorrector`."""

    exclude: Ranges
    anchor: Ranges
    peaks: str
    excluded_: np.ndarray
    anchored_: np.ndarray

    __skbaseline_finds_peaks__: ClassVar[bool]

    def __skbaseline_in_axis_units__(self) -> list[str]: ...


def is_corrector(estimator: object) -> TypeGuard[Corrector]:
    return hasattr(estimator, "estimate_baseline")
