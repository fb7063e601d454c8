"""The smoother's λ, by restricted maximum likelihood."""

import numpy as np

from .._kernels.likelihood import restricted_deviances
from .._kernels.solver import Penalty
from .search import Search, geometric_mean, lam_grid, spreads


def search_likelihood(spectra: np.ndarray, penalty: Penalty) -> Search:
    n_points, order = penalty.spans.shape
    lams = lam_grid(n_points, order, start=-3, per_decade=4)
    scores = [
        restricted_deviances((y - np.nanmean(y)) / unit, penalty, lams)
        for y, unit in zip(spectra, spreads(spectra), strict=True)
        if np.count_nonzero(~np.isnan(y)) > order
    ]
    return Search(lams, geometric_mean(scores or [np.ones(len(lams))]))
