import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The folder of measured spectra, which are not part of the project."""
    if not (folder := os.environ.get("SKBASELINE_DATA")):
        pytest.skip("SKBASELINE_DATA does not name a folder of measured spectra")
    return Path(folder)
