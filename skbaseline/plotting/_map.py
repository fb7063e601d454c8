"""One value for each pixel of a map, or for each place of a scan."""

import re
from collections.abc import Hashable
from typing import Any, Self

import numpy as np
import pandas as pd

from ._canvas import single_axes

_OUTLYING_SHARE = 0.02  # This share of the pixels, at either end, does not set the colours.
_JITTER = 0.25  # A stage may miss its place on the grid by this share of a step.
_PIXEL_IN_A_LABEL = r"\((?P<X>\d+)/(?P<Y>\d+)\)$"  # As in WITec's "Map_F(3/0)".
_MOST_CELLS_A_PIXEL = 10  # On an emptier grid, the pixels are drawn as points.


class MapDisplay:
    """An image of one value for each pixel, such as a band's area. A scan becomes a curve.

    Missing pixels stay blank, and a few outliers do not set the colours.

    Parameters
    ----------
    values : pandas.Series
        Indexed by the coordinates, as a column of `Decomposition.areas` is for a map that
        `read_spectra` has read.
    x, y : name of a level of the index, or None, default=None
        The coordinates that run across and up. None takes the levels named X and Y, in any case and
        with any unit. Without such names, the last level that varies runs across.

    Attributes
    ----------
    figure_ : matplotlib Figure
    ax_ : matplotlib Axes
    image_ : matplotlib artist or None
        It holds the colours, which ``image_.set_clim(low, high)`` changes. None for a curve.

    Examples
    --------
    >>> from skbaseline import ArPLS
    >>> from skbaseline.datasets import load_sample
    >>> from skbaseline.plotting import MapDisplay
    >>> spectra = load_sample("raman-map")
    >>> areas = ArPLS(lam=1e6, x="columns").fit(spectra).decompose(spectra).areas((984, 1018))
    >>> display = MapDisplay.from_series(areas["area"])
    """

    def __init__(
        self, values: pd.Series, *, x: Hashable | None = None, y: Hashable | None = None
    ) -> None:
        self.values = values
        self.x = x
        self.y = y

    @classmethod
    def from_series(
        cls,
        values: pd.Series,
        *,
        x: Hashable | None = None,
        y: Hashable | None = None,
        ax: Any = None,
    ) -> Self:
        """Plot the values.

        Parameters
        ----------
        values, x, y
            As for the class.
        ax : matplotlib Axes, default=None
            Where to draw. None makes a figure.

        Returns
        -------
        display : MapDisplay
        """
        return cls(values, x=x, y=y).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on `ax`, or in a new figure, and return the display."""
        if not isinstance(self.values, pd.Series) or self.values.empty:
            raise TypeError(
                "values must be a pandas Series with a value for each pixel, such as "
                f'areas["area"]; got {type(self.values).__name__} of shape {np.shape(self.values)}.'
            )
        values = self.values.to_numpy(np.float64, na_value=np.nan)
        values = np.where(np.isfinite(values), values, np.nan)
        coordinates = _coordinates(self.values.index, self.x, self.y)
        if coordinates.shape[1] == 2 and _lie_on_a_line(places := coordinates.to_numpy()):
            start = places[np.lexsort(places.T[::-1])[0]]
            coordinates = pd.DataFrame({"Distance along the scan": np.hypot(*(places - start).T)})
        if coordinates.shape[1] == 2 and coordinates.duplicated().any():
            raise ValueError(
                f"Several values share one pair of {' and '.join(map(str, coordinates))}. The "
                f"index has the levels {list(self.values.index.names)}: choose one map with "
                "values.xs(label, level=name)."
            )
        self.ax_ = ax = single_axes(ax)
        self.figure_, self.image_ = ax.figure, None
        label = "" if self.values.name is None else str(self.values.name)
        if coordinates.shape[1] == 2:
            self.image_ = _draw_image(ax, coordinates, values, label)
        else:
            _draw_curve(ax, coordinates, self.values.index, values, label)
        return self


def _coordinates(index: pd.Index, x: Hashable | None, y: Hashable | None) -> pd.DataFrame:
    """The levels to draw against, with the one that runs across first: two, one or none."""
    if index.inferred_type == "string":
        pixels = index.str.extract(_PIXEL_IN_A_LABEL)
        if pixels.notna().all(axis=None):
            index = pd.MultiIndex.from_frame(pixels.astype(int))
    names = [f"Level {at}" if name is None else name for at, name in enumerate(index.names)]
    levels = index.to_frame(index=False, name=names if len(names) > 1 else names[0])
    for name in (x, y):
        if name is not None and name not in names:
            raise ValueError(f"The index has no level {name!r}. Its levels are {names}.")
    numbers = levels.select_dtypes(["number", "datetime"]).dropna(axis=1)
    varying = [name for name in numbers if numbers[name].nunique() > 1]
    x, y = (
        _named(letter, varying) if given is None else given
        for letter, given in (("x", x), ("y", y))
    )
    others = [name for name in reversed(varying) if name not in (x, y)]
    chosen = [name for name in (x, y) if name is not None]
    if len(chosen) < 2 and others and (not chosen or levels.duplicated(chosen).any()):
        chosen = [others.pop(0) if name is None and others else name for name in (x, y)]
    return levels[[name for name in dict.fromkeys(chosen) if name is not None]]


def _named(letter: str, names: list[Hashable]) -> Hashable | None:
    """The first level with a name such as "X", "x (µm)" or "Stage X"."""
    word = re.compile(rf"(?<![a-z]){letter}(?![a-z])", re.IGNORECASE)
    return next((name for name in names if word.search(str(name))), None)


def _lie_on_a_line(places: np.ndarray) -> bool:
    if places.dtype.kind not in "iuf":
        return False
    along, across = np.linalg.svd((places - places.mean(axis=0)), compute_uv=False)[[0, -1]]
    # The step along a line is about 3.5 / n times the spread.
    return bool(across < _JITTER * along / len(places))


def _draw_curve(ax: Any, levels: pd.DataFrame, index: pd.Index, y: np.ndarray, label: str) -> None:
    if levels.shape[1] and not levels.duplicated().any():
        places = levels.iloc[:, 0].to_numpy()
        order = np.argsort(places, kind="stable")
        ax.plot(places[order], y[order], ".-")
        ax.set_xlabel("Label" if index.names == [None] else str(levels.columns[0]))
    else:
        ax.plot(y, ".-")
        ticks = np.unique(np.linspace(0, len(y) - 1, 12).round().astype(int))
        parts = index[ticks].to_frame(index=False).astype(str)
        ax.set_xticks(ticks, parts.agg(", ".join, axis=1), rotation=30, ha="right")
    ax.set_ylabel(label)


def _draw_image(ax: Any, coordinates: pd.DataFrame, values: np.ndarray, label: str) -> Any:
    (x, y), (low, high) = coordinates.to_numpy(np.float64).T, _colour_limits(values)
    if grid := _on_a_grid(x, y, values):
        image = ax.pcolormesh(*grid, vmin=low, vmax=high)
    else:
        image = ax.scatter(x, y, c=values, marker="s", vmin=low, vmax=high)
    is_cut = int((values < low).any()) + 2 * int((values > high).any())
    extend = ("neither", "min", "max", "both")[is_cut]
    ax.figure.colorbar(image, ax=ax, label=label, extend=extend)
    ax.set(xlabel=coordinates.columns[0], ylabel=coordinates.columns[1], aspect="equal")
    return image


def _on_a_grid(x: np.ndarray, y: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, ...] | None:
    """The edges across and up, and the cells between them."""
    if (across := _snap(x)) is None or (up := _snap(y)) is None:
        return None
    shape, places = (len(up[1]) - 1, len(across[1]) - 1), (up[0], across[0])
    is_sparse = shape[0] * shape[1] > _MOST_CELLS_A_PIXEL * len(values)
    if is_sparse or pd.MultiIndex.from_arrays(places).has_duplicates:
        return None
    cells = np.full(shape, np.nan)
    cells[places] = values
    return across[1], up[1], np.ma.masked_invalid(cells)


def _snap(places: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """Each place's cell on an even grid, and the cells' edges. None if there is no such grid."""
    gaps, start = np.sort(np.diff(np.unique(places))), places.min()
    if not len(gaps):
        return np.zeros(len(places), np.intp), start + np.array([-0.5, 0.5])
    # The smallest gap is the step, unless the stage jitters. Then most of the length is in steps.
    for guess in (gaps[0], gaps[np.searchsorted(gaps.cumsum(), gaps.sum() / 2)]):
        distinct, own = np.unique(places, return_inverse=True)
        cells = np.r_[0, np.round(np.diff(distinct) / guess).cumsum()][own]
        if 0 < cells.max() < _MOST_CELLS_A_PIXEL * len(places) / 2:
            step, start = np.polyfit(cells, places, 1)
            if abs(start + step * cells - places).max() < _JITTER * step:
                return cells.astype(np.intp), start + step * (np.arange(cells.max() + 2) - 0.5)
    return None


def _colour_limits(values: np.ndarray) -> tuple[float, float]:
    """The whole range, but for outliers that lie far beyond the other pixels."""
    known = np.sort(values[~np.isnan(values)])
    if not len(known):
        return 0.0, 1.0
    count = int(np.ceil(_OUTLYING_SHARE * len(known))) if len(known) > 8 else 0
    low, high = known[count], known[-1 - count]
    slack = (high - low) / 2 or np.inf
    return max(known[0], low - slack), min(known[-1], high + slack)
