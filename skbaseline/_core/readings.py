"""What the core must know of the `peak_width` of an `AutoBaseline`. For others, all is False."""

from numbers import Real


def chooses_width(estimator: object) -> bool:
    """Whether `fit` chooses the width, for which it needs a sample of all the rows."""
    return _is_auto(estimator) and _width(estimator) is getattr(estimator, "network", None) is None


def chose_wide(estimator: object) -> bool:
    """Whether the width in use is the wide one that `fit` chose."""
    return _is_auto(estimator) and _width(estimator) is None and vars(estimator)["kept_"].any()


def width_is_given(estimator: object) -> bool:
    return _is_auto(estimator) and isinstance(_width(estimator), Real)


def _is_auto(estimator: object) -> bool:
    return hasattr(estimator, "network_") and hasattr(estimator, "kept_")


def _width(estimator: object) -> object:
    return getattr(estimator, "peak_width", None)
