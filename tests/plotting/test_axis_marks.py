from functools import partial

import numpy as np
import pandas as pd
import pytest

from skbaseline import ArPLS, SharedBaseline
from skbaseline.plotting import BaselineDisplay, SliderDisplay, SweepDisplay
from tests.spectra import assert_within, make_spectra

sweep = partial(SweepDisplay.from_estimator, param_name="lam", param_range=[1e5])


@pytest.mark.parametrize(
    "show", [BaselineDisplay.from_estimator, SliderDisplay.from_estimator, sweep]
)
def test_the_axis_is_labelled_and_ranges_are_shaded(show):
    X, _ = make_spectra()
    ranges = {"exclude": (450, 420), "anchor": [(0, 410), (690, 695)]}
    fitted = ArPLS(lam=1e5, x=np.arange(400, 700), **ranges).fit(X)
    panels = np.ravel(show(fitted, X).ax_)
    assert panels[-1].get_xlabel() == "Axis (x)"
    to_data = panels[0].transData.inverted()
    spans = [sorted(to_data.transform(span.get_extents())[:, 0]) for span in panels[0].patches]
    assert_within(spans, [(420, 450), (400, 410), (690, 695)], 1e-6)
    assert {"exclude", "anchor"} <= {text.get_text() for text in panels[0].get_legend().texts}


def test_a_sweep_of_a_shared_baseline_keeps_the_weights_of_all_rows():
    X, _ = make_spectra()
    fitted = SharedBaseline(lam=1e5).fit(X)
    assert_within(sweep(fitted, X).baselines, fitted.estimate_baseline(X[:1]), 1e-9)


@pytest.mark.parametrize(
    "show", [BaselineDisplay.from_estimator, SliderDisplay.from_estimator, sweep]
)
def test_the_axis_takes_its_name_from_the_frame(show):
    X = pd.DataFrame(make_spectra()[0], columns=np.arange(400.0, 700))
    X.attrs["axis_name"] = "Wavelength (nm)"
    panels = np.ravel(show(ArPLS(lam=1e5, x="columns").fit(X), X).ax_)
    assert panels[-1].get_xlabel() == "Wavelength (nm)"


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    "show", [BaselineDisplay.from_estimator, SliderDisplay.from_estimator, sweep]
)
def test_the_direction_and_the_quantity_are_those_of_the_frame(show, step):
    X = pd.DataFrame(make_spectra()[0], columns=np.arange(400.0, 700)[::step])
    X.attrs["quantity"] = "Absorbance"
    fitted = ArPLS(lam=1e5, x="columns", exclude=(420, 450)).fit(X)
    again = show(fitted, X, ax=show(fitted, X).ax_)
    for panel in np.ravel(again.ax_):
        assert (panel.xaxis_inverted(), panel.get_ylabel()) == (step < 0, "Absorbance")
