"""The learned baseline of each row, with its error band."""

import numpy as np

from .._kernels.gaps import group_by_gaps
from .cells import Segment, even_positions
from .layers import Network
from .segments import predict_segments
from .tiles import may_need_tiles, need_of_tiles, refine

_ROWS_AT_ONCE = 32  # With fewer rows Python dominates, and with more, the memory.


def learned_baselines(
    spectra: np.ndarray,
    axis: np.ndarray,
    anchored: np.ndarray,
    network: Network,
    peak_width: float | None = None,
    judged: slice = slice(None),
) -> tuple[np.ndarray, np.ndarray]:
    """The baselines of rows on a rising axis, in which NaN is unusable. And the error band's reach
    below and above them at `judged`, which is 0 for weights that have none."""
    positions = even_positions(axis)
    if peak_width is None or len(axis) < 2:
        width = np.nan
    elif network.first_layout:
        width = peak_width * positions[-1] / np.ptp(axis)
    else:  # A hole in the axis is shortened, and must not shorten the peaks.
        width = peak_width * _positions_a_unit(positions, axis)
    baselines, reaches = np.empty_like(spectra), np.zeros((2, *spectra[:, judged].shape))
    for start in range(0, len(spectra), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        whole = Segment(spectra[rows], positions, anchored, width)
        _fit_some(whole, network, judged, baselines[rows], reaches[:, rows])
    return baselines, reaches


def width_of_share(share: float, axis: np.ndarray) -> float:
    """The `peak_width`, in axis units, that takes up this share of what the network sees."""
    positions = even_positions(axis)
    return float(share * positions[-1] / _positions_a_unit(positions, axis))


def _positions_a_unit(positions: np.ndarray, axis: np.ndarray) -> float:
    return np.median(np.diff(positions) / np.diff(axis))


def _fit_some(
    whole: Segment, network: Network, judged: slice, baselines: np.ndarray, reaches: np.ndarray
) -> None:
    spectra, positions, anchored, peak_width, _ = whole
    groups, segments = [], []
    for rows, known in group_by_gaps(spectra):
        if known.sum() < 2:
            baselines[rows] = spectra[rows, known.argmax(), None]
            continue
        usable = spectra if len(rows) == len(spectra) else spectra[rows]
        usable = usable if known.all() else usable.compress(known, axis=1)
        groups.append(rows)
        segments.append(Segment(usable, positions[known], anchored[known], peak_width))
    if not segments:
        return
    for rows, segment, result in zip(
        groups, segments, predict_segments(network, segments), strict=True
    ):
        places = slice(None) if len(rows) == len(spectra) else rows
        baselines[places] = result.baselines(positions)
        if network.first_layout:
            continue
        if reaches.size:
            reaches[:, places] = result.reaches(positions[judged], reported=True)
        if not may_need_tiles(segment.positions[-1] - segment.positions[0], peak_width):
            continue
        for k, row in enumerate(rows):
            if (needs := need_of_tiles(segment, result, k)) is None:
                continue
            coarse = result.of_row(k, segment.positions)
            fine = refine(network, segment._replace(rows=segment.rows[[k]], coarse=coarse), needs)
            # Across a gap the wider view holds, shifted and scaled to meet the tiles at its sides.
            baselines[row] += np.interp(positions, segment.positions, fine[0] - coarse[0])
            for side, ratios in enumerate(fine[1:] / coarse[1:]):
                reaches[side, row] *= np.interp(positions[judged], segment.positions, ratios)
