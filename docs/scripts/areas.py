"""Compare areas across simulated rows that share their bands: python docs/scripts/areas.py

Each figure is a share of the mean true area, as the geometric mean over the bands of a set.
The offset is the error that all rows have in common, and the scatter is the rest.
"""

import warnings

import numpy as np
import pandas as pd
from scipy.integrate import trapezoid
from scipy.stats import gmean

from skbaseline import AutoBaseline, SharedBaseline, datasets

MIXTURE_BANDS = [(900, 940), (1000, 1070), (2230, 2276), (2800, 2870)]
TABLET_BANDS = [(330, 384), (450, 506), (1060, 1150), (1570, 1690)]
SETS = {
    "mixtures": (datasets.make_mixtures(random_state=0), MIXTURE_BANDS),
    "mixtures, noisy": (datasets.make_mixtures(noise=0.05, random_state=0), MIXTURE_BANDS),
    "tablets": (datasets.make_tablets(random_state=0), TABLET_BANDS),
    "tablets, noisy": (datasets.make_tablets(noise=0.1, random_state=0), TABLET_BANDS),
}


def area_errors(method, data, bands) -> pd.Series:
    with warnings.catch_warnings(action="ignore"):
        corrected = method(x=data.x).fit_transform(data.X)
    offsets, scatters = [], []
    for low, high in bands:
        inside = (data.x >= low) & (data.x <= high)
        found, true = (trapezoid(rows[:, inside]) for rows in (corrected, data.signal))
        errors = (found - true) / true.mean()
        offsets.append(np.abs(errors.mean()))
        scatters.append(errors.std())
    return pd.Series({"offset": gmean(offsets), "scatter": gmean(scatters)})


if __name__ == "__main__":
    table = {
        (name, method.__name__): area_errors(method, *problem)
        for name, problem in SETS.items()
        for method in (AutoBaseline, SharedBaseline)
    }
    print(pd.DataFrame(table).T.to_string(float_format="{:.1%}".format))
