"""Subtraction of a measured blank and of the smooth background that remains."""

import os

import numpy as np
from numpy.typing import ArrayLike

from ..._core.data.axis import Axis, Ranges
from ..._core.data.validation import check_option
from ..._core.fitting.sample import Sample
from ..._core.public import public
from ..._core.running.estimates import Chunk, Estimate
from ..._kernels.gaps import bridge_gaps
from ..auto.corrector import AutoBaseline
from ..given_spectra import axes_of, complain_of_gaps, read_spectra, warn_of_unseen_holes
from .amounts import find_amounts, holds_no_blank
from .noise import noise_of, shares_not_held
from .spikes_in_rows import spikes_not_held

_ROUNDING = 1e-6  # A residual below this share of a row's range is rounding error.
_NOT_HELD = (
    "No row that fit looked at holds a clear amount of blank, so little is subtracted. Check "
    "that it belongs to these spectra and is on their axis. scale=False subtracts it as it is."
)


@public
class BlankBaseline(AutoBaseline):
    """Subtract a measured blank, in the amount that each row holds, and the smooth rest.

    A blank is a spectrum of the solvent, the substrate, an empty gradient or water vapour. Each
    row gets the multiple of each blank that leaves it cleanest, and `AutoBaseline` finds what
    background is left. `decompose` also gives those `amounts`. Its error band is that of the rest.

    A blank that a row does not hold gets an amount near zero. The blank's fine noise is subtracted
    only as far as the row holds it too, as it does a detector's pattern. So are its narrow spikes,
    so that a cosmic ray in the blank leaves no dip.

    Parameters
    ----------
    blank : array-like of shape (n_features,) or (n_blanks, n_features), or None, default=None
        The measured spectra, as they are. The labels of a Series or frame are matched to those of
        `X`, or to `x`, by interpolation if need be, and must cover them. With None, only the
        smooth rest is removed.
    scale : bool, default=True
        Find the amounts. False subtracts one blank as it is, noise and all, before the rest.
    peak_width : float, "each" or None, default=None
        As in `AutoBaseline`, for the rest.
    steady : bool or "auto", default="auto"
        As in `AutoBaseline`, for the rest.
    network : str, path or None, default=None
        As in `AutoBaseline`.
    {common}

    Attributes
    ----------
    blank_ : ndarray of shape (n_blanks, n_features)
        The blanks in the columns of `X`; NaN where unknown.
    blank_noise_ : ndarray of shape (n_blanks, n_features)
        The part of each that looks like noise.
    {fitted}

    Examples
    --------
    A band of height 10 on the flank of a solvent's band, of which each row holds another amount:

    >>> import numpy as np
    >>> from skbaseline import BlankBaseline
    >>> t = np.linspace(0, 1, 501)
    >>> solvent = 100 * np.exp(-(((t - [[0.3], [0.7]]) / 0.03) ** 2)).sum(axis=0)
    >>> band = 10 * np.exp(-(((t - 0.32) / 0.01) ** 2))
    >>> X = np.random.default_rng(0).normal([[0.8], [1.3]] * solvent + band + 20 * t, 0.05)
    >>> parts = BlankBaseline(blank=solvent).fit(X).decompose(X)
    >>> parts.amounts.round(2)
    array([[0.8],
           [1.3]])
    >>> parts.corrected[:, 160].round()
    array([10., 10.])
    """

    def __init__(
        self,
        *,
        blank: ArrayLike | None = None,
        scale: bool = True,
        peak_width: float | str | None = None,
        steady: bool | str = "auto",
        network: str | os.PathLike[str] | None = None,
        x: Axis = None,
        exclude: Ranges = None,
        anchor: Ranges = None,
        peaks: str = "positive",
        n_jobs: int | None = None,
    ) -> None:
        super().__init__(
            peak_width=peak_width,
            steady=steady,
            network=network,
            x=x,
            exclude=exclude,
            anchor=anchor,
            peaks=peaks,
            n_jobs=n_jobs,
        )
        self.blank = blank
        self.scale = scale

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_option("scale", self.scale, [False, True])

    def _learn_from_grid(self) -> None:
        super()._learn_from_grid()
        needed, grid = ~self.excluded_, self.grid_
        self.blank_ = np.empty((0, len(needed)))
        if self.blank is not None:
            axes = axes_of(self)
            self.blank_ = read_spectra("blank", self.blank, axes, needed, single=False, strict=True)
            if self.x is None and self.scale and axes:
                warn_of_unseen_holes(axes[0])
        if not self.scale and len(self.blank_) != 1:
            raise ValueError(
                f"scale=False subtracts one blank as it is, but blank holds {len(self.blank_)}."
            )
        self.blank_noise_ = grid.to_columns(noise_of(_bridged(self, self.blank_)))

    def _learn(self, sample: Sample) -> None:
        spectra = sample.spectra
        complain_of_gaps("blank", self.blank_, self, sample)
        blanks = self.grid_.from_columns(self.blank_)
        if self.scale and len(sample.indices) and holds_no_blank(spectra, blanks, self.grid_.x):
            sample.complaints.append(_NOT_HELD)
        # `AutoBaseline` must learn from the rows without their blanks.
        sample.spectra = _rests(spectra, _held(self, spectra, _amounts(self, spectra)))
        super()._learn(sample)
        sample.spectra = spectra

    def __skbaseline_estimate__(self, chunk: Chunk) -> Estimate:
        amounts = _amounts(self, chunk.spectra)
        held = _held(self, chunk.spectra, amounts)
        found = super().__skbaseline_estimate__(chunk._replace(spectra=_rests(chunk.spectra, held)))
        found.curves[:] += held
        return found._replace(amounts=amounts)


