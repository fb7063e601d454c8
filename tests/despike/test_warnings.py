"""`Despike` says where it may have cut a line, and is silent on ordinary rays."""

import dask.array as da
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from skbaseline import Despike
from tests.despike.scenes import RAYS, T, line, spectra, winged, with_rays

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def fitted():
    return Despike(x=1000 + 2 * T).fit(spectra())


@pytest.mark.parametrize(("n_rows", "n_holders"), [(30, 30), (2, 2), (30, 3), (300, 8)])
@pytest.mark.parametrize("width", [0.5, 2.5])
def test_a_line_of_new_rows_is_named(fitted, n_rows, n_holders, width):
    X = spectra(n_rows, seed=3)
    X[:n_holders] += 40 * line(210, width)
    X[n_holders::15] = with_rays(X[n_holders::15])
    for method in (fitted.transform, fitted.find, lambda X: fitted.find(da.array(X)).compute()):
        with pytest.warns(UserWarning, match=rf"recurs at 1420 \({n_holders} of {n_rows} rows\)\."):
            method(X)


def test_the_advice_for_a_new_line_keeps_it():
    X = spectra(30, seed=3) + 40 * line(210, 2.5)
    assert not Despike().fit(np.vstack([spectra(), X])).find(X).any()
    assert not Despike(exclude=(209, 211)).fit(spectra()).find(X).any()


def test_a_warning_changes_no_result(fitted):
    X = spectra(6, seed=3) + 40 * line(210, 2)
    with pytest.warns(UserWarning, match="recurs"):
        together = fitted.transform(X)
    assert_array_equal([fitted.transform([row])[0] for row in X], together)


def test_a_line_with_wings_in_one_row_of_a_set_is_located():
    X = spectra()
    X[33] += 5000 * winged(250.2, 1.5)
    for rows in (X, da.from_array(X, chunks=(10, 600))):
        with pytest.warns(UserWarning, match="tallest feature.* at column 250 in row 33\\."):
            np.asarray(Despike().fit_transform(rows))


@pytest.mark.parametrize("lines", [1e5 * line(250, 1), 900 * line(250, 1) + 400 * line(350, 2)])
def test_the_sharp_line_of_a_lone_scan_is_located(lines, fitted):
    y = spectra(1) + lines
    with pytest.warns(UserWarning, match="tallest feature.* at 1500 in row 0\\."):
        Despike(x=1000 + 2 * T).fit_transform(y)


def test_a_towering_line_in_a_row_that_comes_alone_is_located(fitted):
    with pytest.warns(UserWarning, match="tallest feature.* at 1500 in row 0\\."):
        fitted.transform(spectra(1) + 1e5 * line(250, 1))


@pytest.mark.parametrize("n_rows", [1, 3, 40])
@pytest.mark.parametrize("ray", RAYS[:3])
def test_a_ray_that_is_taller_than_the_bands_is_ordinary(n_rows, ray, fitted):
    X = spectra(n_rows)
    X[0, 300 : 300 + len(ray)] += 1000 * np.array(ray)
    assert Despike().fit(X).find(X).sum() == fitted.find(X).sum() == len(ray)


@pytest.mark.parametrize(("ray", "n_rows"), [(RAYS[0], 1), (RAYS[1], 1), (RAYS[2], 40)])
def test_a_ray_in_an_empty_row_is_ordinary(ray, n_rows):
    X = np.random.default_rng(0).normal(size=(n_rows, 600))
    X[0, 300 : 300 + len(ray)] += 1e4 * np.array(ray)
    assert Despike().fit(X).find(X).sum() == len(ray)


def test_one_ray_among_many_may_look_like_a_line():
    X = with_rays(spectra())
    X[33] += 5000 * winged(250.2, 1.5)
    assert Despike().fit(X).find(X)[33, 250]


def test_a_ray_that_hides_a_learned_line_stays_and_its_row_is_named():
    X = spectra() + 60 * line(250, 1.2)
    X[33, 247:253] += 600 * np.array(RAYS[-1])
    for rows in (X, da.from_array(X, chunks=(10, 600))):
        with pytest.warns(UserWarning, match="left a ray in row 33\\."):
            assert_array_equal(np.asarray(Despike().fit_transform(rows)), X)


def test_a_row_full_of_single_points_warns():
    y = spectra(1)
    y[0, 15::30] += 100
    with pytest.warns(UserWarning, match="more than 8 rays in each of 1 of 1 rows"):
        Despike().fit_transform(y)


def test_labels_that_have_changed_since_fit():
    frame = pd.DataFrame(spectra(), columns=T + 400)
    for changed in (frame.set_axis(T + 410, axis=1), frame.iloc[:, ::-1]):
        for method in (Despike().fit(frame).transform, Despike().fit(frame).find):
            with pytest.warns(UserWarning, match="Column 0 of X is labelled .* but was 400 in fit"):
                method(changed)
        with pytest.raises(ValueError, match="was at 400 in fit"):
            Despike(x="columns").fit(frame).transform(changed)


def test_ranges_that_cannot_be_meant():
    frame = pd.DataFrame(spectra(), columns=T + 400)
    with pytest.warns(UserWarning, match="unit of exclude is the column index"):
        Despike(exclude=(450, 460)).fit(frame)
    with pytest.raises(ValueError, match="outside the axis"):
        Despike(x="columns", exclude=(10, 20)).fit(frame)
    with pytest.warns(UserWarning, match="exclude has changed since fit"):
        Despike().fit(frame).set_params(exclude=(1, 2)).transform(frame)
