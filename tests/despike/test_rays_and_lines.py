"""Rays go, lines stay, and nothing else changes."""

import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.exceptions import NotFittedError

from benchmarks import spikes
from skbaseline import Despike
from skbaseline.datasets import load_sample
from tests.despike.scenes import RAYS, T, line, spectra, winged, with_rays
from tests.spectra import assert_within, bump

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("ray", RAYS)
@pytest.mark.parametrize("start", [0, 2, 93, 300, 450, 594])
def test_a_ray_goes_and_every_other_bit_stays(ray, start):
    X = spectra()
    hit, is_ray = X.copy(), np.zeros(X.shape, bool)
    hit[5, start : start + len(ray)] += 300 * np.array(ray)
    is_ray[5, start : start + len(ray)] = True
    despike = Despike().fit(hit)
    assert_array_equal(despike.find(hit), is_ray)
    assert_array_equal(despike.transform(hit)[~is_ray], X[~is_ray])
    assert_within(despike.transform(hit), X, 15)  # A twentieth of the ray.


@pytest.mark.parametrize("distance", range(2, 13))
def test_two_rays_do_not_hide_each_other(distance):
    X = spectra()
    hit = X.copy()
    hit[0, [300, 300 + distance]] += [100, 80]
    assert_within(Despike().fit_transform(hit), X, 5)


@pytest.mark.parametrize(("n_rows", "n_holders", "width"), [(40, 40, 1), (60, 3, 2.4), (900, 4, 2)])
def test_a_line_that_recurs_survives_among_rays(n_rows, n_holders, width):
    X = spectra(n_rows)
    holders = np.linspace(0, n_rows - 1, n_holders).astype(int)
    X[holders] += np.linspace(30, 120, n_holders)[:, None] * line(250.2, width)
    hit = with_rays(X)
    despike = Despike().fit(hit)
    assert not despike.find(X).any()
    assert np.mean(abs(despike.transform(hit) - X).max(axis=1) < 10) > 0.9
    elsewhere = spectra(1, seed=2) + 100 * line(350.2, width)
    assert despike.find(elsewhere)[0, 350]


@pytest.mark.parametrize("width", [2.5, 4])
@pytest.mark.parametrize("ray", RAYS[:3])
@pytest.mark.parametrize("start", [244, 245, 246, 247, 252, 253, 254])
def test_a_ray_beside_a_learned_line_goes_without_it(width, ray, start):
    X = spectra() + 60 * line(250.1, width)
    hit = X.copy()
    hit[5, start : start + len(ray)] += 600 * np.array(ray)
    assert_within(Despike().fit_transform(hit), X, 6)  # A tenth of the line.


@pytest.mark.parametrize("start", [246, 249, 258])
@pytest.mark.parametrize("height", [60, 1000])
def test_a_ray_on_a_doublet_goes_without_it(height, start):
    X = spectra() + height * (line(250.1, 2.5) + 0.7 * line(255.1, 2.5))
    hit = X.copy()
    hit[5, start : start + 2] += [9 * height, 7 * height]
    assert_within(Despike().fit_transform(hit), X, height / 10)


@pytest.mark.parametrize(("n_rows", "n_points"), [(400, 400), (2000, 60)])
@pytest.mark.parametrize("ray", [RAYS[0], RAYS[2], RAYS[4]])
def test_rays_that_meet_by_chance_go(n_rows, n_points, ray):
    rng = np.random.default_rng(0)
    X = rng.normal(100, 1, (n_rows, 3 * n_points))
    X[:, n_points:] = np.nan  # The rays crowd into the rest.
    hit = X.copy()
    for row, start in zip(hit, rng.integers(n_points - len(ray), size=n_rows), strict=True):
        row[start : start + len(ray)] += rng.uniform(100, 300) * np.array(ray)
    assert np.mean(np.nanmax(Despike().fit_transform(hit) - X, axis=1) > 20) < 0.01


def test_two_rows_are_enough_for_a_line_where_rays_are_few():
    X = spectra()
    X[[3, 30]] += 100 * line(250.2, 2.4)
    assert not Despike().fit(X).find(X).any()


