"""Which container `set_output` asks for, and names that scikit-learn's diagram can show."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from sklearn.base import TransformerMixin


def example_output(estimator: object) -> Any:
    """A tiny array or frame, of the kind that scikit-learn would have this estimator return.

    Works around scikit-learn, which has no public way to read what `set_output` was given. Its own
    wrapper is no use to us, since it replaces numeric column labels by x0, x1 and so on.
    """
    probe = _Probe()
    probe.__dict__ = vars(estimator)
    return _Probe.transform(probe, np.zeros((1, 1)))


class _Probe(TransformerMixin):
    def transform(self, X: np.ndarray) -> Any:
        return X

    def get_feature_names_out(self) -> list[str]:
        return ["any"]


class NumericNames(np.ndarray):
    """Feature names that are numbers.

    Works around scikit-learn's HTML diagram, which calls `replace` on each name as if it were text.
    """

    def __iter__(self) -> Iterator[Any]:
        plain = np.asarray(self)
        is_numeric = plain.ndim == 1 and plain.dtype.kind in "iuf"
        return map(_with_replace(plain.dtype.name), plain) if is_numeric else iter(plain)

    def __array_wrap__(self, array: Any, *_: Any) -> Any:
        return np.asarray(array)[()]

    def __reduce_ex__(self, protocol: Any) -> Any:
        return np.asarray(self).__reduce_ex__(protocol)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


@cache
def _with_replace(dtype: str) -> type:
    members = {"replace": lambda self, *how: str(self).replace(*how)}
    return type(dtype, (np.dtype(dtype).type,), members)
