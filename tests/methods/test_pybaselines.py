import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pybaselines import Baseline
from sklearn.model_selection import GridSearchCV

from skbaseline import Pybaselines
from skbaseline.metrics import baseline_scorer
from tests.spectra import assert_within, make_spectra, uneven_axis

X, TRUTH = make_spectra()
FALLING = uneven_axis(300)[::-1]


@pytest.mark.parametrize(
    ("method", "params"),
    [
        ("drpls", {"lam": 1e6}),
        ("mor", {}),
        ("penalized_poly", {"poly_order": 3}),
        ("std_distribution", {"half_window": 8}),
        ("adaptive_minmax", {}),
        ("poly", {"weights": np.linspace(0, 1, 300)}),
        ("interp_pts", {"baseline_points": [(400, 20), (900, 50)]}),
        ("optimize_extended_range", {"method_kwargs": {"weights": np.linspace(0.01, 1, 300)}}),
        ("custom_bc", {"regions": [(20, 90)], "sampling": 7}),
    ],
)
def test_the_baseline_is_that_of_pybaselines(method, params):
    expected = [getattr(Baseline(FALLING), method)(y, **params)[0] for y in X]
    fitted = Pybaselines(method, params, x=FALLING).fit(X)
    assert_within(fitted.estimate_baseline(X), expected, 1e-7)


WEIGHTS = np.linspace(0.01, 1, 300)


@pytest.mark.parametrize("is_missing", [False, True])
@pytest.mark.parametrize(
    ("method", "params", "cropped"),
    [
        ("arpls", {}, {}),
        ("poly", {"weights": WEIGHTS}, {"weights": WEIGHTS[20:260]}),
        ("rubberband", {"segments": [30, 150]}, {"segments": [110]}),
        (
            "custom_bc",
            {"regions": [(None, 20), (30, 90), (200, None)], "sampling": [2, 5, 9]},
            {"regions": [(0, 50), (160, 240)], "sampling": [5, 9]},
        ),
        (
            "ipsa",
            {"roi": slice(100, 130), "original_criteria": True},
            {"roi": slice(60, 90), "original_criteria": True},
        ),
    ],
)
def test_an_unusable_end_is_as_if_cropped(method, params, cropped, is_missing):
    rest, holed = slice(20, 260), X.copy()
    holed[:, :20] = holed[:, 260:] = np.nan if is_missing else 1e6
    exclude = None if is_missing else FALLING[[[0, 19], [260, 299]]]
    expected = [getattr(Baseline(FALLING[rest]), method)(y[rest], **cropped)[0] for y in X]
    fitted = Pybaselines(method, params, x=FALLING, exclude=exclude).fit(holed)
    level_beyond = np.pad(expected, [(0, 0), (20, 40)], "edge")
    assert_within(fitted.estimate_baseline(holed), level_beyond, 1e-6)


def test_a_row_too_short_for_the_settings_does_not_stop_the_others():
    holed = X[:2].copy()
    holed[0, 12:] = np.nan
    corrector = Pybaselines("custom_bc", {"method": "loess", "method_kwargs": {"total_points": 60}})
    result = corrector.fit_transform(holed)
    assert_array_equal(np.isnan(result), np.isnan(holed))
    assert_array_equal(result[1:], corrector.transform(X[1:2]))


def test_intensities_among_the_parameters_keep_the_sign_of_the_data():
    points = {"baseline_points": [(0, 90), (299, 100)]}
    fitted = Pybaselines("interp_pts", points, peaks="negative", exclude=(0, 50)).fit(100 - X)
    assert_within(fitted.estimate_baseline(100 - X[:1])[0], np.linspace(90, 100, 300), 1e-9)

    def padding(level):
        return {"max_half_window": 20, "pad_kwargs": {"mode": "constant", "constant_values": level}}

    expected = -Baseline().snip(X[0] - 100, **padding(-95))[0]
    fitted = Pybaselines("snip", padding(95), peaks="negative").fit(100 - X)
    assert_within(fitted.estimate_baseline(100 - X[:1])[0], expected, 1e-9)


@pytest.mark.parametrize(
    "grid",
    [{"params__lam": [1, 1e6]}, {"params": [{"lam": 1, "p": 0.02}, {"lam": 1e6, "p": 0.02}]}],
)
def test_a_search_tunes_it(grid):
    given = {"p": 0.02}
    search = GridSearchCV(Pybaselines("asls", given), grid, scoring=baseline_scorer, cv=2)
    best = search.fit(X, TRUTH).best_estimator_
    assert best.params == {"lam": 1e6, "p": 0.02}
    assert best.get_params()["params__lam"] == 1e6
    assert given == {"p": 0.02}
    assert_array_equal(best.transform(X), [y - Baseline().asls(y, 1e6, 0.02)[0] for y in X])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["als"], "arpls, asls.*'als'"),
        (["collab_pls"], "one of"),
        (["asls", {"lamda": 1}], "lam, p"),
    ],
)
def test_a_wrong_name_lists_the_right_ones(arguments, message):
    with pytest.raises(ValueError, match=message):
        Pybaselines(*arguments).fit(X)


def test_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pybaselines", None)
    with pytest.raises(ImportError, match=r"\[pybaselines\]"):
        Pybaselines("mor").fit(X)
