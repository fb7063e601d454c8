"""Checks of spectra and parameters, with messages that name the cause."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np


def is_auto(value: object) -> bool:
    return isinstance(value, str) and value == "auto"


def check_number(
    name: str,
    value: Any,
    low: float,
    high: float = math.inf,
    *,
    ends: str = "()",
    integer: bool = False,
    auto: bool = False,
) -> None:
    """Require a number between `low` and `high`; `ends` holds the interval's brackets."""
    if auto and is_auto(value):
        return
    # The built-in types come first, since a check against an abstract one is slow.
    kinds: Any = (int, Integral) if integer else (float, int, Real)
    if isinstance(value, kinds) and not isinstance(value, bool):
        above = value >= low if ends[0] == "[" else value > low
        below = value <= high if ends[1] == "]" else value < high
        if above and below:
            return
    allowed = f"{'an integer' if integer else 'a number'} in {ends[0]}{low:g}, {high:g}{ends[1]}"
    if auto:
        allowed = f'"auto" or {allowed}'
    raise ValueError(f"{name} must be {allowed}; got {value!r}.")


def check_count(name: str, value: Any, low: int = 1, *, auto: bool = False) -> None:
    check_number(name, value, low, ends="[)", integer=True, auto=auto)


def check_stopping(max_iter: Any, tol: Any) -> None:
    check_count("max_iter", max_iter)
    check_number("tol", tol, 0, ends="[)")


def check_option(name: str, value: Any, options: Sequence[Any]) -> None:
    plain = value.item() if isinstance(value, np.generic) else value
    if not any(type(plain) is type(option) and plain == option for option in options):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}; got {value!r}.")


def check_jobs(n_jobs: Any) -> None:
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs must be None or an integer other than 0; got {n_jobs!r}.")


def reject_infinity(rows: np.ndarray, first_row: int) -> None:
    if rows.dtype.kind == "f" and (infinite := np.isinf(rows)).any():
        row, column = np.argwhere(infinite)[0]
        raise ValueError(
            f"X holds infinity ({rows[row, column]}) at row {first_row + row}, column {column}. "
            "Intensities must be finite, or NaN where missing."
        )
