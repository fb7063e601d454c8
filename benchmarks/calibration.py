"""PLS error after each correction and SNV, over that after SNV alone, on measured sets.

Each figure is the geometric mean of the RMSECV with 2, 3, 5 and 8 components. The correction is
fitted inside each of five folds, which keep replicates together.
"""

import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd
from chemotools.datasets import load_fermentation_train
from scipy.stats import gmean, zscore
from sklearn.base import clone
from sklearn.cross_decomposition import PLSRegression
from sklearn.preprocessing import FunctionTransformer

from skbaseline import EMSC, ArPLS, AutoBaseline, SharedBaseline

from .measured import load

COMPONENTS = [2, 3, 5, 8]


def calibration_sets() -> Iterator[tuple[str, np.ndarray, np.ndarray, np.ndarray]]:
    """Each set's name, spectra, values and folds."""
    for name, path in [
        ("Raman, bioprocess", "raman_bioprocess_785"),
        ("Infrared, soil", "more/ir_soil_yamsys"),
        ("X-ray, glass", "more/xray_glass_epxma"),
    ]:
        data = load(path)
        groups = np.unique(data.get("groups", np.arange(len(data["y"]))), return_inverse=True)[1]
        yield name, data["X"].astype(float), data["y"], groups % 5
    X, y = map(np.array, load_fermentation_train())
    yield "Infrared, fermentation", X, y.ravel(), np.arange(len(X)) % 5


def rmsecv(corrector, X: np.ndarray, y: np.ndarray, folds: np.ndarray) -> float:
    misses = np.empty((len(COMPONENTS), len(y)))
    for fold in np.unique(folds):
        test = folds == fold
        rows = zscore(clone(corrector).fit(X[~test]).transform(X), axis=1)
        for at, count in enumerate(COMPONENTS):
            model = PLSRegression(count, scale=False).fit(rows[~test], y[~test])
            misses[at, test] = model.predict(rows[test]) - y[test]
    return gmean(np.sqrt((misses**2).mean(axis=1)))


def main() -> None:
    warnings.simplefilter("ignore")
    ratios = {}
    for name, *data in calibration_sets():
        unit = rmsecv(FunctionTransformer(), *data)
        correctors = ArPLS, AutoBaseline, EMSC, SharedBaseline
        ratios[name] = {cls.__name__: rmsecv(cls(), *data) / unit for cls in correctors}
    table = pd.DataFrame(ratios).T
    table.loc["Geometric mean"] = gmean(table)
    print(table.round(2).to_string())


if __name__ == "__main__":
    main()
