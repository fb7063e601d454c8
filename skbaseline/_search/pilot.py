"""The pilot: the network's baselines of the sampled rows, which other methods are tuned to."""

from functools import cached_property, partial

import numpy as np

from .._network.baselines import learned_baselines, width_of_share
from .._network.layers import Network
from .dips import has_dips
from .reading import WIDE_SHARE, Reading, prefers_wide, where_kept
from .search import spreads

EACH = "each"


class Pilot:
    """Runs the network on its rows once for each `peak_width`, and chooses the width if None."""

    def __init__(
        self,
        spectra: np.ndarray,
        axis: np.ndarray,
        anchored: np.ndarray,
        network: Network,
        peak_width: float | str | None,
    ) -> None:
        self.spectra, self._axis, self._anchored = spectra.copy(), axis, anchored
        self.network = network
        self._readings: dict[float | str, Reading] = {}
        # Readings are compared in units of each row's range, so that no square can overflow.
        self._units = spreads(spectra)[:, None]
        self._unit_spectra = spectra / self._units
        self.peak_width = self._choose_width() if peak_width is None else peak_width
        self.chose_wide = peak_width is None and self.peak_width != EACH
        self.reading = self.read(self.peak_width)

    def wide_width(self) -> float | None:
        """The `peak_width` that keeps whatever is broad; None if the rows have just one point."""
        first, last = np.flatnonzero(~np.isnan(self.spectra).all(axis=0))[[0, -1]]
        return width_of_share(WIDE_SHARE, self._axis[first : last + 1]) if last > first else None

    def _choose_width(self) -> float | str:
        if (wide := self.wide_width()) is None:
            return EACH
        each, read_wide = self._in_units(EACH), partial(self._in_units, wide)
        return wide if prefers_wide(self._unit_spectra, self._axis, each, read_wide) else EACH

    def kept(self) -> np.ndarray:
        """Mask the points that the wide reading changes, once it has been chosen."""
        readings = self._in_units(EACH), self._in_units(self.peak_width)
        return where_kept(self._unit_spectra, *readings)

    @cached_property
    def has_dips(self) -> bool:
        width = EACH if self.chose_wide else self.peak_width
        return has_dips(self._unit_spectra, self._in_units(width), partial(self._run, width=width))

    def recall(self, spectra: np.ndarray, peak_width: float | str, points: slice) -> Reading:
        """Return the reading of any rows, and run the network only on those that are new."""
        if peak_width not in self._readings:
            return self._run(spectra, peak_width, points)
        places = {row.tobytes(): at for at, row in enumerate(self.spectra)}
        found = np.array([places.get(row.tobytes(), -1) for row in spectra])
        baselines, reaches = self._readings[peak_width]
        baselines, reaches = baselines[found], reaches[..., points][:, found]
        if (new := found < 0).any():
            baselines[new], reaches[:, new] = self._run(spectra[new], peak_width, points)
        return Reading(baselines, reaches)

    def read(self, peak_width: float | str) -> Reading:
        if peak_width not in self._readings:
            self._readings[peak_width] = self._run(self.spectra, peak_width)
        return self._readings[peak_width]

    def _in_units(self, peak_width: float | str) -> Reading:
        baselines, reaches = self.read(peak_width)
        return Reading(baselines / self._units, reaches / self._units)

    def _run(self, rows: np.ndarray, width: float | str, points: slice = slice(None)) -> Reading:
        return read_rows(rows, self._axis, self._anchored, self.network, width, points)


def read_rows(
    spectra: np.ndarray,
    axis: np.ndarray,
    anchored: np.ndarray,
    network: Network,
    peak_width: float | str,
    points: slice,
) -> Reading:
    width = None if isinstance(peak_width, str) else peak_width
    return Reading(*learned_baselines(spectra, axis, anchored, network, width, points))
