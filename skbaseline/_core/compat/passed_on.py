"""The parameters that a subclass hands to its parent as `**shared`.

Works around scikit-learn, whose `get_params` reads only the names in the signature of `__init__`,
so that `clone` would drop the others. An `__init__` may also fix some of its parent's keywords
itself. No signature shows that, so each keyword is tried once for each class.
"""

import inspect
from collections.abc import Iterator
from threading import RLock
from typing import Any
from weakref import WeakKeyDictionary

_passed_on: WeakKeyDictionary[type, list[str]] = WeakKeyDictionary()
_finding = RLock()


def with_passed_on(estimator: object, named: dict[str, Any]) -> dict[str, Any]:
    """Add to the `named` parameters those that `__init__` hands to its parents as `**shared`."""
    cls = type(estimator)
    with _finding:
        if cls not in _passed_on:
            # Set twice, since an `__init__` that is tried out may itself ask for the parameters.
            _passed_on[cls] = [name for name in _offered(cls) if name not in named]
            _passed_on[cls] = [name for name in _passed_on[cls] if _takes(estimator, named, name)]
        names = [name for name in _passed_on[cls] if hasattr(estimator, name)]
    return named | {name: getattr(estimator, name) for name in names}


def _offered(cls: type) -> Iterator[str]:
    for parent in cls.__mro__[:-1]:
        if "__init__" in vars(parent):
            signature = inspect.getfullargspec(vars(parent)["__init__"])
            yield from signature.args[1:] + signature.kwonlyargs
            if not signature.varkw:
                return


def _takes(estimator: object, named: dict[str, Any], name: str) -> bool:
    own = {key: value for key, value in named.items() if "__" not in key}
    try:
        type(estimator)(**own, **{name: getattr(estimator, name, None)})
    except TypeError:  # A keyword that `__init__` fixes itself cannot be given again.
        return False
    return True
