"""The one door for data: any container to a plain array with NaN where missing."""

import sys
from collections import Counter
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd
from scipy.sparse import issparse
from sklearn.utils import check_array


def is_instance(data: Any, module: str, name: str) -> bool:
    """`isinstance` for a class of an optional library, which is not imported for it."""
    return isinstance(data, getattr(sys.modules.get(module), name, ()))


def is_dask_array(data: Any) -> bool:
    return is_instance(data, "dask.array", "Array")


def column_labels(X: Any) -> Any:
    """A frame's labels, or None. The `columns` of Arrow's tables and batches are their values."""
    return X.column_names if hasattr(type(X), "column_names") else getattr(X, "columns", None)


def frame_like(frame: Any, values: np.ndarray, labels: Any) -> Any:
    """`values` in a frame of the library of `frame`, whose labels are text and must not repeat."""
    names = distinct_names(labels)
    return nw.from_numpy(values, names, backend=nw.get_native_namespace(frame)).to_native()


def distinct_names(labels: Any) -> list[str]:
    """The labels as text, with _1, _2 after repeats."""
    seen: Counter[str] = Counter()
    names = []
    for name in map(str, labels):
        names.append(f"{name}_{seen[name]}" if seen[name] else name)
        seen[name] += 1
    return names


def without_repeat_marks(labels: Any) -> Any:
    """Undo `distinct_names` for labels that are to be numbers: Python reads "449_1" as 4491."""
    if np.ndim(labels) != 1 or np.asarray(labels).dtype.kind not in "OUT":
        return labels
    plain = list(labels)
    known = {label for label in plain if isinstance(label, str)}
    for at, label in enumerate(plain):
        if isinstance(label, str) and "_" in label:
            first, _, count = label.partition("_")
            is_repeat = first in known and count.isdecimal()
            plain[at] = first if is_repeat else label.replace("_", "?")  # So float() refuses it.
    return plain


def result_dtype(X: Any) -> type[np.floating]:
    return np.float32 if X.dtype.kind == "f" and X.dtype.itemsize == 4 else np.float64


def to_array(data: Any) -> np.ndarray:
    """`data` in memory, with NaN for masked entries and `pd.NA`. A plain array is not copied."""
    if isinstance(data, pd.DataFrame | pd.Series):
        data = _from_pandas(data)
    elif isinstance(data, list | tuple):
        data = _from_sequence(data)
    elif is_dask_array(data):
        data = unmask_blocks(data).compute()
    array = np.asanyarray(data)
    if isinstance(array, np.ma.MaskedArray):
        values = array.data if array.dtype.kind in "biufc" else array.data.astype(object)
        array = np.where(np.ma.getmaskarray(array), np.nan, values)
    if array.dtype == object:
        array = np.where(pd.isna(array), np.nan, array)
    return array


def to_floats(data: Any) -> np.ndarray:
    return np.asarray(to_array(data), dtype=np.float64)


def to_matrix(X: Any, caller: object = None) -> np.ndarray:
    """`X` as a numeric matrix, not copied or cast if it is one. Errors name the `caller`."""
    if type(X) is np.ndarray and X.ndim == 2 and X.size and X.dtype.kind in "biuf":
        return X
    array = X if issparse(X) else to_array(X)
    if array.ndim == 1:
        raise ValueError(
            f"X must be 2D, with one spectrum a row; got a 1D array of {array.shape[0]} values. "
            "Reshape your data with X.reshape(1, -1) if it is one spectrum, or pass it to "
            "remove_baseline."
        )
    try:
        matrix = check_array(array, ensure_all_finite=False, estimator=caller, input_name="X")
    except (TypeError, ValueError) as error:
        if not issparse(X):
            _reject_text(array, X, error)
        raise
    if matrix.dtype.kind not in "biuf":
        _reject_text(matrix, X, None)
        return matrix.astype(np.float64)
    return matrix


def unmask_blocks(X: Any) -> Any:
    """A Dask array of plain float blocks. Its type does not tell whether a block has a mask."""
    if X.dtype.kind not in "biufO":
        return X
    dtype = result_dtype(X)
    return X.map_blocks(_plain_block, dtype, meta=np.empty((0,) * X.ndim, dtype))


def labels_along(data: Any, axis: int) -> Any:
    if isinstance(data, pd.Series | pd.DataFrame):
        return data.axes[axis]
    if is_instance(data, "xarray", "DataArray"):
        return data[data.dims[axis]].values if data.dims[axis] in data.coords else None
    return column_labels(data) if axis == 1 else None


def _from_pandas(table: pd.DataFrame | pd.Series) -> np.ndarray:
    dtypes = set(table.dtypes) if table.ndim == 2 else {table.dtype}
    is_nullable = not all(isinstance(dtype, np.dtype) for dtype in dtypes)
    if is_nullable and all(dtype.kind in "biuf" for dtype in dtypes):
        is_single = all(getattr(dtype, "numpy_dtype", dtype).type is np.float32 for dtype in dtypes)
        return table.to_numpy(np.float32 if is_single else np.float64, na_value=np.nan)
    return table.to_numpy()


def _from_sequence(items: list | tuple) -> np.ndarray:
    # NumPy drops the masks of the arrays in a list.
    if any(hasattr(kind, "__len__") and kind not in (str, bytes) for kind in set(map(type, items))):
        return np.array([to_array(item) for item in items])
    return np.array(items)


def _plain_block(block: Any, dtype: type) -> np.ndarray:
    return np.asarray(to_array(block), dtype=dtype)


def _reject_text(table: np.ndarray, X: Any, cause: Exception | None) -> None:
    if table.ndim != 2 or table.dtype.kind not in "OSU":
        return
    if isinstance(X, list | tuple):
        table = np.asarray(X, dtype=object)
    texts = ((at, cell) for at, cell in np.ndenumerate(table) if isinstance(cell, str | bytes))
    first = None
    for found in texts:
        first = first or found
        try:
            float(found[1])
        except ValueError:  # In an array of strings, this is the cell that made them so.
            first = found
            break
    if first:
        (row, column), cell = first
        label = "" if (labels := column_labels(X)) is None else f" ({labels[column]!r})"
        raise ValueError(
            f"X holds the text {str(cell)!r} at row {row}, column {column}{label}. "
            "Intensities must be numbers, or NaN where missing."
        ) from cause
