"""Checks and adjusts each subclass as it is defined.

Works around the released hooks, which a subclass may write where they cannot take effect.
"""

from typing import Any

from ..running.hooks import RESERVED, is_built_in
from ..running.protocols import is_corrector
from .released_hooks import CURVE_HOOKS, PLAIN_HOOKS

_HOOKS_ON_THE_GRID = {*CURVE_HOOKS, "_learn", "_learn_from_grid", "_scales"}


def prepare_subclass(cls: Any) -> None:
    """Refuse the hooks that could have no effect, or would overwrite what `fit` sets."""
    for name in cls._candidates:
        if f"{name}_" in RESERVED:
            raise TypeError(f'{cls.__name__} needs another name for "{name}": fit sets {name}_.')
    for name in [] if is_corrector(cls) else [*PLAIN_HOOKS, "_scales", "_baselines_with_band"]:
        if hasattr(cls, name):
            raise TypeError(f"{cls.__name__} is no BaselineCorrector, so {name} has no effect.")
    # A built-in method may work on a negated axis, but a hook from a user expects the real one.
    added = {name for c in cls.__mro__ if not is_built_in(c) for name in vars(c)}
    if added & _HOOKS_ON_THE_GRID and "_mirrors_axis" not in added:
        cls._mirrors_axis = False
