"""The samples are what the manual says they are."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from skbaseline.datasets import load_sample
from skbaseline.datasets._techniques import MEASUREMENTS
from skbaseline.io import read_spectra, write_spectra

every_sample = pytest.mark.parametrize("name", MEASUREMENTS)


def noise_of(name):
    truth = load_sample(name, part="baseline") + load_sample(name, part="signal")
    return (load_sample(name) - truth).to_numpy()


@pytest.mark.parametrize("name", [name for name in MEASUREMENTS if name != "raman-map"])
def test_spectra_are_baseline_plus_signal_plus_faint_noise(name):
    noise = noise_of(name)
    assert abs(noise.mean()) < 4 * noise.std() / np.sqrt(noise.size)
    assert 0 < noise.std() < 0.02 * np.ptp(load_sample(name, part="signal").to_numpy())


def test_the_map_holds_rays_and_unstacks_to_a_square():
    assert 300 <= (noise_of("raman-map") > 400).sum() <= 600
    assert load_sample("raman-map").sum(axis=1).unstack().shape == (24, 24)


def test_the_solvent_has_noise_of_its_own():
    correlation = np.corrcoef(noise_of("raman-solvent"), noise_of("raman-solutions"))[0, 1:]
    assert np.abs(correlation).max() < 0.15


@every_sample
def test_a_change_to_one_result_does_not_reach_the_next(name):
    first, changed = load_sample(name), load_sample(name)
    changed.iloc[:] = 0
    assert_frame_equal(load_sample(name), first)


@pytest.mark.parametrize("name", ["raman", "infrared", "raman-solutions", "raman-map"])
def test_a_sample_is_like_a_file_that_was_read(name, tmp_path):
    spectra = load_sample(name).head(30)
    write_spectra(spectra, tmp_path / "sample.csv")
    read = read_spectra(tmp_path / "sample.csv")
    np.testing.assert_array_equal(read, spectra)
    np.testing.assert_array_equal(read.columns, spectra.columns)
    assert read.index.names == spectra.index.names


@every_sample
def test_the_docstring_names_each_sample(name):
    assert f'"{name}"' in load_sample.__doc__


@pytest.mark.parametrize("name", ["my-file.csv", None, ["raman"]])
def test_an_unknown_name_lists_the_samples_and_the_reader(name):
    with pytest.raises(ValueError, match=r"no sample .*raman, .*xps.*read_spectra"):
        load_sample(name)


def test_an_unknown_part_is_refused():
    with pytest.raises(ValueError, match=r"part must be .* got 'noise'"):
        load_sample("raman", part="noise")
