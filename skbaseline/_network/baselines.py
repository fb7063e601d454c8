"""The learned baseline of each row, with its error band."""

import numpy as np

from .._kernels.gaps import group_by_gaps
from .cells import Piece, even_positions
from .layers import Network
from .pieces import answer
from .tiles import may_need_tiles, need_of_tiles, refine

_ROWS_AT_ONCE = 32  # Fewer spend their time in Python, and more in waiting for memory.


def learned_baselines(
    spectra: np.ndarray,
    axis: np.ndarray,
    anchored: np.ndarray,
    network: Network,
    peak_width: float | None = None,
    band_points: slice = slice(None),
) -> tuple[np.ndarray, np.ndarray]:
    """The baselines of rows on a rising axis, in which NaN is unusable. And the band's reach
    below and above them at `band_points`, which is 0 for weights that have none."""
    positions = even_positions(axis)
    if peak_width is None or len(axis) < 2:
        width = np.nan
    elif network.first_layout:
        width = peak_width * positions[-1] / np.ptp(axis)
    else:  # A hole in the axis is shortened, and must not shorten the peaks.
        width = peak_width * _positions_a_unit(positions, axis)
    baselines, reaches = np.empty_like(spectra), np.zeros((2, *spectra[:, band_points].shape))
    for start in range(0, len(spectra), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        whole = Piece(spectra[rows], positions, anchored, width)
        _fit_some(whole, network, band_points, baselines[rows], reaches[:, rows])
    return baselines, reaches


def width_of_share(share: float, axis: np.ndarray) -> float:
    """The `peak_width`, in axis units, that takes up this share of what the network sees."""
    positions = even_positions(axis)
    return float(share * positions[-1] / _positions_a_unit(positions, axis))


def _positions_a_unit(positions: np.ndarray, axis: np.ndarray) -> float:
    return np.median(np.diff(positions) / np.diff(axis))


def _fit_some(
    whole: Piece, network: Network, band_points: slice, baselines: np.ndarray, reaches: np.ndarray
) -> None:
    spectra, positions, anchored, peak_width, _ = whole
    groups, pieces = [], []
    for rows, known in group_by_gaps(spectra):
        if known.sum() < 2:
            baselines[rows] = spectra[rows, known.argmax(), None]
            continue
        usable = spectra if len(rows) == len(spectra) else spectra[rows]
        usable = usable if known.all() else usable.compress(known, axis=1)
        groups.append(rows)
        pieces.append(Piece(usable, positions[known], anchored[known], peak_width))
    if not pieces:
        return
    for rows, piece, result in zip(groups, pieces, answer(network, pieces), strict=True):
        places = slice(None) if len(rows) == len(spectra) else rows
        baselines[places] = result.baselines(positions)
        if network.first_layout:
            continue
        if reaches.size:
            reaches[:, places] = result.reaches(positions[band_points], reported=True)
        if not may_need_tiles(piece.positions[-1] - piece.positions[0], peak_width):
            continue
        for k, row in enumerate(rows):
            if (needs := need_of_tiles(piece, result, k)) is None:
                continue
            coarse = result.of_row(k, piece.positions)
            fine = refine(network, piece._replace(rows=piece.rows[[k]], coarse=coarse), needs)
            # Across a gap the wider view holds, shifted and scaled to meet the tiles at its sides.
            baselines[row] += np.interp(positions, piece.positions, fine[0] - coarse[0])
            for side, ratios in enumerate(fine[1:] / coarse[1:]):
                reaches[side, row] *= np.interp(positions[band_points], piece.positions, ratios)
