"""What `fit` does and spares, and what holds until the next one."""

import threading
import warnings

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from sklearn.exceptions import NotFittedError

from skbaseline import EMSC, ArPLS, AutoBaseline, RegionBaseline, SharedBaseline, remove_baseline
from skbaseline._core.fitting import fitter
from skbaseline.metrics import peak_area_error
from tests.spectra import make_spectra

X, _ = make_spectra(20)
AXIS = np.linspace(100, 400, 300)
FRAME = pd.DataFrame(X, columns=AXIS)


@pytest.fixture
def counted():
    """ArPLS, with a list of the λ and max_iter of each fit that it makes."""

    class Counted(ArPLS):
        fits = []  # noqa: RUF012

        def _fit_curves(self, spectra, curves, weights):
            self.fits.append((self.lam_, self.max_iter))
            return super()._fit_curves(spectra, curves, weights)

    return Counted


def test_one_call_fits_once(counted):
    remove_baseline(X[0], counted, lam=1e5)
    assert counted.fits == [(1e5, 500)]


@pytest.mark.parametrize("max_iter", [500, 10**6])
def test_a_search_fits_no_value_twice(counted, max_iter):
    fitted = counted(max_iter=max_iter).fit(X)
    lams = [lam for lam, _ in counted.fits]
    assert len(lams) == len(set(lams))
    assert fitted.n_iter_ == fitted.decompose(X[fitted.sample_indices_]).n_iter.max()


@pytest.mark.filterwarnings("ignore:No lam lets")
def test_a_value_that_was_cut_short_is_fitted_in_full(counted, monkeypatch):
    monkeypatch.setattr("skbaseline._core.fitting.tuning._POINT_PASSES_A_TRIAL", 1)
    fitted = counted(tol=0, max_iter=45).fit(X)
    assert {limit for lam, limit in counted.fits if lam == fitted.lam_} == {40, 45}
    assert fitted.n_iter_ == 45


def test_fit_transform_counts_the_passes_of_the_sampled_rows():
    together = ArPLS(lam=1e5)
    together.fit_transform(X)
    assert together.n_iter_ == ArPLS(lam=1e5).fit(X).n_iter_ > 1


@pytest.mark.parametrize(
    ("estimator", "change"),
    [
        (EMSC(), {"poly_order": 0}),
        (EMSC(), {"scale": False}),
        (EMSC(), {"peaks": "negative"}),
        (SharedBaseline(), {"diff_order": 1}),
        (RegionBaseline(), {"curve": "line"}),
        (ArPLS(), {"lam": 10}),
        (ArPLS(), {"exclude": (0, 100)}),
    ],
    ids=str,
)
def test_a_change_waits_for_a_new_fit_as_the_warning_says(estimator, change):
    before = estimator.fit(X).decompose(X)
    estimator.set_params(**change)
    for call, expected in [
        (estimator.transform, before.corrected),
        (estimator.estimate_baseline, before.baseline),
        (lambda X: estimator.decompose(X).corrected, before.corrected),
        (lambda X: estimator.transform(da.from_array(X)).compute(), before.corrected),
    ]:
        with pytest.warns(UserWarning, match="only after a new fit"):
            assert_array_equal(call(X), expected)
    assert change.items() <= estimator.get_params().items()
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*only after a new fit")
        estimator.fit(X).transform(X)


LABELLED = {
    "frame": lambda **given: AutoBaseline(**given).fit(FRAME),
    "text labels": lambda **given: AutoBaseline(**given).fit_transform(FRAME.rename(columns=str)),
    "series": lambda **given: remove_baseline(FRAME.iloc[0], "auto", **given),
    "columns": lambda **given: remove_baseline(FRAME.T, "auto", axis=0, **given),
    "lazy map": lambda **given: remove_baseline(
        xr.DataArray(X, {"shift": AXIS}, ["row", "shift"]).chunk(row=5), "auto", **given
    ),
}


@pytest.mark.parametrize(
    "given", [{"exclude": (150, 160)}, {"anchor": [(5, 9)]}, {"peak_width": 9}]
)
@pytest.mark.parametrize("call", LABELLED.values(), ids=LABELLED)
def test_index_units_on_labelled_data_warn_once(call, given):
    with pytest.warns(UserWarning, match=f"{next(iter(given))} is the column index") as caught:
        call(**given)
    assert [warning.filename for warning in caught] == [__file__]


def test_index_units_in_a_metric_warn():
    with pytest.warns(UserWarning, match="regions is the column index.* 100 to 400"):
        peak_area_error(X, FRAME, [(150, 160)])


@pytest.mark.filterwarnings("error")
def test_units_that_are_clear_are_quiet():
    for data, x in [(pd.DataFrame(X), None), (FRAME.add_prefix("w"), None), (FRAME, range(300))]:
        fitted = ArPLS(lam=1e5, x=x, exclude=(150, 160)).fit(data)
        assert np.flatnonzero(fitted.excluded_).tolist() == list(range(150, 161))
    ArPLS(lam=1e5, exclude=[]).fit(FRAME)
    remove_baseline(FRAME, lam=1e5, x="columns", exclude=(150, 160))


@pytest.mark.parametrize("cls", [ArPLS, EMSC])
def test_a_refit_that_fails_leaves_no_mix_of_two_fits(cls):
    fitted, spoiled = cls().fit(X), X.copy()
    spoiled[7, 7] = np.inf
    with pytest.raises(ValueError, match="infinity"):
        fitted.fit(spoiled)
    with pytest.raises(NotFittedError):
        fitted.transform(X)


def test_fit_draws_its_sample_on_the_threads_asked_for(monkeypatch):
    meeting, draw_rows = threading.Barrier(2, timeout=20), fitter.draw_rows
    met = []

    def draw_together(*arguments):
        met.append(meeting.wait())
        return draw_rows(*arguments)

    monkeypatch.setattr(fitter, "draw_rows", draw_together)
    ArPLS(lam=1e5, n_jobs=2).fit(X)
    assert sorted(met) == [0, 1]


def test_an_axis_that_has_moved_by_a_tenth_of_a_step_is_refused():
    fitted = ArPLS(lam=1e5, x="columns").fit(FRAME)
    fitted.transform(FRAME.set_axis(AXIS.astype(np.float32), axis=1))
    with pytest.raises(ValueError, match=r"Column 0 of X is at 100\.1"):
        fitted.transform(FRAME.set_axis(AXIS + 0.1, axis=1))
