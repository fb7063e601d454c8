"""The side that faces scikit-learn: labels, output containers, parameters and tags."""

import inspect
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn import get_config
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import validate_data

from .callers import is_drawing_diagram
from .containers import is_dask_array, to_matrix, unmask_blocks
from .labels import own_labels, to_frame
from .lazy import split_first_axis_only
from .public import PublicAddress


class SpectraEstimator(
    OneToOneFeatureMixin,
    TransformerMixin,
    BaseEstimator,
    metaclass=PublicAddress,
    auto_wrap_output_keys=None,
):
    """A transformer that keeps its columns, whose labels may be numbers."""

    _numeric_labels: np.ndarray | None  # From `own_labels`, in fit.

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> np.ndarray:
        """The column labels seen in `fit`; numeric labels stay numbers."""
        names = super().get_feature_names_out(input_features)
        labels = self._numeric_labels
        if labels is None or input_features is not None:
            return names
        # The diagram fails on a name that is not text, and offers no hook to supply others.
        return labels.astype(str).astype(object) if is_drawing_diagram() else labels.copy()

    def _validate(self, X: Any, *, reset: bool) -> Any:
        """`X` as a numeric matrix, or as a Dask array with whole rows in each block."""
        labels = own_labels(X)
        if is_dask_array(X):
            matrix = split_first_axis_only(unmask_blocks(X))
            named = to_matrix(np.zeros((min(1, len(X)), *X.shape[1:]), matrix.dtype), self)
        else:
            matrix = to_matrix(X, self)
            named = X if labels is None and hasattr(X, "columns") else matrix
        validate_data(self, named, reset=reset, skip_check_array=True)
        if reset:
            self._numeric_labels = labels
        return matrix

    def _as_output(self, values: Any, X: Any) -> Any:
        """Follow `set_output`. scikit-learn's own wrapper would put the labels of `fit` on X."""
        chosen = getattr(self, "_sklearn_output_config", {})
        library = chosen.get("transform", get_config()["transform_output"])
        if library == "default":
            return values
        unchecked = self._numeric_labels is not None or own_labels(X) is not None
        labels = X.columns if unchecked and hasattr(X, "columns") else self.get_feature_names_out()
        return to_frame(values, library, labels, X)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle from before a parameter existed gets that parameter's default.
        parameters = inspect.signature(type(self)).parameters.values()
        defaults = {p.name: p.default for p in parameters if p.default is not p.empty}
        super().__setstate__(defaults | state)