@pytest.mark.parametrize("blemish", [6.5 * line(250, 0.5), 6 * line(250.5, 1), 7 * line(250, 4)])
def test_a_faint_feature_does_not_pass_for_a_narrow_line(blemish):
    X = spectra() + blemish + np.roll(blemish, 100) + np.roll(blemish, -70)
    hit = X.copy()
    hit[5, 520:524] += [60, 200, 220, 90]
    despike = Despike().fit(hit)
    assert despike.narrowest_line_ == 4
    assert_within(despike.transform(hit), X, 5)


def test_ragged_rays_in_every_row_do_not_pass_for_lines():
    rng, X = np.random.default_rng(0), spectra()
    hit = X.copy()
    for at, row in enumerate(hit):
        row[130 + 7 * at :][:4] += 200 * rng.permutation([0.5, 0.7, 0.9, 1])
    despike = Despike().fit(hit)
    assert despike.narrowest_line_ == 4
    assert np.mean(abs(despike.transform(hit) - X).max(axis=1) < 10) > 0.9


def test_a_weak_rounded_ray_goes():
    X = spectra(200)
    hit = X.copy()
    for at in range(20):
        hit[at] += 25 * line(140 + 14.3 * at, 2.5)
    assert np.mean((Despike().fit_transform(hit) - X)[:20].max(axis=1) < 5) > 0.8


@pytest.mark.parametrize("width", [0.9, 1.2, 1.5])
@pytest.mark.parametrize("centre", [150, 150.3, 150.5])
def test_one_scan_keeps_a_sharp_line_that_has_wings(width, centre):
    y = np.random.default_rng(0).poisson([20 + 1e6 * winged(centre, width)])
    y[0, 400] += 9000
    assert np.flatnonzero(Despike().fit(y).find(y)).tolist() == [400]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("exclude", [(1501, 1501), (1520, 1490), [(1000, 1010), (1500.5, 1503)]])
def test_exclude_keeps_a_whole_feature_and_changes_nothing_else(exclude, step):
    X = spectra()
    X[0] += 200 * line(250.2, 2)
    hit = X.copy()
    hit[0, 300] += 100
    frame = pd.DataFrame(hit, columns=1001 + 2 * T).iloc[:, ::step]
    despike = Despike(x="columns", exclude=exclude).fit(frame)
    assert np.argwhere(despike.find(frame)[:, ::step]).tolist() == [[0, 300]]
    assert Despike().fit(hit).find(hit)[0, 249:252].all()


def test_no_excluded_point_changes_under_the_tail_of_a_ray():
    X = spectra()
    X[0, 300:303] += [400, 200, 100]
    assert np.flatnonzero(Despike(exclude=(302, 310)).fit(X).find(X)).tolist() == [300, 301]


def test_no_line_of_the_sample_map_goes_with_a_ray():
    X = load_sample("raman-map").to_numpy()
    true = sum(load_sample("raman-map", part=part) for part in ("signal", "baseline")).to_numpy()
    despike = Despike().fit(X)
    assert np.flatnonzero(despike.find(X)[176]).tolist() == [247, 248]
    assert (true - despike.transform(X)).max() < 40  # Five times the noise.


def test_lines_that_never_recur_still_show_the_resolution():
    rng, X = np.random.default_rng(0), spectra()
    for row in X:
        row += sum(100 * line(centre, 3) for centre in rng.uniform(0, 600, 3))
    despike = Despike().fit(X)
    assert despike.narrowest_line_ < 3 < Despike().fit(spectra()).narrowest_line_
    assert not despike.find(X).any()


@pytest.mark.parametrize("width", [1.8, 2, 3, 5])
@pytest.mark.parametrize("centre", [250, 250.3, 250.5])
def test_one_row_keeps_its_lines_and_loses_a_sharp_ray(width, centre):
    tailing = np.convolve(line(centre + 100, width), [1, 0.6, 0.3, 0.15], "same")
    lorentzian = 1 / (1 + (2 * (T - centre + 50) / width) ** 2)
    y = spectra(1) + 2000 * (line(centre, width) + tailing + lorentzian)
    y[0, 520] += 40
    assert np.flatnonzero(Despike().fit(y).find(y)).tolist() == [520]


