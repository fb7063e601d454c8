"""What the files of this folder read on an `AutoBaseline`."""

from typing import Any, Protocol

import numpy as np

from ..._core.running.protocols import Corrector


class Fitted(Corrector, Protocol):
    peak_width: float | str | None
    peak_width_: float | str
    kept_: np.ndarray
    network_: str
    _has_error_band: Any
    own_weights_: dict[str, np.ndarray] | None
    # Plain arrays, for the sake of pickles: the sampled "rows", their "risks", and the fields of
    # the "set" model. Each is absent if `fit` learned no such thing.
    _skbaseline_learned: dict[str, Any]
