"""Any one-dimensional method of the pybaselines package."""

import inspect
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Self

import numpy as np

from .._core.data.axis import Axis, Ranges
from .._core.messages.extras import import_extra
from .._core.public import public
from .._kernels.gaps import fit_on_spans
from ..base import BaselineCorrector
from .pybaselines_params import adapt_params

_PREFIX = "params__"
_FEWEST_POINTS = 3  # pybaselines fails on fewer.


@public
class Pybaselines(BaselineCorrector):
    """A method of pybaselines, with this package's containers, regions, threads and Dask arrays.

    Each row goes to `pybaselines.Baseline(x)` from its first usable point to its last, with
    straight lines across missing and excluded points. Beyond those ends the baseline is level. The
    defaults, the speed and the rule for stopping are those of pybaselines, which does not warn when
    it reaches `max_iter`. Needs the extra "pybaselines".

    Parameters
    ----------
    method : str, default="arpls"
        The name of a method of `pybaselines.Baseline`, such as "mor" or "pspline_arpls".
    params : dict or None, default=None
        Its keyword arguments. A search can set one of them as `params__lam`. Weights, indices and
        intensities refer to the whole row as you pass it, whatever `exclude` and `peaks` are.
    {common}

    Attributes
    ----------
    {fitted}

    References
    ----------
    Erb, pybaselines: A Python library of algorithms for the baseline correction of experimental
    data, doi:10.5281/zenodo.5608581.

    Examples
    --------
    >>> from skbaseline import Pybaselines
    >>> Pybaselines("tophat", {"half_window": 1}).fit_transform([[2, 2, 2, 7, 2, 2, 2]])
    array([[0., 0., 0., 5., 0., 0., 0.]])
    """

    _takes_nan = True

    def __init__(
        self,
        method: str = "arpls",
        params: Mapping[str, Any] | None = None,
        *,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(x=x, exclude=exclude, anchor=anchor, peaks=peaks, n_jobs=n_jobs)
        self.method = method
        self.params = params

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The parameters, and with `deep` each entry of `params` as `params__name`."""
        entries = self.params if deep and isinstance(self.params, Mapping) else {}
        return super().get_params(deep) | {f"{_PREFIX}{name}": entries[name] for name in entries}

    def set_params(self, **values: Any) -> Self:
        """Set parameters. `params__name` sets one entry, in a copy of `params`."""
        names = [name for name in values if name.startswith(_PREFIX)]
        entries = {name.removeprefix(_PREFIX): values.pop(name) for name in names}
        super().set_params(**values)
        if entries:
            self.params = {**(self.params or {}), **entries}
        return self

    def _check_parameters(self) -> None:
        super()._check_parameters()
        fitter = _fitter_class()
        # collab_pls fits several rows together.
        names = [
            name
            for name, member in inspect.getmembers(fitter, inspect.isfunction)
            if not name.startswith("_") and name != "collab_pls"
        ]
        if not isinstance(self.method, str) or self.method not in names:
            raise ValueError(f"method must be one of {', '.join(names)}; got {self.method!r}.")
        if not isinstance(self.params, Mapping | None):
            raise ValueError(f"params must be a dict or None; got {self.params!r}.")
        _, _, *taken = inspect.signature(getattr(fitter, self.method)).parameters.values()
        known = [parameter.name for parameter in taken]
        if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in taken):
            for name in (self.params or {}).keys() - known:
                raise ValueError(
                    f"params must name arguments of {self.method}, which takes "
                    f"{', '.join(known)}; got {name!r}."
                )

    def _baselines(self, spectra: np.ndarray) -> np.ndarray:
        def fit_span(rows: np.ndarray, bridged: np.ndarray, span: slice) -> None:
            start, stop, _ = span.indices(n_points := len(self.grid_.x))
            if stop - start < n_points:
                with suppress(ValueError):  # Too little may be left for the method's settings.
                    bridged[:] = _fit(self, bridged, slice(start, stop))
                    return
            padded = np.pad(bridged, [(0, 0), (start, n_points - stop)], mode="edge")
            bridged[:] = _fit(self, padded, slice(0, n_points))[:, span]

        # This method ignores the values, so missing ends do not matter.
        if self.method == "interp_pts":
            return _fit(self, np.nan_to_num(spectra), slice(0, spectra.shape[1]))
        fit_on_spans(fit_span, spectra, self.grid_.x, baselines := np.empty_like(spectra))
        return baselines


def _fit(estimator: Pybaselines, rows: np.ndarray, span: slice) -> np.ndarray:
    """The baselines of rows that hold the points `span` of the grid."""
    if rows.shape[1] < _FEWEST_POINTS:
        return rows
    sign = -1 if estimator.peaks == "negative" else 1
    params = adapt_params(estimator.params or {}, estimator.grid_, span, sign)
    # A fitter keeps work arrays, so threads cannot share one.
    method = getattr(_fitter_class()(estimator.grid_.x[span]), estimator.method)
    return np.array([method(row, **params)[0] for row in rows])


def _fitter_class() -> Any:
    return import_extra("pybaselines", extra="pybaselines", purpose="Pybaselines").Baseline
