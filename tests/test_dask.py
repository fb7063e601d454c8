import dask
import dask.array as da
import dask.dataframe as dd
import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal
from sklearn.model_selection import GridSearchCV

from skbaseline import ArPLS, AsLS, Psalsa, remove_baseline
from skbaseline.metrics import baseline_scorer
from tests.spectra import TRANSFORMERS, make_spectra

X, TRUTH = make_spectra(60)


def counted(reads):
    """X in six blocks, each of which notes when it is read."""

    def read(block):
        reads.append(block)
        return X[10 * block : 10 * block + 10]

    blocks = [da.from_delayed(dask.delayed(read)(i), (10, 300), float) for i in range(6)]
    return da.concatenate(blocks)


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(2, **options) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.mark.parametrize("cls", TRANSFORMERS)
def test_every_class_matches_numpy(cls):
    single = X.astype(np.float32)
    result = cls().fit_transform(da.from_array(single, chunks=((25, 0, 35), 300)))
    assert result.dtype == np.float32
    assert_array_equal(result.compute(), cls().fit_transform(single), strict=True)


def test_results_are_lazy_and_fit_reads_what_it_needs():
    reads = []
    lazy = counted(reads)
    remove_baseline(lazy)
    assert reads == []
    fitted = AsLS(lam=1e5).fit(lazy)
    assert reads == [0]
    pending = fitted.estimate_baseline(lazy)
    assert reads == [0]
    expected = fitted.estimate_baseline(X)
    fitted.set_params(p=0.4)
    assert_array_equal(pending[:10].compute(), expected[:10])
    assert reads == [0, 0]
    reads.clear()
    AsLS().fit(lazy)
    assert sorted(reads) == list(range(6))


@pytest.mark.parametrize(
    "derive",
    [lambda X: X[5:], lambda X: X.reshape(6, 10, 300), lambda X: X.T.T + X.max(), lambda X: X[3]],
)
def test_remove_baseline_takes_derived_arrays(derive):
    lazy = derive(da.from_array(X, chunks=(20, 110)))
    assert_array_equal(remove_baseline(lazy).compute(), remove_baseline(derive(X)))


def test_errors_name_the_row_of_the_whole_array():
    spoiled = X.copy()
    spoiled[43, 7] = np.inf
    with pytest.raises(ValueError, match="row 43, column 7"):
        ArPLS().fit(X).transform(da.from_array(spoiled, chunks=(10, 300))).compute()
    with pytest.raises(ValueError, match="lam must"):
        remove_baseline(da.from_array(X), lam=-1)
    with pytest.raises(TypeError, match="in memory"):
        ArPLS().fit(X).decompose(da.from_array(X))


def test_on_a_cluster_of_processes(client):
    cube = X.reshape(6, 10, 300).transpose(0, 2, 1)
    with dask.config.set(scheduler=client):
        for lazy in (da.from_array(X, (7, 110)), client.persist(da.from_array(X, (7, 300)))):
            assert_array_equal(Psalsa().fit_transform(lazy).compute(), Psalsa().fit_transform(X))
            assert_array_equal(remove_baseline(2 * lazy).compute(), remove_baseline(2 * X))
        result = remove_baseline(da.from_array(cube, chunks=(2, 100, 4)), axis=1)
        assert_array_equal(result.compute(), remove_baseline(cube, axis=1))
        spectrum = remove_baseline(da.from_array(X[0], chunks=50))
        assert_array_equal(spectrum.compute(), remove_baseline(X[0]))


def test_grid_search_under_the_dask_backend(client):
    def scores():
        search = GridSearchCV(ArPLS(), {"lam": [1e2, 1e5, 1e9]}, scoring=baseline_scorer, cv=2)
        return search.fit(X, TRUTH).cv_results_["mean_test_score"]

    with joblib.parallel_config("dask", client=client, n_jobs=2):
        remote = scores()
    assert np.isfinite(remote).all()
    assert_array_equal(remote, scores())


def test_arrays_from_a_data_frame_or_an_optimised_graph():
    frame = dd.from_pandas(pd.DataFrame(X).rename(columns=str), npartitions=3)
    (optimised,) = dask.optimize(da.from_array(X, (20, -1)) * 1)
    for lazy in (frame.to_dask_array(lengths=True), optimised):
        assert_array_equal(remove_baseline(lazy).compute(), remove_baseline(X))


def test_blocks_are_read_again_rather_than_held_unless_they_share_their_source():
    reads = []
    remove_baseline(counted(reads)[5:]).compute(scheduler="synchronous")
    assert sorted(reads[:6]) == sorted(reads[6:]) == list(range(6))
    reads.clear()
    lazy = counted(reads)
    remove_baseline(lazy - lazy.min()).compute(scheduler="synchronous")
    assert len(reads) <= 12
