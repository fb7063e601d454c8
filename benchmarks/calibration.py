"""The error in predicting a reference value after each correction, over that with none.

It is predicted by PLS after SNV, and from one band's area. For PLS, each figure is the geometric
mean of the RMSECV with 2, 3, 5 and 8 components. For classes it is the share of wrong labels from
PLS-DA, with 10, 20, 30 and 40 components. The correction is fitted, or chosen, inside each of five
folds, which keep replicates together.
"""

import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from chemotools.datasets import load_fermentation_train
from scipy.ndimage import uniform_filter1d
from scipy.stats import gmean
from sklearn.base import clone
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import GroupKFold, KFold
from sklearn.preprocessing import FunctionTransformer, normalize

from skbaseline import (
    ATEB,
    EMSC,
    SNV,
    AirPLS,
    ArPLS,
    AutoBaseline,
    BaselineCV,
    Derivative,
    Psalsa,
    SharedBaseline,
)

from .measured import load

COMPONENTS = [2, 3, 5, 8]
COMPONENTS_FOR_CLASSES = [10, 20, 30, 40]
BEST_BANDS = 10
CORRECTORS = [
    AutoBaseline(),
    ArPLS(),
    AirPLS(),
    Psalsa(),
    ATEB(),
    SharedBaseline(),
    EMSC(),
    Derivative(),
    BaselineCV(snv=True),
]


class Calibration(NamedTuple):
    X: np.ndarray
    y: np.ndarray  # Floats, or text for classes.
    groups: np.ndarray | None = None


class Fold(NamedTuple):
    rows: np.ndarray  # All of them, corrected as the training rows decide.
    train: np.ndarray
    test: np.ndarray


def quantities() -> Iterator[tuple[str, Calibration]]:
    for name, path in [
        ("Raman, bioprocess", "raman_bioprocess_785"),
        ("Infrared, soil", "more/ir_soil_yamsys"),
        ("X-ray, glass", "more/xray_glass_epxma"),
        ("Near infrared, soil", "more/nir_soil"),
    ]:
        data = load(path)
        yield (
            name,
            Calibration(data["X"].astype(float), data["y"].astype(float), data.get("groups")),
        )
    yield "Infrared, fermentation", fermentation()


def fermentation() -> Calibration:
    """Outside this band the spectra are so noisy that no model predicts anything."""
    X, y = load_fermentation_train()
    band = (X.columns.astype(float) > 950) & (X.columns.astype(float) < 1550)
    return Calibration(X.to_numpy()[:, band], y.to_numpy(float).ravel())


def classes() -> Calibration:
    data = load("more/maldi_isolates")
    return Calibration(data["X"].astype(float), data["labels"].astype(str), data["groups"])


def corrected_folds(corrector, data: Calibration) -> list[Fold]:
    X, y, groups = data
    cv = KFold(5, shuffle=True, random_state=0) if groups is None else GroupKFold(5)
    folds = []
    for train, test in cv.split(X, groups=groups):
        takes_groups = groups is not None and isinstance(corrector, BaselineCV)
        options = {"groups": groups[train]} if takes_groups else {}
        rows = clone(corrector).fit(X[train], y[train], **options).transform(X)
        folds.append(Fold(rows, train, test))
    return folds


def pls_error(folds: list[Fold], y: np.ndarray) -> float:
    """The cross-validated error, over that of guessing the mean or the commonest class."""
    is_quantity = y.dtype.kind == "f"
    Y = y[:, None] if is_quantity else pd.get_dummies(y, dtype=float).to_numpy()
    counts = np.array([0, *(COMPONENTS if is_quantity else COMPONENTS_FOR_CLASSES)])
    predicted = np.empty((len(counts), *Y.shape))
    for corrected, train, test in folds:
        rows = SNV().fit_transform(corrected)
        # Components are nested, so the largest model holds the smaller ones.
        model = PLSRegression(counts[-1], scale=False).fit(rows[train], Y[train])
        scores = model.transform(rows[test])
        for at, count in enumerate(counts):
            explained = scores[:, :count] @ model.y_loadings_[:, :count].T
            predicted[at, test] = Y[train].mean(axis=0) + explained
    if is_quantity:
        errors = np.sqrt(((predicted - Y) ** 2).mean(axis=(1, 2)))
    else:
        errors = (predicted.argmax(axis=2) != Y.argmax(axis=1)).mean(axis=1)
    return gmean(errors[1:]) / errors[0]


def area_error(folds: list[Fold], y: np.ndarray) -> float:
    """The cross-validated error of a line on one band's area, for each fold's ten best bands.

    The bands are windows of two widths, in the rows as they are and scaled to unit length.
    """
    squares = np.zeros(BEST_BANDS)
    for rows, train, test in folds:
        widths = max(1, rows.shape[1] // 300), rows.shape[1] // 60
        areas = np.hstack(
            [
                uniform_filter1d(scaled, width)[:, :: max(1, width // 2)]
                for scaled in (rows, normalize(rows))
                for width in widths
            ]
        )
        areas, amounts = areas - areas[train].mean(axis=0), y - y[train].mean()
        products = amounts[train] @ areas[train]
        slopes = np.nan_to_num(products / (areas[train] ** 2).sum(axis=0))
        best = np.argsort(-slopes * products)[:BEST_BANDS]
        squares += ((areas[test][:, best] * slopes[best] - amounts[test, None]) ** 2).sum(axis=0)
    return gmean(np.sqrt(squares))


def ratios(name: str, data: Calibration, measures: list[Callable]) -> pd.DataFrame:
    """Each corrector's errors over those with no correction, which must predict something."""
    raw = corrected_folds(FunctionTransformer(), data)
    if (unit := pls_error(raw, data.y)) >= 1:
        raise ValueError(
            f"{name}: after SNV alone, PLS has {unit:.2f} times the error of guessing the mean. "
            "A ratio to a model that predicts nothing says nothing."
        )

    def errors(folds: list[Fold]) -> pd.Series:
        return pd.Series({measure.__name__: measure(folds, data.y) for measure in measures})

    found = {type(c).__name__: errors(corrected_folds(c, data)) for c in CORRECTORS}
    return pd.DataFrame(found).div(errors(raw), axis=0)


def main() -> None:
    warnings.simplefilter("ignore")
    found = {name: ratios(name, data, [pls_error, area_error]) for name, data in quantities()}
    for measure in ("pls_error", "area_error"):
        table = pd.DataFrame({name: errors.loc[measure] for name, errors in found.items()})
        table["Geometric mean"] = gmean(table, axis=1)
        if measure == "pls_error":
            table["MALDI, 20 classes"] = ratios("MALDI", classes(), [pls_error]).loc[measure]
        print(f"\n| {measure} |", " | ".join(table), "|")
        print("|---" * (table.shape[1] + 1) + "|")
        for name, row in table.iterrows():
            print(f"| `{name}` |", " | ".join(f"{ratio:.2f}" for ratio in row), "|")


if __name__ == "__main__":
    main()
