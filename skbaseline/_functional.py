"""Baseline removal in one call, for data of any shape."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from numbers import Real
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd
from scipy.sparse import issparse
from sklearn.base import clone

from ._core.data.axis import axis_from_labels
from ._core.data.containers import (
    column_labels,
    frame_like,
    is_dask_array,
    is_instance,
    labels_along,
    to_array,
    unmask_blocks,
)
from ._core.data.validation import check_number
from ._core.fitting import fitter
from ._core.fitting.advice import with_quantity
from ._core.fitting.tuning import auto_names
from ._core.running import lazy, runner
from ._core.running.hooks import learns
from ._methods import METHODS, method_name
from ._methods.auto.corrector import AutoBaseline
from ._methods.blank.corrector import BlankBaseline
from ._methods.emsc import EMSC
from ._methods.given_spectra import match_to_labels, warn_of_unseen_holes
from .base import BaselineCorrector

Method = str | type[BaselineCorrector] | BaselineCorrector

_SHORT_SPECTRUM = 2**14


def remove_baseline(
    data: Any, method: Method = "arpls", *, axis: Hashable = -1, **parameters: Any
) -> Any:
    """Subtract the baseline from every spectrum in `data`.

    Parameters
    ----------
    data : array-like, Series, DataFrame, xarray DataArray or Dask array
        One spectrum, or any number of dimensions of them.
    method : str, or a subclass or instance of BaselineCorrector, default="arpls"
        The name of a baseline class, in any case, or a class of your own. An instance gives
        its parameters, and is neither changed nor used as fitted.
    axis : int or str, default=-1
        The dimension along which each spectrum runs; for a DataArray, also its name.
    **parameters
        The parameters of that class. Those left at "auto" are learned from `data`, one value
        for all spectra. `x="columns"` takes the axis from the labels along `axis`.

    Returns
    -------
    corrected
        Of the shape of `data`, with its labels or coordinates. Over Dask it stays lazy.

    Examples
    --------
    >>> import numpy as np
    >>> from skbaseline import remove_baseline
    >>> t = np.linspace(0, 1, 500)
    >>> cube = np.ones((4, 3, 1)) * (5 + 2 * t + 10 * np.exp(-(((t - 0.5) / 0.01) ** 2)))
    >>> corrected = remove_baseline(cube, "arpls", lam=1e6)
    >>> corrected.shape, round(corrected.max())
    ((4, 3, 500), 10)
    """
    if (fitted := _ready_fitted(data, method, axis, parameters)) is not None:
        return runner.one_output("transformed", fitted, data[None], 0)[0]
    # The result's container follows the input, whatever scikit-learn's global setting.
    corrector = _make_corrector(method, parameters).set_output(transform="default")
    spectra, labels, close = _open(data, axis)
    if labels is not None and isinstance(corrector.x, str) and corrector.x == "columns":
        corrector.x = axis_from_labels(labels)
    elif labels is not None and isinstance(corrector, EMSC):
        match_to_labels(corrector, "reference", labels, single=True)
        match_to_labels(corrector, "interferents", labels)
    elif labels is not None and isinstance(corrector, BlankBaseline):
        match_to_labels(corrector, "blank", labels, strict=True)
        if corrector.x is None and corrector.scale and corrector.blank is not None:
            warn_of_unseen_holes(labels)
    if is_dask_array(spectra):
        corrected = _correct_lazily(corrector, lazy.split_first_axis_only(spectra))
    else:
        rows = with_quantity(lazy.as_rows(spectra), data)
        corrected = corrector.fit_transform(rows).reshape(spectra.shape)
    fitter.warn_of_index_units(corrector, labels)
    return close(corrected)


def _ready_fitted(
    data: Any, method: Method, axis: Hashable, parameters: dict[str, Any]
) -> BaselineCorrector | None:
    """A fitted method for one plain spectrum, if `fit` would learn nothing from its values.

    Setting a method up takes as long as correcting a short spectrum, so a loop does it only once.
    """
    is_plain = type(data) is np.ndarray and data.ndim == 1 and data.dtype.kind in "iuf"
    if not (is_plain and 1 < len(data) <= _SHORT_SPECTRUM and type(axis) is int and axis == -1):
        return None
    cls = METHODS.get(method_name(method)) if isinstance(method, str) else None
    if cls is None or not all(isinstance(value, Real | str) for value in parameters.values()):
        return None
    return _fitted_to_length(cls, len(data), **parameters)


@lru_cache(maxsize=16, typed=True)
def _fitted_to_length(
    cls: type[BaselineCorrector], n_points: int, /, **parameters: Any
) -> BaselineCorrector | None:
    corrector = _make_corrector(cls, parameters)
    if issubclass(cls, AutoBaseline) or learns(corrector) or auto_names(corrector):
        return None
    return corrector.fit(np.zeros((1, n_points)))


def _make_corrector(method: Method, parameters: dict[str, Any]) -> BaselineCorrector:
    if isinstance(method, BaselineCorrector):
        return clone(method).set_params(**parameters)
    if isinstance(method, type) and issubclass(method, BaselineCorrector):
        return method().set_params(**parameters)
    if (name := method_name(str(method))) not in METHODS:
        raise ValueError(
            f"method must be a BaselineCorrector or one of {', '.join(METHODS)}; got {method!r}."
        )
    try:
        return METHODS[name](**parameters)
    except TypeError:  # This way is slower, and its error lists the valid names.
        return METHODS[name]().set_params(**parameters)


def _open(data: Any, axis: Any) -> tuple[Any, Any, Callable[[Any], Any]]:
    """An array with `axis` last, the labels along it, and the way back into the container."""
    if issparse(data):
        raise TypeError("Sparse data is not supported; pass data.toarray().")
    if is_instance(data, "xarray", "Dataset"):
        raise TypeError("Pass one variable of the Dataset, or use dataset.map(remove_baseline).")
    inner = data
    if is_instance(data, "xarray", "DataArray"):
        inner = data.data
        if axis in data.dims:
            axis = data.get_axis_num(axis)
        elif isinstance(axis, str):
            raise ValueError(f"axis must be one of the dimensions {data.dims}; got {axis!r}.")
    values = unmask_blocks(inner) if is_dask_array(inner) else to_array(inner)
    if values.ndim == 0:
        raise ValueError(f"data must hold at least one spectrum; got {data!r:.200}.")
    check_number("axis", axis, -values.ndim, values.ndim - 1, ends="[]", integer=True)
    axis %= values.ndim
    order = [*range(axis), *range(axis + 1, values.ndim), axis]
    back = [order.index(dimension) for dimension in range(values.ndim)]
    return (
        values.transpose(order),
        labels_along(data, axis),
        lambda result: _like(data, result.transpose(back)),
    )


def _like(data: Any, values: Any) -> Any:
    if isinstance(data, np.ndarray):  # First, as asking narwhals takes a tenth of a short call.
        return values
    if isinstance(data, pd.Series | pd.DataFrame):
        if data.ndim == 1:
            result = pd.Series(values, data.index, name=data.name)
        else:
            result = pd.DataFrame(values, data.index, data.columns)
        result.attrs = data.attrs
        return result
    if nw.dependencies.is_into_dataframe(data):
        return frame_like(data, values, column_labels(data))
    if is_instance(data, "polars", "Series"):
        return type(data)(data.name, values)
    if is_instance(data, "xarray", "DataArray"):
        # Without the encoding, which may pack the result into the unsigned integers of the input.
        return type(data)(values, data.coords, data.dims, data.name, data.attrs)
    return values


def _correct_lazily(corrector: BaselineCorrector, spectra: Any) -> Any:
    fitted = fitter.fit_lazily(corrector, spectra)
    if fitted is not corrector:
        spectra = lazy.read_again_after(spectra, fitted)
    return runner.apply_lazily(fitted, spectra, "transformed")
