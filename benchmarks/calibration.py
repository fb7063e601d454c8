"""The error in predicting a reference value after each correction, over that with none.

It is predicted by PLS after SNV, and from one band's area. For PLS, each figure is the geometric
mean of the RMSECV with 2, 3, 5 and 8 components. For classes it is the share of wrong labels from
PLS-DA, with 10, 20, 30 and 40 components. The correction is fitted, or chosen, inside each of five
folds, which keep replicates together.

The robustness is the error of a tuned PLS model on held-out rows, as they are and with a measured
background added, or as another instrument measured them. Its unit is the error on the rows as they
are, after the better of no correction and SNV.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from chemotools.datasets import load_fermentation_train
from scipy.interpolate import CubicSpline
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
from skbaseline._calibration.pls import held_out_squares

from .measured import load, table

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
ROBUST = {
    "No correction": FunctionTransformer(),
    "SNV": SNV(),
    "AutoBaseline": AutoBaseline(),
    "ArPLS": ArPLS(),
    "BaselineCV(drift=0)": BaselineCV(drift=0),
    "BaselineCV": BaselineCV(),
}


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


def from_table(name: str, rows: slice = slice(None)) -> Calibration:
    X, columns = table(name)
    return Calibration(X[rows], *(columns[key].to_numpy(float)[rows] for key in ("y", "groups")))


def corn() -> list[Calibration]:
    """The same 80 samples on three instruments."""
    return [from_table("nir_corn", slice(start, start + 80)) for start in (0, 80, 160)]


def splits_of(X: np.ndarray, groups: np.ndarray | None) -> list[tuple[np.ndarray, np.ndarray]]:
    cv = KFold(5, shuffle=True, random_state=0) if groups is None else GroupKFold(5)
    return list(cv.split(X, groups=groups))


def fitted_to(corrector, data: Calibration, train: np.ndarray):
    takes_groups = data.groups is not None and isinstance(corrector, BaselineCV)
    options = {"groups": data.groups[train]} if takes_groups else {}
    return clone(corrector).fit(data.X[train], data.y[train], **options)


def corrected_folds(corrector, data: Calibration) -> list[Fold]:
    return [
        Fold(fitted_to(corrector, data, train).transform(data.X), train, test)
        for train, test in splits_of(data.X, data.groups)
    ]


def with_measured_backgrounds(X: np.ndarray) -> np.ndarray:
    """Each row gets one of 21, of either sign and a fifth as large as a typical signal."""
    rng, t = np.random.default_rng(0), np.linspace(-1, 1, X.shape[1])
    shapes = [
        CubicSpline(np.linspace(-1, 1, len(curve)), (curve - curve.min()) / curve.std())(t)
        for name in ("bg_raman_instruments", "bg_hplc_gradient")
        for curve in load(f"more/{name}")["baseline"].astype(float)
    ]
    cubics = np.polynomial.polynomial.polyval(t, np.polynomial.polynomial.polyfit(t, X.T, 3))
    picked = np.array(shapes)[rng.integers(len(shapes), size=len(X))]
    return X + 0.2 * np.median((X - cubics).std(axis=1)) * rng.normal(size=(len(X), 1)) * picked


def errors_on_versions(corrector, data: Calibration, others: list[np.ndarray]) -> np.ndarray:
    """On the held-out rows, and then on each other version of them."""
    squares, Y = 0, data.y[:, None]
    for train, test in splits_of(data.X, data.groups):
        fitted = fitted_to(corrector, data, train)
        versions = np.array([fitted.transform(rows) for rows in (data.X, *others)])
        inner = splits_of(train, None if data.groups is None else data.groups[train])
        most = min(12, len(inner[0][0]) - 2)
        best = 1 + held_out_squares(versions[0, train], Y[train], inner, most)[1:].argmin()
        squares += held_out_squares(versions, Y, [(train, test)], best)[:, best, 0]
    return np.sqrt(squares)


def robustness(data: Calibration, others: list[np.ndarray]) -> pd.DataFrame:
    found = pd.DataFrame(
        {name: errors_on_versions(c, data, others) for name, c in ROBUST.items()}
    ).T
    return found / found.loc[["No correction", "SNV"], 0].min()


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


def show(title: str, found: pd.DataFrame) -> None:
    print(f"\n| {title} |", " | ".join(found), "|")
    print("|---" * (found.shape[1] + 1) + "|")
    for name, row in found.iterrows():
        print(f"| `{name}` |", " | ".join(f"{ratio:.2f}" for ratio in row), "|", flush=True)


def compare_defaults() -> None:
    found = {name: ratios(name, data, [pls_error, area_error]) for name, data in quantities()}
    for measure in ("pls_error", "area_error"):
        by_set = pd.DataFrame({name: errors.loc[measure] for name, errors in found.items()})
        by_set["Geometric mean"] = gmean(by_set, axis=1)
        if measure == "pls_error":
            by_set["MALDI, 20 classes"] = ratios("MALDI", classes(), [pls_error]).loc[measure]
        show(measure, by_set)


def compare_robustness() -> None:
    sets = dict(quantities()) | {"Raman, acetate": from_table("raman_acetate"), "Corn": corn()[0]}
    found = {name: robustness(d, [with_measured_backgrounds(d.X)]) for name, d in sets.items()}
    plain, drifted = (pd.DataFrame({name: both[k] for name, both in found.items()}) for k in (0, 1))
    show("New background", drifted)
    first, *others = corn()
    instruments = robustness(first, [data.X for data in others])
    summary = {
        "Rows as they are": gmean(plain, axis=1),
        "New background": gmean(drifted, axis=1),
        "Its worst set": drifted.max(axis=1),
        "Another instrument": gmean(instruments[[1, 2]], axis=1),
    }
    show("Correction", pd.DataFrame(summary))


def main() -> None:
    parts = {"defaults": compare_defaults, "robustness": compare_robustness}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    warnings.simplefilter("ignore")
    for name in [only] if only else parts:
        parts[name]()


if __name__ == "__main__":
    main()
