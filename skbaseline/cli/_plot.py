"""The --plot option."""

from pathlib import Path

import numpy as np
import pandas as pd

from .._base import BaselineCorrector
from .._extras import import_extra
from ..io._atomic import open_atomically
from ..plotting import BaselineDisplay
from ._paths import require_folder_of


def check_plot(path: Path) -> None:
    """Fail before the work is done, if the plot could not be saved."""
    backends = import_extra("matplotlib.backend_bases", extra="plot", purpose="--plot")
    if path.suffix[1:].lower() not in backends.FigureCanvasBase.get_supported_filetypes():
        raise ValueError(f"{path}: name the plot with a suffix such as .png, .svg or .pdf")
    require_folder_of(path)


def save_plot(
    estimator: BaselineCorrector, spectra: pd.DataFrame, source: Path, path: Path
) -> None:
    """Plot the first spectrum that has any values."""
    # A figure made without pyplot needs no display.
    figures = import_extra("matplotlib.figure", extra="plot", purpose="--plot")
    figure = figures.Figure(figsize=(8, 4.5), layout="constrained")
    values = spectra.to_numpy()
    row = int(np.argmax(~np.isnan(values).all(axis=1)))
    BaselineDisplay.from_estimator(estimator, values[[row]], ax=figure.subplots())
    label = f", spectrum {row + 1} of {len(values)}" if len(values) > 1 else ""
    figure.suptitle(source.name + label, parse_math=False)
    with open_atomically(path) as stream:
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=150)
