"""Dask arrays of spectra. Dask is imported only for those who hand one in.

Arrays under Dask's query planning lack `reshape`, `blocks` and any link to delayed objects. So
each block is flattened to rows on its own, and a lazy object travels in an array of one element.
"""

import math
import sys
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ..data.containers import is_dask_array

Part = TypeVar("Part")
LazyObject: TypeAlias = Any  # A Dask array of one element, which is any Python object.

_MERGED_AT_ONCE = 16
_SMALLEST_BLOCK_BYTES = 2**20
_MOST_REPEATS = 2


def split_first_axis_only(X: Any) -> Any:
    """Rechunk, if needed, so that blocks hold whole spectra and keep about their size."""
    if np.isnan(X.shape).any():
        raise ValueError("X has chunks of unknown size; call X.compute_chunk_sizes() first.")
    if X.ndim == 1:
        return X.rechunk(X.shape)
    if max(X.numblocks[1:]) == 1:
        return X
    points = max(math.prod(map(max, X.chunks)), _SMALLEST_BLOCK_BYTES // X.dtype.itemsize)
    return X.rechunk((max(1, points // math.prod(X.shape[1:])), *X.shape[1:]))


def as_rows(data: np.ndarray) -> np.ndarray:
    return data.reshape(math.prod(data.shape[:-1]), data.shape[-1])


def map_rows(
    method: Callable[..., np.ndarray],
    estimator: object,
    X: Any,
    dtype: type,
    width: int | None = None,
) -> Any:
    """Lazily call `method(estimator, rows, index of the first)` on each block.

    `estimator` may be a lazy object from `finish_lazily`. `width` is that of the result's rows, if
    it is not that of `X`'s.
    """
    axes, is_lazy = tuple(range(X.ndim)), is_dask_array(estimator)
    chunks = {0: X.chunks[0]} | ({} if width is None else {axes[-1]: width})
    arguments = method, None, estimator, (X.ndim,) if is_lazy else None
    return _on_blocks(_call_on_block, X, axes, chunks, dtype, *arguments)


def reduce_blocks(
    summarise: Callable[[np.ndarray, int], Part], merge: Callable[..., Part], X: Any
) -> LazyObject:
    """Call `summarise(rows, index of the first)` on each block in one pass, and merge the parts."""
    parts = _on_blocks(_summarise_block, X, (0,), {0: 1}, object, summarise, None)
    while len(parts) > 1:
        parts = finish_lazily(merge, parts.rechunk((_MERGED_AT_ONCE,), method="tasks"))
    return parts


def finish_lazily(function: Callable[..., Any], objects: Any) -> Any:
    """Call `function` on the objects in each block of a lazy array of them."""
    chunks = ((1,) * objects.numblocks[0],)
    return objects.map_blocks(_call_on_objects, function, chunks=chunks, meta=np.empty(0, object))


def read_again_after(X: Any, event: Any) -> Any:
    """A copy of `X` that is read anew after `event`, so that no block waits for it in memory.

    Each new block is one task that runs the tasks of the old one, so no graph is rewritten. Where
    that would repeat much work, as blocks share it or are on a cluster already, this is `X`; and so
    it is under query planning, which has no public way from a graph to an array.
    """
    import dask.array as da
    from dask.base import tokenize
    from dask.core import flatten, istask
    from dask.highlevelgraph import HighLevelGraph
    from dask.optimization import cull

    distributed = sys.modules.get("distributed")
    if hasattr(X, "expr") or (distributed and distributed.futures_of(X)):
        return X
    graph = dict(X.__dask_graph__())
    name = f"read-again-{tokenize(X.name, event.name)}"
    repeats: Counter[Any] = Counter()
    tasks = {}
    for key in flatten(X.__dask_keys__()):
        needed, _ = cull(graph, [key])
        costly = [k for k, node in needed.items() if istask(node) or _holds_array(node)]
        repeats.update(costly)
        if any(repeats[k] > _MOST_REPEATS for k in costly):
            return X
        tasks[(name, *key[1:])] = (partial(_compute_block, needed, key), (event.name, 0))
    layers = HighLevelGraph.from_collections(name, tasks, dependencies=[event])
    return da.Array(layers, name, X.chunks, meta=np.empty((0,) * X.ndim, X.dtype))


def _holds_array(node: Any) -> bool:
    return isinstance(getattr(node, "value", node), np.ndarray)


def _compute_block(graph: dict[Any, Any], key: Any, event: Any) -> np.ndarray:
    import dask

    return dask.get(graph, key)


def _on_blocks(
    function: Callable[..., Any], X: Any, axes: tuple, chunks: dict, dtype: type, *arguments: Any
) -> Any:
    """Dask's `blockwise`, which gives `function` a block and then the index of its first row."""
    import dask.array as da

    starts = np.cumsum([0, *X.chunks[0][:-1]]) * math.prod(X.shape[1:-1])
    inputs = X, tuple(range(X.ndim)), da.from_array(starts, chunks=1), (0,), *arguments
    options = {"adjust_chunks": chunks, "meta": np.empty((0,) * len(axes), dtype)}
    return da.blockwise(function, axes, *inputs, align_arrays=False, concatenate=True, **options)


def _call_on_block(
    block: np.ndarray, first_row: np.ndarray, method: Callable[..., np.ndarray], estimator: object
) -> np.ndarray:
    estimator = estimator[0] if isinstance(estimator, np.ndarray) else estimator
    rows = method(estimator, as_rows(block), int(first_row[0]))
    return rows.reshape(*block.shape[:-1], rows.shape[1])


def _summarise_block(block: np.ndarray, first_row: np.ndarray, summarise: Callable) -> np.ndarray:
    return _call_on_objects([as_rows(block), int(first_row[0])], summarise)


def _call_on_objects(objects: Any, function: Callable[..., Any]) -> np.ndarray:
    return np.fromiter([function(*objects)], object)
