"""Baseline removal in one call, for data of any shape."""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import issparse

from . import _dask
from ._base import BaselineCorrector
from ._methods import METHODS
from ._validation import check_number, result_dtype


def remove_baseline(data: Any, method: str = "arpls", *, axis: int = -1, **parameters: Any) -> Any:
    """Subtract the baseline from every spectrum in `data`.

    Parameters
    ----------
    data : array-like, Series, DataFrame or Dask array
        One spectrum, or any number of dimensions of them.
    method : str, default="arpls"
        The name of a baseline class, in any case.
    axis : int, default=-1
        The dimension along which each spectrum runs.
    **parameters
        The parameters of that class. Those left at "auto" are learned from `data`, one value
        for all spectra. `x="columns"` takes the axis from the labels along `axis`.

    Returns
    -------
    corrected
        Of the shape of `data`. A Series or DataFrame keeps its labels; a Dask array stays lazy.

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
    corrector = _make_corrector(method, parameters)
    if issparse(data):
        raise TypeError("Sparse data is not supported; pass data.toarray().")
    is_polars = type(data).__module__.startswith("polars.")
    if not (is_polars or _dask.is_dask_array(data) or isinstance(data, pd.Series | pd.DataFrame)):
        data = np.asanyarray(data)
    n_dims = len(data.shape)
    if n_dims == 0:
        raise ValueError(f"data must hold at least one spectrum; got {data!r:.200}.")
    check_number("axis", axis, -n_dims, n_dims - 1, ends="[]", integer=True)
    along_rows = axis % n_dims == n_dims - 1

    if isinstance(data, pd.Series):
        corrected = corrector.fit_transform(data.to_frame().T)
        return pd.Series(corrected[0], index=data.index, name=data.name)
    if isinstance(data, pd.DataFrame):
        corrected = corrector.fit_transform(data if along_rows else data.T)
        return pd.DataFrame(corrected if along_rows else corrected.T, data.index, data.columns)
    if is_polars and n_dims == 1:
        return type(data)(data.name, _correct_array(corrector, data.to_numpy(), axis))
    if is_polars:
        table = data if along_rows else data.to_numpy().T
        orient = "row" if along_rows else "col"
        return type(data)(corrector.fit_transform(table), schema=data.columns, orient=orient)
    return _correct_array(corrector, data, axis)


def _make_corrector(method: str, parameters: dict[str, Any]) -> BaselineCorrector:
    name = str(method).lower().removesuffix("baseline")
    if name not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}; got {method!r}.")
    corrector = METHODS[name]()
    # The result's container follows the input, whatever scikit-learn's global setting.
    return corrector.set_params(**parameters).set_output(transform="default")


def _correct_array(corrector: BaselineCorrector, data: Any, axis: int) -> Any:
    moved = np.moveaxis(data, axis, -1)
    if _dask.is_dask_array(data):
        fitted = corrector._fit_lazily(_as_rows(moved))
        if fitted is not corrector:
            moved = np.moveaxis(_dask.read_again_after(data, fitted), axis, -1)
        method = type(corrector)._transform_rows
        corrected = _dask.map_rows(method, fitted, _as_rows(moved), result_dtype(data))
    else:
        corrected = corrector.fit_transform(_as_rows(moved))
    return np.moveaxis(corrected.reshape(moved.shape), -1, axis)


def _as_rows(data: Any) -> Any:
    if _dask.is_dask_array(data):
        data = _dask.split_first_axis_only(data)
    return data.reshape(math.prod(data.shape[:-1]), data.shape[-1])
