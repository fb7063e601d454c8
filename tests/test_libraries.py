"""The package beside other libraries, and under their settings."""

import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path

import dask
import joblib
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_array_equal
from sklearn import config_context
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.decomposition import PCA
from sklearn.exceptions import ConvergenceWarning
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_html_repr

from skbaseline import ArPLS, remove_baseline
from skbaseline.base import BaselineCorrector
from skbaseline.evaluation import compare_pls
from tests.spectra import make_spectra, uneven_axis

X, _ = make_spectra()
AXIS = uneven_axis(300)
NAMES = list(map(str, AXIS))

QUERY_PLANNING = """
import dask.array as da, numpy as np
from skbaseline import ArPLS, remove_baseline
from tests.spectra import make_spectra
X = make_spectra(40)[0]
for data, chunks, call in [
    (X, (4, -1), ArPLS(lam=1e4).fit_transform),
    (X, (2, -1), ArPLS().fit_transform),
    (X, (7, 90), lambda data: remove_baseline(2 * data)[5:9]),
    (X[0], 50, remove_baseline),
    (X.reshape(4, 10, 300).transpose(0, 2, 1), 2, lambda data: remove_baseline(data, axis=1)),
]:
    np.testing.assert_array_equal(call(da.from_array(data, chunks)).compute(), call(data))
"""

NO_COMPILER = """
import pytest
from skbaseline import remove_baseline
assert remove_baseline([1, 1, 6, 1, 1], "rubberband").tolist() == [0, 0, 5, 0, 0]
for method, given in [("emsc", {}), ("modpoly", {}), ("snip", {"max_half_window": 3})]:
    assert remove_baseline([[1, 1, 6, 1, 1] * 20, [1, 1, 9, 1, 1] * 20], method, **given).max() > 4
for method in ("arpls", "auto"):
    with pytest.raises(RuntimeError, match="NUMBA_DISABLE_JIT"):
        remove_baseline([1, 1, 6, 1, 1] * 20, method)
"""


def run(script, **variables):
    options = {"cwd": Path(__file__).parents[1], "env": os.environ | variables}
    subprocess.run([sys.executable, "-c", script], check=True, **options)


@pytest.mark.skipif(dask.__version__ < "2026", reason="Early releases lack it, or parts of it")
def test_dask_s_query_planning():
    run(QUERY_PLANNING, DASK_ARRAY__QUERY_PLANNING="True")


def test_without_the_compiler_a_method_runs_or_says_why_not():
    run(NO_COMPILER, NUMBA_DISABLE_JIT="1")


@pytest.mark.parametrize("make", [pa.table, pa.record_batch])
def test_arrow_labels_are_the_axis(make):
    table = make(list(X.T), names=NAMES)
    expected = ArPLS(lam=1e5, x=AXIS).fit_transform(X)
    corrector = ArPLS(lam=1e5, x="columns")
    assert_array_equal(corrector.fit_transform(table), expected)
    assert_array_equal(remove_baseline(table, corrector), expected)


