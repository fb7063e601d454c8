"""Who is calling."""

import inspect
import warnings
from itertools import takewhile


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn, pointing at the user's line however deep in a pipeline this is."""
    inside = takewhile(lambda name: name.startswith(("skbaseline.", "sklearn.")), _modules())
    warnings.warn(message, category, stacklevel=len(list(inside)))


def is_drawing_diagram() -> bool:
    """Whether scikit-learn is making the HTML that a notebook shows for an estimator."""
    return any(name.startswith("sklearn.") and "html" in name for name in _modules())


def _modules() -> list[str]:
    """The module of each frame on the stack, from this one outwards."""
    frame, names = inspect.currentframe(), []
    while frame:
        names.append(frame.f_globals.get("__name__", ""))
        frame = frame.f_back
    return names
