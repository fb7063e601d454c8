"""Dask arrays of spectra. Dask is imported only for those who hand one in."""

import math
import sys
from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np

from ._sample import Sample, merge_samples

_MERGED_AT_ONCE = 16
_SMALLEST_BLOCK_BYTES = 2**20


def is_dask_array(X: Any) -> bool:
    return isinstance(X, getattr(sys.modules.get("dask.array"), "Array", ()))


def split_first_axis_only(X: Any) -> Any:
    """Rechunk, if needed, so that blocks hold whole spectra and keep about their size."""
    if np.isnan(X.shape).any():
        raise ValueError("X has chunks of unknown size; call X.compute_chunk_sizes() first.")
    if X.ndim == 1:
        return X.rechunk(-1)
    if max(X.numblocks[1:]) == 1:
        return X
    points = max(math.prod(X.chunksize), _SMALLEST_BLOCK_BYTES // X.dtype.itemsize)
    return X.rechunk((max(1, points // math.prod(X.shape[1:])), *X.shape[1:]))


def map_rows(method: Callable[..., np.ndarray], estimator: Any, X: Any, dtype: type) -> Any:
    """Lazily call `method(estimator, block, index of its first row)` on each block."""
    import dask.array as da

    first_rows = da.from_array(np.array(_first_rows(X)), chunks=1)
    return da.blockwise(
        _call_on_block,
        "ij",
        *(X, "ij", first_rows, "i", method, None, estimator, None),
        align_arrays=False,
        adjust_chunks={"i": X.chunks[0]},
        meta=np.empty((0, 0), dtype),
    )


def lazy_sample(draw: Callable[[np.ndarray, int], Sample], X: Any) -> Any:
    """The sample of all rows, from one streaming pass that keeps only a few of each block."""
    from dask import delayed

    draw = delayed(draw)
    samples = [draw(*pair) for pair in zip(X.to_delayed().ravel(), _first_rows(X), strict=True)]
    while len(samples) > 1:
        groups = range(0, len(samples), _MERGED_AT_ONCE)
        samples = [delayed(merge_samples)(*samples[i : i + _MERGED_AT_ONCE]) for i in groups]
    return samples[0]


def read_again_after(X: Any, event: Any) -> Any:
    """A copy of `X` that is read anew after `event`, so that no block waits for it in memory.

    Where Dask cannot copy the graph, as after slicing or persisting, this is `X` itself.
    """
    from dask.graph_manipulation import bind

    distributed = sys.modules.get("distributed")
    if distributed and distributed.futures_of(X):
        return X
    copy = bind(X, event)
    try:
        copy.dask.validate()
    except ValueError:
        return X
    return copy


def _first_rows(X: Any) -> list[int]:
    return list(accumulate(X.chunks[0][:-1], initial=0))


def _call_on_block(
    block: np.ndarray, first_row: np.ndarray, method: Callable[..., np.ndarray], estimator: Any
) -> np.ndarray:
    return method(estimator, block, int(first_row[0]))
