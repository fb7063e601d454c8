"""What the core reads and calls on an estimator. docs/extending.md describes the hooks."""

from collections.abc import Mapping
from typing import Any, ClassVar, Protocol, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from ..._kernels.scheduler import RowFit
from ..._search.candidates import Declared
from ..data.axis import Axis, Ranges
from ..data.grid import Grid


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

    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit | None: ...
    def _score_candidates(self, sample: Any, name: str, values: np.ndarray) -> ArrayLike | None: ...


class Corrector(CurveEstimator, Protocol):
    """One whose curve is a baseline, as in `BaselineCorrector`."""

    exclude: Ranges
    anchor: Ranges
    peaks: str
    excluded_: np.ndarray
    anchored_: np.ndarray

    _takes_nan: ClassVar[bool]
    _takes_anchors: ClassVar[bool]

    def _baselines(self, spectra: np.ndarray) -> ArrayLike: ...
    def _baselines_with_band(
        self, spectra: np.ndarray, points: slice
    ) -> tuple[ArrayLike, ArrayLike]: ...
    def _scales(self, spectra: np.ndarray, baselines: np.ndarray) -> ArrayLike | None: ...


class NetworkCorrector(Corrector, Protocol):
    """`AutoBaseline`, or a class built on it."""

    peak_width: float | str | None
    network: Any
    peak_width_: float | str
    kept_: np.ndarray


def is_corrector(estimator: object) -> TypeGuard[Corrector]:
    return hasattr(estimator, "estimate_baseline")


def has_band(estimator: object) -> bool:
    return getattr(estimator, "_has_error_band", False)


def uses_network(estimator: object) -> TypeGuard[NetworkCorrector]:
    """Whether it is a fitted `AutoBaseline`."""
    return hasattr(estimator, "network_") and hasattr(estimator, "kept_")