def _rests(spectra: np.ndarray, held: np.ndarray) -> np.ndarray:
    """Subtract the blanks. A row whose residual is only rounding error becomes flat."""
    rests = spectra - held
    is_flat = _spreads(rests) < _ROUNDING * _spreads(spectra)
    rests[is_flat] = 0 * rests[is_flat] + np.fmin.reduce(rests[is_flat], axis=1, keepdims=True)
    return rests


def _spreads(rows: np.ndarray) -> np.ndarray:
    return np.fmax.reduce(rows, axis=1) - np.fmin.reduce(rows, axis=1)


def _amounts(estimator: BlankBaseline, spectra: np.ndarray) -> np.ndarray:
    """Return the amount of each blank in each row: 0 in a flat row, and NaN in an empty one."""
    amounts = np.sign(_spreads(spectra))[:, None]
    if estimator.scale:
        blanks = _sign(estimator) * estimator.grid_.from_columns(estimator.blank_)
        amounts = amounts * find_amounts(spectra, blanks, estimator.grid_.x)
    return amounts


def _held(estimator: BlankBaseline, spectra: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """What the blanks add to each row, at all points."""
    amounts = _sign(estimator) * amounts[:, :, None]
    held, noise = np.zeros_like(spectra), np.zeros_like(spectra)
    blanks, noises = (
        _bridged(estimator, estimator.blank_),
        _bridged(estimator, estimator.blank_noise_),
    )
    for at in range(len(blanks)):
        held += amounts[:, at] * blanks[at]
        noise += amounts[:, at] * noises[at]
    on_grid = estimator.grid_.from_columns(estimator.blank_)
    held -= spikes_not_held(spectra - held, amounts[:, :, 0], on_grid, estimator.grid_.x)
    if estimator.scale:
        held -= shares_not_held(spectra - held, noise)[:, None] * noise
    return held


def _bridged(estimator: BlankBaseline, blanks: np.ndarray) -> np.ndarray:
    on_grid = estimator.grid_.from_columns(blanks).copy()
    bridge_gaps(on_grid, estimator.grid_.x)
    return on_grid


def _sign(estimator: BlankBaseline) -> int:
    """Return the sign that flips the blanks like the rows, whose peaks point up in the hooks."""
    return -1 if estimator.peaks == "negative" else 1
