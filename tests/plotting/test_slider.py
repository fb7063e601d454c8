import gc

import matplotlib.pyplot as plt
import pytest
from matplotlib.backend_bases import MouseEvent
from numpy.testing import assert_allclose

from skbaseline import ATEB, ArPLS, AsLS
from skbaseline.plotting import SliderDisplay


def test_a_click_moves_the_baseline_even_when_the_display_is_not_kept(data, fitted):
    figure, ax = plt.subplots()
    SliderDisplay.from_estimator(fitted, data.X, param_range=[1e3, 1e4, 1e7], row=1, ax=ax)
    gc.collect()
    assert_allclose(ax.lines[1].get_ydata(), fitted.estimate_baseline(data.X)[1])
    figure.canvas.draw()
    right_end = figure.axes[1].transAxes.transform((0.95, 0.5))
    click = MouseEvent("button_press_event", figure.canvas, *right_end, button=1)
    figure.canvas.callbacks.process(click.name, click)
    assert_allclose(
        ax.lines[1].get_ydata(), ArPLS(lam=1e7).fit(data.X).estimate_baseline(data.X)[1]
    )
    assert fitted.lam == 1e4


@pytest.mark.parametrize(("corrector", "name"), [(ArPLS(), "lam"), (ATEB(), "alpha")])
def test_the_default_stops_surround_the_fitted_value(data, corrector, name):
    display = SliderDisplay.from_estimator(corrector.fit(data.X), data.X)
    start = getattr(display.estimator_, name)
    assert start == pytest.approx(getattr(corrector, f"{name}_"))
    display.slider_.set_val(display.slider_.valmin)
    lowest = getattr(display.estimator_, name)
    display.slider_.set_val(display.slider_.valmax)
    assert 0 < lowest < start < getattr(display.estimator_, name)


def test_any_numeric_parameter_can_move(data):
    asls = AsLS(lam=1e4, p=0.02).fit(data.X)
    display = SliderDisplay.from_estimator(
        asls, data.X, param_name="p", param_range=[1e-3, 0.01, 0.1]
    )
    assert (display.estimator_.p, display.slider_.valtext.get_text()) == (0.01, "0.01")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"param_name": "alpha"}, "ArPLS has no parameter 'alpha'"),
        ({"param_name": "tol"}, "param_range must list"),
        ({"param_range": [1e3]}, "two or more numbers"),
        ({"param_range": [1e3, "auto"]}, "two or more numbers"),
    ],
)
def test_bad_input_names_its_cause(data, fitted, arguments, message):
    with pytest.raises(ValueError, match=message):
        SliderDisplay.from_estimator(fitted, data.X, **arguments)
