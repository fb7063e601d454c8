import numpy as np
import pandas as pd
import pytest

from skbaseline import ArPLS

X = np.random.default_rng(0).normal(size=(2, 5))


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"x": [1, 2, 3]}, r"5 columns.*\(3,\)"),
        ({"x": [2, 2, 2, 2, 2]}, "2 for every point"),
        ({"x": [1, 2, np.nan, 4, 5]}, "nan at position 2"),
        ({"x": "columns"}, "needs a DataFrame"),
        ({"exclude": (400, 500)}, r"\(400, 500\).*from 0 to 4"),
        ({"anchor": [(0, 1), (-3, -2)]}, r"anchor range \(-3, -2\)"),
        ({"exclude": (0, 4)}, "leaves no point"),
        ({"exclude": (1, 2, 3)}, "pair"),
    ],
)
def test_bad_axes_and_ranges_are_explained(parameters, message):
    with pytest.raises(ValueError, match=message):
        ArPLS(**parameters).fit(X)


def test_a_range_includes_its_ends_despite_rounding():
    fitted = ArPLS(x=0.1 * np.arange(5), exclude=(0.3, 0.2)).fit(X)
    assert fitted.excluded_.tolist() == [False, False, True, True, False]


def test_a_column_that_is_not_a_position_is_named():
    with pytest.raises(ValueError, match="column 4 is labelled 'glucose'"):
        ArPLS(x="columns").fit(pd.DataFrame(X, columns=["1", "2", "3", "4", "glucose"]))


def test_a_frame_on_another_axis_is_refused():
    fitted = ArPLS(x="columns").fit(pd.DataFrame(X, columns=[1.0, 2, 3, 4, 5]))
    with pytest.raises(ValueError, match=r"Column 4 of X is at 5\.5, but was at 5"):
        fitted.transform(pd.DataFrame(X, columns=[1.0, 2, 3, 4, 5.5]))
