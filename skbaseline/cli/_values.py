"""Parameter values, as they are typed on the command line."""

import os
from contextlib import suppress
from numbers import Integral, Real

import numpy as np

_WORDS = {"true": True, "false": False, "none": None}


def parse_value(text: str) -> object:
    """Return a number, a word, or a list of these. "100," is a list of one."""
    if "," in text and not os.path.isfile(text):
        return [parse_value(item.strip()) for item in text.removesuffix(",").split(",")]
    for convert in (int, float):
        with suppress(ValueError):
            return convert(text)
    return _WORDS.get(text.lower(), text)


def parse_files(text: str) -> object:
    """Like `parse_value`, where a file is meant even if its name is "1.0" or has a comma."""
    names = text.removesuffix(",").split(",")
    if not os.path.isfile(text) and all(map(os.path.isfile, names)):
        return names
    value = parse_value(text)
    has_words = isinstance(value, list) and any(isinstance(item, str) for item in value)
    return text if has_words or os.path.isfile(text) else value


def format_value(value: object) -> str:
    """Return the shortest text from which `parse_value` gives an equal value."""
    if isinstance(value, list | tuple):
        return ",".join(map(format_value, value)) + "," * (len(value) == 1)
    if isinstance(value, Integral) or not isinstance(value, Real):
        return str(value)
    number = float(value)
    if number == 0 or 1e-3 <= abs(number) < 1e4:
        return np.format_float_positional(number, trim="-")
    return np.format_float_scientific(number, trim="-", exp_digits=1).replace("+", "")
