"""The smoother's λ, by restricted maximum likelihood."""

import numpy as np

from .._kernels.whittaker.likelihood import restricted_deviances
from .._kernels.whittaker.solver import Penalty
from .search import geometric_mean, spreads


def score_likelihood(spectra: np.ndarray, penalty: Penalty, lams: np.ndarray) -> np.ndarray:
    order = penalty.spans.shape[1]
    scores = [
        restricted_deviances((y - np.nanmean(y)) / unit, penalty, lams)
        for y, unit in zip(spectra, spreads(spectra), strict=True)
        if np.count_nonzero(~np.isnan(y)) > order
    ]
    return geometric_mean(scores or [np.ones(len(lams))])
