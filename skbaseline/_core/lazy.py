"""Dask arrays of spectra. Dask is imported only for those who hand one in."""

import math
import sys
from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from .sample import Draw, merge_draws

_MERGED_AT_ONCE = 16
_SMALLEST_BLOCK_BYTES = 2**20
_MOST_REPEATS = 2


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


def draw_from_blocks(draw: Callable[[np.ndarray, int], Draw], X: Any) -> Any:
    """The sample of all rows, from one streaming pass that keeps only a few of each block."""
    from dask import delayed

    draw = delayed(draw)
    samples = [draw(*pair) for pair in zip(X.to_delayed().ravel(), _first_rows(X), strict=True)]
    while len(samples) > 1:
        groups = range(0, len(samples), _MERGED_AT_ONCE)
        samples = [delayed(merge_draws)(*samples[i : i + _MERGED_AT_ONCE]) for i in groups]
    return samples[0]


def read_again_after(X: Any, event: Any) -> Any:
    """A copy of `X` that is read anew after `event`, so that no block waits for it in memory.

    Each new block is one task that runs the tasks of the old one, so no graph is rewritten. Where
    that would repeat much work, as blocks share it or are on a cluster already, this is `X`.
    """
    import dask.array as da
    from dask.base import tokenize
    from dask.core import flatten, istask
    from dask.highlevelgraph import HighLevelGraph
    from dask.optimization import cull

    distributed = sys.modules.get("distributed")
    if distributed and distributed.futures_of(X):
        return X
    graph = dict(X.__dask_graph__())
    name = f"read-again-{tokenize(X.name, event.key)}"
    repeats: Counter[Any] = Counter()
    tasks = {}
    for key in flatten(X.__dask_keys__()):
        needed, _ = cull(graph, [key])
        costly = [k for k, node in needed.items() if istask(node) or _holds_array(node)]
        repeats.update(costly)
        if any(repeats[k] > _MOST_REPEATS for k in costly):
            return X
        tasks[(name, *key[1:])] = (partial(_compute_block, needed, key), event.key)
    layers = HighLevelGraph.from_collections(name, tasks, dependencies=[event])
    return da.Array(layers, name, X.chunks, meta=np.empty((0,) * X.ndim, X.dtype))


def _holds_array(node: Any) -> bool:
    return isinstance(getattr(node, "value", node), np.ndarray)


def _compute_block(graph: dict[Any, Any], key: Any, event: Any) -> np.ndarray:
    import dask

    return dask.get(graph, key)


def _first_rows(X: Any) -> list[int]:
    return list(accumulate(X.chunks[0][:-1], initial=0))


def _call_on_block(
    block: np.ndarray, first_row: np.ndarray, method: Callable[..., np.ndarray], estimator: Any
) -> np.ndarray:
    return method(estimator, block, int(first_row[0]))
