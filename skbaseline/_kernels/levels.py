"""Moving between the levels of a U-Net, on arrays of shape (rows, cells, channels)."""

import numpy as np

from .compiling import kernel


def shrink(x: np.ndarray, factor: int) -> np.ndarray:
    """The mean of each `factor` cells, followed by their maximum as further channels."""
    out = np.empty((len(x), x.shape[1] // factor, 2 * x.shape[2]), np.float32)
    _shrink(x.reshape(-1, factor, x.shape[2]), out.reshape(-1, 2, x.shape[2]))
    return out


@kernel
def _shrink(groups: np.ndarray, out: np.ndarray) -> None:
    n_groups, factor, n_channels = groups.shape
    share = np.float32(1 / factor)
    for group in range(n_groups):
        for c in range(n_channels):
            out[group, 0, c], out[group, 1, c] = 0.0, -np.inf
        for cell in range(factor):
            for c in range(n_channels):
                out[group, 0, c] += share * groups[group, cell, c]
            for c in range(n_channels):
                out[group, 1, c] = max(out[group, 1, c], groups[group, cell, c])


@kernel
def add_stretched(coarse: np.ndarray, fine: np.ndarray) -> None:
    """Interpolate `coarse` linearly to four times the cells, and add it to `fine`."""
    n_rows, n_cells, n_channels = coarse.shape
    for row in range(n_rows):
        for cell in range(n_cells):
            for quarter in range(4):
                other = min(cell + 1, n_cells - 1) if quarter > 1 else max(cell - 1, 0)
                share = np.float32(abs(quarter - 1.5) / 4)
                for c in range(n_channels):
                    own = coarse[row, cell, c]
                    fine[row, 4 * cell + quarter, c] += own + share * (coarse[row, other, c] - own)
