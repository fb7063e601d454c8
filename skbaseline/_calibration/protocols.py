"""What the package needs of objects that may come from any library."""

from collections.abc import Iterable
from typing import Any, Protocol


class Transformer(Protocol):
    """A scikit-learn transformer, or a pipeline of them."""

    def fit(self, X: Any, y: Any = None, /) -> "Transformer": ...

    def transform(self, X: Any, /) -> Any: ...


class Splitter(Protocol):
    """A scikit-learn cross-validator, such as `KFold`."""

    def split(self, X: Any, y: Any, groups: Any, /) -> Iterable[tuple[Any, Any]]: ...
