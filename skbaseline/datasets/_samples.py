"""The manual's samples, as frames like those of `read_spectra`."""

import zlib

import numpy as np
import pandas as pd

from ._techniques import MEASUREMENTS, Measurement


def load_sample(name: str, *, part: str = "spectra") -> pd.DataFrame:
    """Simulate a sample to try things on. It is the same on every call, and needs no file.

    Parameters
    ----------
    name : str
        "raman", "infrared", "uv-visible", "chromatography", "nmr", "mass-spectra", "diffraction"
        or "xps" for one spectrum of that technique. "raman-edge" begins at a filter's edge.
        "raman-hump" has six spectra of sharp bands on a hump. "raman-map" has 24 × 24 pixels with
        cosmic rays. "raman-solutions" has three solutions, whose blank is "raman-solvent".
    part : {"spectra", "baseline", "signal"}, default="spectra"
        The spectra as if measured, their true baselines, or their peaks alone and without noise.

    Returns
    -------
    DataFrame of shape (n_spectra, n_points)
        As from `read_spectra`: the axis is in the column labels, ready for `x="columns"`.

    Examples
    --------
    >>> from skbaseline.datasets import load_sample
    >>> spectra = load_sample("raman")
    >>> spectra.shape, spectra.attrs["axis_name"]
    ((1, 801), 'Raman shift (cm⁻¹)')
    """
    if not isinstance(name, str) or name not in MEASUREMENTS:
        raise ValueError(
            f"There is no sample {name!r}. The samples are {', '.join(MEASUREMENTS)}. "
            "For a file of your own, use skbaseline.io.read_spectra."
        )
    measurement = MEASUREMENTS[name]()
    # A seed for each name, or a solvent would share its noise with the solutions.
    rng = np.random.RandomState(zlib.crc32(name.encode()))
    parts = {
        "spectra": _record(measurement, rng),
        "baseline": measurement.baseline,
        "signal": measurement.signal,
    }
    if part not in parts:
        raise ValueError(f'part must be "spectra", "baseline" or "signal"; got {part!r}.')
    rows = np.atleast_2d(parts[part])
    frame = pd.DataFrame(rows, index=measurement.row_labels, columns=measurement.x.round(6))
    frame.attrs = {"axis_name": measurement.axis_name, "quantity": measurement.quantity}
    return frame


def _record(measurement: Measurement, rng: np.random.RandomState) -> np.ndarray:
    """The spectra with their noise, and with cosmic rays that are two points wide."""
    spectra = rng.normal(
        np.atleast_2d(measurement.baseline + measurement.signal), measurement.noise
    )
    n_rows, n_points = spectra.shape
    for _ in range(measurement.n_cosmic_rays):
        row, start = rng.randint(n_rows), rng.randint(n_points - 1)
        spectra[row, start : start + 2] += rng.uniform(500, 5000) * np.array([1, rng.uniform()])
    return spectra
