"""A dropout or a spike at an end of a row."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skbaseline import (
    BEADS,
    SNIP,
    AsLS,
    Pybaselines,
    RegionBaseline,
    Rubberband,
    SharedBaseline,
    Shirley,
)
from skbaseline._kernels.whittaker.ends import without_end_outliers
from tests.spectra import FINDERS, assert_within, bump, make_spectra

X = make_spectra(1)[0] + 1000
# Two are linear maps, and the third promises the other library's own result.
AS_THEY_ARE = RegionBaseline, SharedBaseline, Pybaselines


@pytest.mark.filterwarnings("ignore:No .* lets")
@pytest.mark.parametrize("cls", [c for c in FINDERS if c not in AS_THEY_ARE])
def test_a_dropout_at_an_end_leaves_the_rest_of_the_baseline(cls):
    fitted, spoiled = cls().fit(X), X.repeat(4, axis=0)
    spoiled[0, 0] = spoiled[1, -1] = spoiled[2, :2] = 0
    spoiled[3, -1] -= 30
    changes = fitted.estimate_baseline(spoiled) - fitted.estimate_baseline(X)
    assert_within(changes[:, 10:-10], 0, 2)  # The noise is 0.5.


@pytest.mark.parametrize("at", [2, -1])
@pytest.mark.parametrize("value", [0, 5000])
@pytest.mark.parametrize("cls", [BEADS, Shirley])
def test_a_method_that_takes_its_level_from_the_ends_ignores_spikes_too(cls, at, value):
    fitted, spoiled = cls(exclude=(0, 1)).fit(X), X.copy()
    spoiled[0, at] = value
    assert_within(fitted.estimate_baseline(spoiled), fitted.estimate_baseline(X), 2)


@pytest.mark.parametrize("corrector", [Rubberband(), SNIP(max_half_window=15)], ids=repr)
def test_an_envelope_stays_under_the_dropout_too(corrector):
    spoiled = X.copy()
    spoiled[0, 0] = 0
    assert corrector.fit_transform(spoiled).min() > -1e-9


def test_an_anchored_end_counts():
    spoiled = X.copy()
    spoiled[0, 0] = 900
    assert AsLS(lam=1e4).fit(X).decompose(spoiled).weights[0, 0] == 0
    assert AsLS(lam=1e4, anchor=(0, 0)).fit(X).decompose(spoiled).weights[0, 0] > 0.9


def test_noise_steep_ends_and_rounded_values_are_no_outliers():
    points = np.arange(60.0)
    shapes = [1 - np.exp(-points), np.sqrt(points), bump(points, 3, 1), (points + 29) // 30]
    rows = np.vstack([np.random.default_rng(0).normal(size=(20_000, 60)), *shapes])
    assert_array_equal(without_end_outliers(rows, np.zeros(60, bool), spikes_too=True), rows)
