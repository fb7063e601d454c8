"""The restricted likelihood of a Whittaker fit, from the solver's own gains."""

from typing import Any

import numpy as np

from ..compiler.compiling import kernel
from ..compiler.lanes import Width, lane_array, lane_buffers
from ..compiler.scheduler import CURVE, EVEN_WEIGHTS, ODD_WEIGHTS, SPECTRUM
from .solver import Penalty, buffer_count, solve

_WIDTH = 8
_GAINS = ODD_WEIGHTS  # Where `solve` leaves K.


def restricted_deviances(y: np.ndarray, penalty: Penalty, lams: np.ndarray) -> np.ndarray:
    """For each λ, exp(-2 log likelihood / degrees of freedom) up to a constant factor.

    That is the minimised cost times (det(W + λDᵀD) / λⁿ⁻ᵈ) ** (1 / degrees of freedom).
    """
    n, order = penalty.spans.shape
    usable = ~np.isnan(y)
    known = np.where(usable, y, 0.0)[:, None]
    work = lane_buffers(buffer_count(penalty), n, _WIDTH)
    work[SPECTRUM, :n], work[EVEN_WEIGHTS, :n] = known, usable[:, None]
    deviances = []
    for group in np.resize(lams, (-(-len(lams) // _WIDTH), _WIDTH)):
        determinants = group[None].copy()
        _solve_for_each(penalty, determinants, work, (0,) * _WIDTH)
        cost = (known * (known - work[CURVE, :n])).sum(axis=0)
        log_ratio = np.log(determinants[0].clip(1e-300)) - np.log(work[_GAINS, :n]).sum(0)
        deviances.append(cost.clip(1e-14 * n) * np.exp(log_ratio / (usable.sum() - order)))
    return np.concatenate(deviances)[: len(lams)]


@kernel
def _solve_for_each(penalty: Any, lams: np.ndarray, work: np.ndarray, width: Width) -> None:
    """Solve with one λ a lane, and replace each by the last state's determinant."""
    lanes = lane_array(lams, width)
    lanes[0] = solve(penalty, lanes[0], work, width, 0)[1]
