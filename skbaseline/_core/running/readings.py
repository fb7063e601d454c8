"""What the core must know of the `peak_width` of an `AutoBaseline`. For others, all is False."""

from numbers import Real

from .protocols import uses_network


def chooses_width(estimator: object) -> bool:
    """Whether `fit` chooses the width, for which it needs a sample of all the rows."""
    return uses_network(estimator) and estimator.peak_width is None and estimator.network is None


def chose_wide(estimator: object) -> bool:
    """Whether the width in use is the wide one that `fit` chose."""
    return uses_network(estimator) and estimator.peak_width is None and bool(estimator.kept_.any())


def width_is_given(estimator: object) -> bool:
    return uses_network(estimator) and isinstance(estimator.peak_width, Real)
