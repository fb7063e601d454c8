import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skbaseline.datasets import make_mixtures, make_tablets


def test_mixtures_have_the_compositions_of_the_airpls_paper():
    data = make_mixtures(n_features=10)
    millilitres = 50 * data.Y
    assert len(np.unique(millilitres, axis=0)) == 94
    assert_allclose(millilitres.sum(axis=1), 50)
    assert_allclose(
        millilitres[[0, 2, 61, 92, 93]],
        [[0.5, 0, 49.5], [0.5, 20, 29.5], [33, 2, 15], [49.5, 0.5, 0], [50, 0, 0]],
    )
    assert_array_equal(data.y, data.Y[:, 0])


def test_mixture_signals_are_linear_in_the_composition():
    data = make_mixtures(random_state=0)
    pure, *_ = np.linalg.lstsq(data.Y, data.signal, rcond=None)
    assert_allclose(data.Y @ pure, data.signal, atol=1e-12)
    assert_allclose(data.x[pure.argmax(axis=1)], [1035, 2253, 1640], atol=1)


def test_each_factory_makes_three_tablets_of_one_drug():
    data = make_tablets(random_state=0)
    assert np.bincount(data.groups).tolist() == [3] * 16
    assert [np.unique(data.groups[data.y == drug]).size for drug in (0, 1)] == [10, 6]


@pytest.mark.parametrize("make", [make_mixtures, make_tablets])
def test_fluorescence_and_noise_scale_their_own_parts(make):
    usual, changed = make(random_state=0), make(fluorescence=3, noise=0, random_state=0)
    assert_allclose(changed.X, usual.signal + 3 * usual.baseline)