def test_an_arrow_table_keeps_its_names():
    table = pa.table(list(X.T), names=NAMES)
    corrector = ArPLS(lam=1e5, x="columns").set_output(transform="pandas")
    assert corrector.fit_transform(table).columns.tolist() == NAMES
    assert remove_baseline(table, lam=1e5).column_names == NAMES
    repeated = table.rename_columns([str(column // 2) for column in range(300)])
    assert remove_baseline(repeated, corrector).column_names[:3] == ["0", "0_1", "1"]
    y = pa.table({"fat": X[:, 75], "water": X[:, 165]})
    scores = compare_pls(corrector, table, y, n_components=1)
    expected = compare_pls(corrector, table.to_pandas(), y.to_pandas(), n_components=1)
    pd.testing.assert_frame_equal(scores, expected)


REPEATED = np.r_[400:550, 549:699]


@pytest.mark.parametrize("labels", [AXIS, REPEATED, REPEATED + 0.5])
def test_a_pipeline_with_polars_output_keeps_its_names_and_its_axis(labels):
    steps = make_pipeline(ArPLS(lam=1e5), StandardScaler(), ArPLS(lam=1e5, x="columns"))
    result = steps.set_output(transform="polars").fit_transform(pd.DataFrame(X, columns=labels))
    assert steps.get_feature_names_out().tolist() == result.columns
    assert steps.get_feature_names_out(labels).tolist() == result.columns
    assert_array_equal(steps[-1].x_, labels)
    assert_array_equal(ArPLS(lam=1e5, x=result.columns).fit(X).x_, labels)


def test_an_underscore_that_marks_no_repeat_is_no_number():
    with pytest.raises(ValueError, match="column 0 is labelled '449_1'"):
        ArPLS(x="columns").fit(pl.DataFrame(X[:, :3], ["449_1", "450", "451"]))


@pytest.mark.parametrize("axis", [0, 1])
def test_a_square_polars_frame_is_not_transposed(axis):
    square = X[:, : len(X)]
    result = remove_baseline(pl.DataFrame(square, orient="row"), lam=10, axis=axis)
    assert_array_equal(result.to_numpy(), remove_baseline(square, lam=10, axis=axis))


SINGLE = X.astype(np.float32)


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(SINGLE, dtype="Float32"),
        pd.DataFrame(SINGLE).astype({0: "Float32"}),
        pd.DataFrame(SINGLE, dtype="float32[pyarrow]"),
        pl.DataFrame(SINGLE),
        pa.table(list(SINGLE.T), names=NAMES),
    ],
    ids=["nullable", "mixed", "pandas on Arrow", "Polars", "Arrow"],
)
def test_single_precision_stays_in_any_frame(frame):
    expected = ArPLS(lam=1e5).fit_transform(SINGLE)
    assert_array_equal(ArPLS(lam=1e5).fit_transform(frame), expected, strict=True)
    assert_array_equal(np.asarray(remove_baseline(frame, lam=1e5)), expected, strict=True)


def test_the_output_follows_the_estimator_and_then_the_global_setting():
    chosen = pickle.loads(pickle.dumps(clone(ArPLS(lam=1e5).set_output(transform="polars"))))
    with config_context(transform_output="pandas"):
        assert isinstance(ArPLS(lam=1e5).fit_transform(X), pd.DataFrame)
        assert isinstance(chosen.fit_transform(X), pl.DataFrame)
        assert isinstance(remove_baseline(X, chosen), np.ndarray)


@pytest.mark.parametrize("labels", [AXIS, np.arange(300), AXIS.astype(np.float32)])
def test_numeric_names_serve_as_plain_numbers_and_in_a_diagram(labels):
    union = make_union(ArPLS(lam=1e5)).fit(pd.DataFrame(X, columns=labels))
    fitted = union.transformer_list[0][1]
    assert "ArPLS" in estimator_html_repr(union)
    names = fitted.get_feature_names_out()
    assert pd.Index(list(names)).equals(pd.Index(labels))
    assert b"skbaseline" not in pickle.dumps((names, list(names), names + 1))
    assert union.get_feature_names_out()[7] == f"arpls__{labels[7]}"


@pytest.mark.parametrize(
    "wrap",
    [
        lambda step: make_pipeline(step, PCA(2)),
        make_union,
        lambda step: make_column_transformer((step, slice(0, 200))),
    ],
)
def test_a_warning_points_at_the_caller(wrap):
    with pytest.warns(ConvergenceWarning) as caught:
        wrap(ArPLS(lam=1e5, max_iter=2)).fit_transform(X)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("backend", ["loky", "multiprocessing", "sequential"])
@pytest.mark.parametrize(("own", "configured"), [(3, None), (None, 3)])
def test_threads_run_side_by_side_under_any_backend(backend, own, configured, monkeypatch):
    meeting = threading.Barrier(3, timeout=20)

    class Meeting(BaselineCorrector):
        def _baselines(self, spectra):
            meeting.wait()
            return 0 * spectra

    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    with joblib.parallel_config(backend, n_jobs=configured):
        assert_array_equal(Meeting(n_jobs=own).fit_transform(X), X)
