"""How far the band areas of replicates scatter after each default, over what their noise explains.

Four rows of a set are measured twelve times more, with noise of 1% of the tallest band, and are
corrected together with the set. The areas are those of the eight most prominent bands.
"""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.signal import find_peaks, peak_widths
from scipy.stats import gmean
from sklearn.base import clone

from skbaseline import AutoBaseline, BlankBaseline
from skbaseline._methods import METHODS

from .measured import load, table

SAMPLES, REPEATS, BANDS = 4, 12, 8


def sets() -> Iterator[tuple[str, np.ndarray]]:
    from .calibration import quantities

    yield from ((name, data.X) for name, data in quantities())
    yield "Raman, acetate", table("raman_acetate")[0]
    yield "Raman, oils", table("raman_oils")[0]
    yield "Near infrared, corn", table("nir_corn")[0][:80]
    yield "Raman, algae", load("raman_algae_renishaw")["X"].astype(float)
    yield "MALDI", load("more/maldi_isolates")["X"].astype(float)


def replicate_scatter(corrector, X: np.ndarray) -> float:
    signal = AutoBaseline(steady=False).fit_transform(X[:200]).mean(axis=0)
    tops, about = find_peaks(signal, prominence=0.03 * signal.max())
    tops = tops[np.argsort(-about["prominences"])[:BANDS]]
    reaches = np.maximum(peak_widths(signal, tops)[0], 3)
    in_band = abs(np.arange(len(signal)) - tops[:, None]) <= reaches[:, None]

    others = X[:: len(X) // 100 + 1]
    samples = others[np.linspace(0, len(others) - 1, SAMPLES).astype(int)]
    rows = np.vstack([others, samples.repeat(REPEATS, axis=0)])
    rows = np.random.default_rng(0).normal(rows, 0.01 * signal.max())

    def deviations(spectra: np.ndarray) -> np.ndarray:
        return (spectra[len(others) :] @ in_band.T).reshape(SAMPLES, REPEATS, -1).std(axis=1)

    return gmean(deviations(clone(corrector).fit_transform(rows)) / deviations(rows), axis=None)


def main() -> None:
    warnings.simplefilter("ignore")
    correctors = [AutoBaseline(steady=False)]
    correctors += [cls() for cls in METHODS.values() if cls is not BlankBaseline]
    found = pd.DataFrame(
        {name: {repr(c): replicate_scatter(c, X) for c in correctors} for name, X in sets()}
    )
    summary = {"Five calibration sets": gmean(found.iloc[:, :5], axis=1)}
    summary |= {"All ten": gmean(found, axis=1), "Worst": found.max(axis=1)}
    print(found.round(2).to_string(), pd.DataFrame(summary).round(1).to_string(), sep="\n\n")


if __name__ == "__main__":
    main()
