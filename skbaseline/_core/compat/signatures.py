"""Signatures that `help` can show.

Works around NumPy, whose `ArrayLike` prints as a page of private type names.
"""

import inspect
from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin

from numpy.typing import ArrayLike

Documented = TypeVar("Documented")

_ARRAY_LIKE = set(get_args(ArrayLike))


class _Name(str):
    """Is shown without quotes."""

    __repr__ = str.__str__


def readable(target: Documented) -> Documented:
    """Shorten the signature of a function, or of a class's methods. The annotations stay."""
    functions: list[Any] = [target]
    if isinstance(target, type):
        own = [cls for cls in target.__mro__ if cls.__module__.startswith("skbaseline.")]
        functions = [getattr(f, "__func__", f) for cls in own for f in vars(cls).values()]
    for function in functions:
        if inspect.isfunction(function) and not hasattr(function, "__signature__"):
            _shorten(function)
    return target


def _shorten(function: Any) -> None:
    if any(map(_holds_array_like, function.__annotations__.values())):
        signature = inspect.signature(function)
        function.__signature__ = signature.replace(
            parameters=[
                p.replace(annotation=_short(p.annotation)) for p in signature.parameters.values()
            ],
            return_annotation=_short(signature.return_annotation),
        )


def _holds_array_like(annotation: Any) -> bool:
    is_union = get_origin(annotation) in (Union, UnionType)
    return is_union and bool(_ARRAY_LIKE) and _ARRAY_LIKE.issubset(get_args(annotation))


def _short(annotation: Any) -> Any:
    if not _holds_array_like(annotation):
        return annotation
    others = [kind for kind in get_args(annotation) if kind not in _ARRAY_LIKE]
    names = ["None" if kind is NoneType else inspect.formatannotation(kind) for kind in others]
    return _Name(" | ".join(["ArrayLike", *names]))
