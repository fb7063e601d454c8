"""What holds for every generator."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skbaseline import datasets

GENERATORS = {name: getattr(datasets, name) for name in datasets.__all__ if "make_" in name}
GENERATORS["make_psalsa_chromatograms"] = partial(datasets.make_psalsa_chromatograms, 2)
every_generator = pytest.mark.parametrize("make", GENERATORS.values(), ids=GENERATORS)


@every_generator
def test_spectra_are_signal_plus_baseline_plus_centred_noise(make):
    data = make(random_state=0)
    assert data.X.shape == data.signal.shape == data.baseline.shape == (len(data.X), data.x.size)
    assert data.baseline.flags.writeable
    assert np.all(np.diff(data.x) > 0)
    assert data.signal.min() >= 0
    noise = data.X - data.signal - data.baseline
    assert abs(noise.mean()) < 4 * noise.std() / np.sqrt(noise.size)


@every_generator
def test_the_seed_decides_the_data(make):
    assert_array_equal(make(random_state=1).X, make(random_state=np.random.RandomState(1)).X)
    assert not np.array_equal(make(random_state=1).X, make(random_state=2).X)


@pytest.mark.parametrize(
    ("name", "parameter", "value"),
    [
        ("make_airpls_signals", "baseline", "wavy"),
        ("make_airpls_signals", "noise", -1),
        ("make_arpls_spectra", "n_features", 1),
        ("make_arpls_spectra", "snr", np.nan),
        ("make_ateb_signals", "experiment", 3),
        ("make_psalsa_chromatograms", "n_samples", 2.5),
        ("make_mixtures", "fluorescence", np.inf),
        ("make_tablets", "noise", "low"),
    ],
)
def test_a_bad_parameter_is_named(name, parameter, value):
    with pytest.raises(ValueError, match=parameter):
        getattr(datasets, name)(**{parameter: value})