@pytest.mark.parametrize("foot", [8, 12, 20])
def test_the_sharp_tip_of_a_band_is_no_ray(foot):
    X = spectra()
    X[0] += 100 * line(300, foot) + 200 * line(300, 2.4)
    assert not Despike().fit(X).find(X).any()


@pytest.mark.parametrize(("common", "width", "shoulder"), [(9, 5, 1500), (2, 2.6, 700)])
def test_a_tall_line_in_one_row_need_not_be_a_perfect_bell(common, width, shoulder):
    X = spectra() + 80 * line(200, common)
    X[0] += 5000 * line(300, width) + shoulder * line(302, 2)
    assert not Despike().fit(X).find(X).any()


def test_noise_does_not_make_a_weak_line_a_ray():
    X = spectra(200) + 10 * line(300, 1.6)
    assert not Despike().fit(spectra(1)).find(X).any()


@pytest.mark.parametrize("level", [0.02, 0.3, 3, 100])
def test_counting_noise_is_left_also_on_a_tall_band(level):
    counts = np.random.default_rng(0).poisson(level * (1 + 30 * bump(T, 300, 8)), (100, 600))
    assert_array_equal(Despike().fit_transform(counts), counts)


def test_gaps_dips_and_float32():
    X = spectra().astype(np.float32)
    X[0, 200:230] = X[1, ::7] = X[2] = np.nan
    X[3, 300] -= 90
    hit = X.copy()
    hit[0, 230] = hit[1, 302] = 900
    despike = Despike().fit(hit)
    assert np.argwhere(despike.find(hit)).tolist() == [[0, 230], [1, 302]]
    assert despike.transform(hit).dtype == np.float32
    assert_within(despike.transform(hit), X, 5)


def test_columns_at_one_position_keep_their_own_values():
    X = np.hstack([spectra()[:, :350], spectra()[:, 300:] + 0.5])
    hit = X.copy()
    hit[0, 320] += 200
    despike = Despike(x=np.r_[T[:350], T[300:]]).fit(hit)
    assert np.argwhere(despike.transform(hit) != hit).tolist() == [[0, 320]]
    assert_within(despike.transform(hit), X, 5)


def test_chunks_order_threads_frames_and_pickles_change_nothing():
    hit = with_rays(spectra() + 80 * line(250, 1.5))
    despike = Despike().fit(hit)
    expected, lazy = despike.transform(hit), da.from_array(hit, chunks=((1, 20, 0, 19), 200))
    assert (expected != hit).any(axis=1).mean() > 0.9
    for same in (Despike().fit(lazy), Despike(n_jobs=3).fit(hit[::-1])):
        assert_array_equal(same.line_cells_, despike.line_cells_)
    assert_array_equal(despike.transform(lazy).compute(), expected)
    assert_array_equal(despike.find(lazy).compute(), expected != hit, strict=True)
    assert_array_equal(despike.find(pd.DataFrame(hit)), expected != hit, strict=True)
    assert_array_equal([despike.transform([row])[0] for row in hit], expected)
    assert_array_equal(pickle.loads(pickle.dumps(despike)).transform(hit), expected)


def test_a_fit_that_fails_in_a_late_block_leaves_it_unfitted():
    X, despike = spectra(), Despike()
    X[33, 5] = np.inf
    with pytest.raises(ValueError, match="row 33, column 5"):
        despike.fit(da.from_array(X, chunks=(10, 600)))
    with pytest.raises(NotFittedError):
        despike.find(spectra())


@pytest.mark.usefixtures("data_dir")
def test_measured_rays_on_measured_spectra():
    despike, sets = spikes.FILTERS["Despike"], list(map(spikes.spectra, spikes.MAIN))
    assert np.mean([spikes.share_removed(despike, X, 0) for X in sets]) >= 0.94
    assert np.mean([spikes.share_cut(despike, X) for X in sets]) <= 0.01
    assert spikes.share_cut(despike, spikes.spectra("more/maldi_isolates")) == 0
    assert spikes.size_left(despike, spikes.spectra("raman_bioprocess_785"), 0) < 0.2
