"""Fixtures for the tests and the doctests."""

import os
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

plt.switch_backend("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def data_dir():
    """The folder of measured spectra, which are not part of the project."""
    if not (folder := os.environ.get("SKBASELINE_DATA")):
        pytest.skip("SKBASELINE_DATA does not name a folder of measured spectra")
    return Path(folder)
