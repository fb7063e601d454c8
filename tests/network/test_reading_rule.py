"""Each condition for the wide reading, on readings that are made up to fail only that one."""

import numpy as np
import pytest

from skbaseline._search.reading import Reading, prefers_wide
from tests.spectra import bump

T = np.linspace(0, 1, 600)
HUMP, BAND, LINE = bump(T, 0.4, 0.1), 0.4 * bump(T, 0.8, 0.03), bump(T, 0.8, 0.002)


def chooses_wide(removed=(1, 1, 1, 1), left=BAND, below=0.5, above=1, wide_doubt=0.4, hump=HUMP):
    """One reading takes `removed` of the hump in each row. Its reaches are in units of signal."""
    rows = np.random.default_rng(0).normal(hump + left, 0.002, (len(removed), len(T)))

    def reading(baselines, *sides):
        signal = np.sqrt(((rows - baselines) ** 2).mean(axis=1, keepdims=True)) + 0 * T
        return Reading(baselines, np.array([side * signal for side in sides]))

    wide = reading(0 * rows, wide_doubt, wide_doubt)
    return prefers_wide(rows, T, reading(np.outer(removed, hump), below, above), lambda: wide)


@pytest.mark.parametrize(
    "case",
    [
        pytest.param({}, id="a hump beside a band"),
        pytest.param({"removed": (1, 0, 0, 0, 0, 0)}, id="one erased row, and no lines"),
        pytest.param({"left": BAND + 0.3 * LINE}, id="a line on the band"),
        pytest.param({"above": 0.1, "wide_doubt": 0.33}, id="both readings are fairly sure"),
    ],
)
def test_it_is_chosen(case):
    assert chooses_wide(**case)


@pytest.mark.parametrize(
    "case",
    [
        pytest.param({"below": 0.3}, id="the network is sure of the background"),
        pytest.param({"removed": (0.15,) * 4}, id="little is at stake"),
        pytest.param({"removed": (0.4, 0, 0, 0, 0, 0)}, id="one row lost a part"),
        pytest.param({"left": LINE, "wide_doubt": 0.1}, id="sharp lines"),
        pytest.param(
            {"removed": (1, 1, 0, 0, 0), "left": 0.3 * LINE, "wide_doubt": 0.1},
            id="sharp lines in the disputed rows alone",
        ),
        pytest.param({"wide_doubt": 1.1}, id="it is less sure than the other"),
        pytest.param({"below": 20, "wide_doubt": 3}, id="it is a guess itself"),
        pytest.param({"hump": np.exp(-4 * T), "left": 0}, id="an empty row"),
    ],
)
def test_it_is_not(case):
    assert not chooses_wide(**case)
