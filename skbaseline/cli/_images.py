"""Saving a figure as the user names it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._core.messages.extras import import_extra
from ..io._write import open_atomically
from ._messages import reporting_warnings
from ._paths import require_folder_of

STYLE = {"text.parse_math": False}  # A dollar sign in a name must not start a formula.


def check_image(path: Path) -> None:
    """Fail before the work is done, if the figure could not be saved."""
    formats = import_for_plots(
        "matplotlib.backend_bases"
    ).FigureCanvasBase.get_supported_filetypes()
    # Matplotlib can write .raw, but a file of that name is far more likely a measurement.
    if path.suffix[1:].lower() not in formats.keys() - {"raw"}:
        raise ValueError(f"{path}: name the plot with a suffix such as .png, .svg or .pdf")
    require_folder_of(path)


def save_image(draw: Callable[[Any], Any], path: Path) -> None:
    """`draw` gets the class of a figure, and returns one."""
    with (
        reporting_warnings(str(path)),
        import_for_plots("matplotlib").rc_context(STYLE),
        open_atomically(path) as stream,
    ):
        # A figure made without pyplot needs no display.
        figure = draw(import_for_plots("matplotlib.figure").Figure)
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=150)


def import_for_plots(module: str) -> Any:
    return import_extra(module, extra="plot", purpose="Plotting")
