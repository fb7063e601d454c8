"""Pickles name a public class through `skbaseline._public_class`, and not by its private module.

Works around pickle, which stores a class under its `__module__`. Changing that attribute would hide
the source from `inspect` and doctest, and a class can be pickled otherwise only by its metaclass.
"""

import copyreg
from abc import ABCMeta
from typing import Any

PUBLIC_CLASSES: dict[str, type] = {}


class PickledByName(ABCMeta):
    """The metaclass of our estimators. It exists only so that `copyreg` can tell them apart."""


def _public_class(name: str) -> type:
    """Pickles call this as `skbaseline._public_class`, so that address must stay."""
    if name not in PUBLIC_CLASSES:
        raise AttributeError(f"This release of skbaseline has no class {name}; upgrade it.")
    return PUBLIC_CLASSES[name]


def _reduce_class(cls: type) -> Any:
    if PUBLIC_CLASSES.get(cls.__name__) is cls:
        return _public_class, (cls.__name__,)
    return cls.__qualname__


_public_class.__module__ = "skbaseline"
copyreg.pickle(PickledByName, _reduce_class)
