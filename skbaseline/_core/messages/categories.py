"""The package's own kind of warning."""


class UncertainBaselineWarning(UserWarning):
    """A baseline may have erased a band, or a number was taken where the baseline is a guess."""

    __module__ = "skbaseline"
