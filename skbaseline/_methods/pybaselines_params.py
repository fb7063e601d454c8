"""Adapt the arguments of pybaselines that refer to points or intensities to a cropped row."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._core.data.grid import Grid

_ONE_VALUE_A_POINT = ("weights", "alpha")
_PADDED_INTENSITIES = ("constant_values", "end_values")
_SHORTEST_SEGMENT = 3


def adapt_params(params: Mapping[str, Any], grid: Grid, span: slice, sign: int) -> dict[str, Any]:
    """Adapt `params` to the points `span` of the grid, and to intensities multiplied by `sign`."""
    adapted, n_columns = dict(params), len(grid.point_of_column)
    # pybaselines sorts the axis before it counts, so its indices rise with the axis.
    places = np.r_[np.sort(grid.point_of_column), len(grid.x)] - span.start
    size = span.stop - span.start
    is_whole = size == n_columns
    for name, value in params.items():
        if value is None:
            continue
        if isinstance(value, Mapping):  # These are the arguments of an inner method or of padding.
            adapted[name] = adapt_params(value, grid, span, sign)
        elif name in _ONE_VALUE_A_POINT and np.shape(value) == (n_columns,):
            adapted[name] = grid.from_columns(np.array(value, dtype=np.float64))[span]
        elif name in _PADDED_INTENSITIES:
            adapted[name] = sign * np.asarray(value)
        elif name == "baseline_points" and np.shape(value)[-1:] == (2,):
            adapted[name] = np.multiply(value, [1, sign])
        elif name in ("segments", "sections") and np.ndim(value) and not is_whole:
            splits = _moved(name, value, places)
            kept = (splits >= _SHORTEST_SEGMENT) & (splits <= size - _SHORTEST_SEGMENT)
            adapted[name] = splits[kept] if kept.any() else 1
        elif name == "roi" and not is_whole:
            chosen = places[:-1][value if isinstance(value, slice) else np.asarray(value)]
            adapted[name] = chosen[(chosen >= 0) & (chosen < size)]
        elif name == "regions" and not is_whole:
            pairs = [(a or 0, n_columns if b is None else b) for a, b in np.atleast_2d(value)]
            regions = _moved(name, pairs, places).clip(0, size)
            kept = regions[:, 0] < regions[:, 1]
            sampling = np.broadcast_to(params.get("sampling", 1), len(regions))
            adapted[name] = regions[kept] if kept.any() else [(0, size)]
            adapted["sampling"] = sampling[kept] if kept.any() else 1
    return adapted


def _moved(name: str, indices: Any, places: np.ndarray) -> np.ndarray:
    given = np.asarray(indices, dtype=np.intp)
    if ((given < 0) | (given >= len(places))).any():
        raise ValueError(f"{name} must hold indices from 0 to {len(places) - 1}; got {indices!r}.")
    return places[given]
