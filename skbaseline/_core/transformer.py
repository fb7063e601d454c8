"""The base of every transformer: scikit-learn's methods, and the hooks that they lead to."""

from abc import abstractmethod
from collections.abc import Mapping
from copy import copy
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import Tags

from .._kernels.compiler.scheduler import RowFit
from .._search.candidates import Declared
from . import frames
from .compat import old_pickles, passed_on, released_hooks, subclasses
from .compat.class_names import PickledByName
from .data.axis import Axis
from .data.containers import is_dask_array
from .data.grid import Grid
from .data.validation import check_jobs
from .fitting import fitter, inputs, parameters
from .fitting.sample import Sample
from .running import hooks, runner
from .running.estimates import Chunk, Estimate


class SpectraTransformer(
    OneToOneFeatureMixin,
    TransformerMixin,
    BaseEstimator,
    metaclass=PickledByName,
    auto_wrap_output_keys=None,
):
    """Takes spectra with missing points, keeps their labels, and pickles by its public name."""

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """The column labels seen in `fit`; numeric labels stay numbers."""
        names = super().get_feature_names_out(input_features)
        if input_features is None:
            return frames.names_out(self, names)
        return frames.as_written(self, names)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


class CurveTransformer(SpectraTransformer, auto_wrap_output_keys=None):
    """Turns each row into the curve that `_fit_curves` gives. docs/extending.md has the hooks."""

    x: Axis = None
    n_jobs: int | None = None
    x_: np.ndarray
    grid_: Grid

    _candidates: ClassVar[Mapping[str, Declared]] = {}
    _sample_rows: ClassVar[int] = 16
    _needs_mean: ClassVar[bool] = False
    _mirrors_axis: ClassVar[bool] = False

    @hooks.default
    def __skbaseline_estimate__(self, chunk: Chunk) -> Estimate:
        """All that the core asks of a fitted method. By default, the documented hooks answer."""
        return released_hooks.estimate(self, chunk)

    def __skbaseline_needs_rows__(self) -> bool:
        """Whether the fitted values depend on the training rows, so that `fit` must see all."""
        return fitter.chooses_from_rows(self)

    @abstractmethod
    def _fit_curves(
        self, spectra: np.ndarray, curves: np.ndarray, weights: np.ndarray | None
    ) -> RowFit | None:
        """Fill `curves`, and `weights` if given, for float64 rows on `grid_`; NaN is unusable."""

    def _check_parameters(self) -> None:
        """Raise ValueError for a bad parameter."""
        check_jobs(self.n_jobs)

    def _learn_from_grid(self) -> None:
        """Set the fitted attributes that need no training rows."""

    @hooks.default
    def _learn(self, sample: Sample) -> None:
        """Set fitted attributes from the training rows. Runs before the search for "auto"."""

    def _score_candidates(self, sample: Sample, name: str, values: np.ndarray) -> ArrayLike | None:
        """A score for each value of a parameter, lower for better. None matches the pilot."""
        return None

    def fit(self, X: Any, y: object = None) -> Self:
        """Check the parameters, and learn those that are "auto" from a few of the rows.

        Parameters
        ----------
        X : array-like, DataFrame or Dask array of shape (n_samples, n_features)
            One spectrum a row. NaN marks a missing point.
        y : array-like or None, default=None
            Its values are ignored. If it is given, `fit` does not warn of doubtful baselines, since
            the error of the model will judge them.

        Returns
        -------
        self
        """
        return fitter.fit(self, X, y)

    def transform(self, X: ArrayLike) -> Any:
        """Process each row on its own.

        Parameters
        ----------
        X : array-like, DataFrame or Dask array of shape (n_samples, n_features)

        Returns
        -------
        ndarray of shape (n_samples, n_features)
            `X` minus its baseline or, from `WhittakerSmoother`, the smooth curve. NaN stays
            NaN, and float32 stays float32. A Dask array gives a lazy Dask array.
        """
        return frames.as_output(self, apply(self, X, "transformed"), X)

    def fit_transform(self, X: Any, y: object = None, **fit_params: Any) -> Any:
        """`fit`, then `transform` of the same spectra."""
        if has_own_steps(self) or fit_params or is_dask_array(X):
            return self.fit(X, y, **fit_params).transform(X)
        return frames.as_output(self, fitter.fit_and_run(self, X, y, "transformed"), X)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The parameters, with those that `__init__` passes on as keywords."""
        return passed_on.with_passed_on(self, super().get_params(deep))

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        subclasses.prepare_subclass(cls)

    def __sklearn_is_fitted__(self) -> bool:
        return parameters.is_fitted(self)

    def __getstate__(self) -> dict[str, Any]:
        # The grid is of a private class, which a pickle must not name.
        return {name: value for name, value in super().__getstate__().items() if name != "grid_"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        old_pickles.restore(self)


def apply(estimator: CurveTransformer, X: Any, output: str) -> Any:
    """One output of `runner.run` for any input; lazy for a Dask array."""
    estimator, X = inputs.read_after_fit(estimator, X)
    if is_dask_array(X):
        # A copy, so that a later fit or set_params cannot change the lazy result.
        return runner.apply_lazily(copy(estimator), X, output)
    return runner.one_output(output, estimator, X, 0)


def has_own_steps(estimator: CurveTransformer) -> bool:
    """Whether a subclass overrides `fit` or `transform`, so that no shortcut may bypass them."""
    own = type(estimator).fit, type(estimator).transform
    return own != (CurveTransformer.fit, CurveTransformer.transform)
