import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline

from skbaseline import ArPLS, AutoBaseline
from skbaseline.plotting import BaselineDisplay
from tests.spectra import crowded_range, make_spectra, on_scattering


def test_the_chosen_rows_are_drawn_against_the_axis(data, fitted):
    upper, lower = BaselineDisplay.from_estimator(fitted, data.X, rows=[-1, 0]).ax_
    spectra = data.X[[2, 0]]
    expected = [*spectra, *fitted.estimate_baseline(spectra)]
    assert_allclose([line.get_ydata() for line in upper.lines], expected)
    assert_allclose([line.get_ydata() for line in lower.lines[:2]], fitted.transform(spectra))
    assert_allclose(upper.lines[0].get_xdata(), data.x)
    assert [text.get_text() for text in upper.get_legend().texts] == ["spectrum", "baseline"]


def test_the_band_is_shaded_and_the_most_doubtful_rows_come_first():
    X = np.insert(make_spectra(4, 600)[0], 2, crowded_range(1), axis=0)
    fitted = AutoBaseline(x=np.arange(600, 0, -1)).fit(X)
    display = BaselineDisplay.from_estimator(fitted, X, rows=[0, 1], by_doubt=True)
    upper, parts = display.ax_[0], fitted.decompose(X)
    assert display.rows_[0] == 2
    assert_allclose(upper.lines[0].get_ydata(), X[2])
    assert len(upper.collections) == 2
    outline = upper.collections[0].get_paths()[0].vertices
    assert set(outline[outline[:, 0] == 500, 1]) == {parts.lower[2, 100], parts.upper[2, 100]}
    assert upper.get_legend().texts[-1].get_text() == "90% error band"


def test_ranking_by_doubt_decomposes_the_rows_once(monkeypatch):
    X = make_spectra(3)[0]
    fitted, sizes, decompose = AutoBaseline().fit(X), [], AutoBaseline.decompose
    monkeypatch.setattr(
        AutoBaseline, "decompose", lambda self, X: sizes.append(len(X)) or decompose(self, X)
    )
    display = BaselineDisplay.from_estimator(fitted, X, rows=[-1, 0], by_doubt=True)
    assert sizes == [3]
    assert_allclose(display.baselines, fitted.estimate_baseline(X[display.rows_]))


def test_one_axes_takes_all_curves_of_a_labelled_frame_with_gaps(data):
    frame = pd.DataFrame(data.X, index=[7, 8, 9], columns=data.x[::-1].astype(str))
    frame.iloc[1, 5] = np.nan
    figure, ax = plt.subplots()
    corrector = ArPLS(lam=1e4, x="columns").set_output(transform="pandas").fit(frame)
    display = BaselineDisplay.from_estimator(corrector, frame, rows=1, ax=ax)
    assert (display.figure_, display.ax_) == (figure, ax)
    assert [np.isnan(line.get_ydata()).sum() for line in ax.lines[:3]] == [1, 0, 1]
    assert_allclose(ax.lines[0].get_xdata(), data.x[::-1])


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"rows": 3}, ValueError, "from 0 to 2; got 3"),
        ({"by_doubt": True}, ValueError, "needs an error band"),
        ({"rows": []}, ValueError, "by position"),
        ({"rows": 0.5}, ValueError, "by position"),
        ({"X": np.ones(200)}, ValueError, r"pass \[spectrum\]"),
        ({"ax": "left"}, TypeError, "two matplotlib Axes"),
        ({"estimator": ArPLS()}, NotFittedError, "not fitted"),
        ({"estimator": make_pipeline(ArPLS())}, TypeError, "pass that step"),
    ],
)
def test_bad_input_names_its_cause(data, fitted, change, error, message):
    with pytest.raises(error, match=message):
        BaselineDisplay.from_estimator(**{"estimator": fitted, "X": data.X} | change)


def test_without_matplotlib_importing_works_and_drawing_names_the_extra():
    script = (
        "import sys; sys.modules['matplotlib'] = None\n"
        "from skbaseline.plotting import BaselineDisplay\n"
        "BaselineDisplay(x=[0], spectra=[1], baselines=[0]).plot()"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "[plot]" in result.stderr.splitlines()[-1]


def test_a_kept_hump_is_marked_on_a_falling_axis():
    spectra = pd.DataFrame(on_scattering(6)[0], columns=800.0 - np.arange(600))

    def marks(**given):
        fitted = AutoBaseline(x="columns", **given).fit(spectra)
        ax = BaselineDisplay.from_estimator(fitted, spectra).ax_[0]
        return [patch for patch in ax.patches if patch.get_label() == "kept, may be background"]

    (mark,) = marks()
    across = mark.get_patch_transform().transform(mark.get_path().vertices)[:, 0]
    assert 400 < across.min() < 614 < across.max() < 780
    assert not marks(peak_width=25)
