import matplotlib.pyplot as plt
import pytest

from skbaseline import ArPLS
from skbaseline.datasets import make_arpls_spectra


@pytest.fixture(autouse=True)
def _render_and_close_figures():
    """Many faults show only when a figure is rendered."""
    plt.close("all")
    plt.switch_backend("agg")
    yield
    for number in plt.get_fignums():
        plt.figure(number).draw_without_rendering()
    plt.close("all")


@pytest.fixture
def data():
    return make_arpls_spectra(3, n_features=200, random_state=0)


@pytest.fixture
def fitted(data):
    return ArPLS(lam=1e4, x=data.x).fit(data.X)
