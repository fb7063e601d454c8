"""The command's options."""

import argparse
import re
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any, NoReturn

from ._messages import flag, report_error
from ._methods import own_parameters, takes_several
from ._values import parse_files, parse_value

_COMMON_PARAMETERS = {
    "peak_width": "width at half height of the widest real peak, in axis units; or each (auto)",
    "steady": "false to judge each spectrum alone, and not with the others (auto)",
    "lam": "stiffness of the Whittaker methods (default: auto)",
    "p": "weight of the points above the baseline (asls, psalsa)",
    "k": "height at which a peak loses its weight (psalsa)",
    "alpha": "stiffness of ateb",
    "half_window": "half the width of the widest peak, in points (mpls)",
    "poly_order": "degree of the polynomial (modpoly, imodpoly)",
}
_DEFAULT_METHODS = {"plot": "auto", "correct": "arpls", "measure": "auto"}
_OVERWRITE = "also replace files that skbaseline did not write"
_NEGATIVE = re.compile(r"-(\.?\d|inf)")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        report_error(f"{message} (see {self.prog} --help)")
        self.exit(2)


class _StoreParameter(argparse.Action):
    """Collect the options that go to the method in `parameters`."""

    def __call__(self, parser: Any, options: Any, value: Any, option: str | None = None) -> None:
        options.parameters = options.parameters | {self.dest: value}


class _AddParameter(_StoreParameter):
    """The same for an option that may be repeated."""

    def __call__(self, parser: Any, options: Any, value: Any, option: str | None = None) -> None:
        if self.dest in options.parameters:
            value = _as_list(options.parameters[self.dest]) + _as_list(value)
        super().__call__(parser, options, value)


def parse_arguments(argv: Sequence[str]) -> argparse.Namespace:
    argv = _attach_negative_values(argv)
    parser = _Parser(prog="skbaseline", description="Remove the baselines from spectra.")
    parser.add_argument("--version", action="version", version=version("skbaseline"))
    commands = parser.add_subparsers(dest="command", required=True)
    plot = commands.add_parser(
        "plot",
        help="look at spectra and their baselines",
        description="Show some spectra with their baselines, above the corrected spectra.",
        allow_abbrev=False,
    )
    plot.add_argument(
        "-o", "--output", type=Path, metavar="FILE.png", help="save the plot, and open no window"
    )
    correct = commands.add_parser(
        "correct",
        help="correct files of spectra",
        description="Remove the baseline from each spectrum in the files, and write CSV.",
        allow_abbrev=False,
    )
    _add_outputs(correct)
    measure = commands.add_parser(
        "measure",
        help="tabulate areas and peaks",
        description="Correct the spectra, and give the area and the tallest peak in each range.",
        allow_abbrev=False,
    )
    _add_measurements(measure)
    commands.add_parser("methods", help="list the methods and their options")
    commands.add_parser(
        "compile",
        help="compile ahead of time, for a container or a shared server",
        description="Fill the cache of compiled code, so that no later run waits for it.",
    ).add_argument(
        "methods", nargs="*", type=str.lower, metavar="METHOD", help="only these (default: all)"
    )
    for name, command in (("plot", plot), ("correct", correct), ("measure", measure)):
        _add_inputs(command)
        _add_method(command, _DEFAULT_METHODS[name])
        _add_reader(command)
        _add_other_parameters(command, argv)
    options = parser.parse_args(argv, argparse.Namespace(typed=argv))
    if options.command in _DEFAULT_METHODS:
        if "blank" in options.parameters:
            _use_blanks(options, commands.choices[options.command])
        options.names_method = options.method is not None
        if not options.names_method:
            options.method = _DEFAULT_METHODS[options.command]
        for name in own_parameters(options.method):
            is_list = isinstance(options.parameters.get(name), list)
            if is_list and not takes_several(options.method, name):
                commands.choices[options.command].error(
                    f"{flag(name)} has a comma; write one number, like 0.01 or 1e6"
                )
    return options


def _as_list(value: object) -> list:
    return value if isinstance(value, list) else [value]


def _use_blanks(options: argparse.Namespace, parser: argparse.ArgumentParser) -> None:
    if options.method not in (None, "auto", "blank"):
        parser.error(f"--blank cannot be used with --method {options.method}; leave --method out")
    options.method = "blank"


def _add_inputs(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="text, a workbook or an instrument's file; a folder of them; or - for standard input",
    )
    add("--jobs", type=int, metavar="N", help="threads; -1 for one on each core (default: 1)")


def _add_outputs(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help="one CSV file, a folder (such as out/) for a CSV file for each input, or - for "
        "standard output",
    )
    add(
        "--output-layout",
        choices=["rows", "columns"],
        default="rows",
        help="write each spectrum as a line, or as a column beside the axis (default: rows)",
    )
    add("--overwrite", action="store_true", help=_OVERWRITE)
    add("--baseline", metavar="OUT", help="also write the fitted baselines, as for -o")
    add("--plot", type=Path, metavar="FILE.png", help="plot some spectra, before and after")


def _add_measurements(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--range",
        dest="ranges",
        required=True,
        action="append",
        type=_ends,
        metavar="LOW:HIGH",
        help="a range of the axis to measure; may be repeated",
    )
    add("--chord", action="store_true", help="measure above the line between the range's ends")
    add("-o", "--output", metavar="FILE.csv", help="save the table, instead of printing it")
    add("--overwrite", action="store_true", help=_OVERWRITE)
    add("--image", type=Path, metavar="FILE.png", help="draw the areas as a map or a curve")


def _add_method(parser: argparse.ArgumentParser, default: str) -> None:
    parser.set_defaults(parameters={})
    add = parser.add_argument_group(
        "method",
        'Any option that "skbaseline methods" lists for the method is accepted too. '
        "Write a list as 100,350, and give a spectrum as the name of its file.",
    ).add_argument
    add("--method", type=str.lower, metavar="NAME", help=f"(default: {default})")
    for name, text in _COMMON_PARAMETERS.items():
        add(flag(name), action=_StoreParameter, type=parse_value, metavar="VALUE", help=text)
    for name, text in {
        "--exclude": "a range of the axis that must not influence the baseline",
        "--anchor": "a range of the axis that is pure baseline",
    }.items():
        add(name, action="append", type=_range, metavar="LOW:HIGH", help=f"{text}; may be repeated")
    add(
        "--peaks",
        choices=["positive", "negative"],
        help="negative for transmittance and other dips",
    )
    add(
        "--blank",
        action=_AddParameter,
        type=parse_files,
        metavar="FILE",
        help="a measured blank, to subtract as far as each spectrum holds it; may be repeated",
    )
    add("--despike", action="store_true", help="first replace cosmic rays")
    add("--divide", action="store_true", help="divide by the baseline, instead of subtracting it")


def _add_reader(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading", "Needed only where a file is ambiguous."
    ).add_argument
    add(
        "--layout",
        choices=["auto", "rows", "columns", "long"],
        default="auto",
        help="whether a spectrum is a line, a column or a run of lines",
    )
    add("--x-column", metavar="NAME", help="the axis, by name or by position from 0")
    add(
        "--y-column",
        action="append",
        metavar="NAME",
        help="an intensity, or columns FIRST:LAST; may be repeated",
    )
    add("--no-axis", dest="has_axis", action="store_false", help="number the points from 0")
    add(
        "--x-range",
        type=_ends,
        metavar="FIRST:LAST",
        help="the first and last position, for a file that holds only intensities",
    )
    add("--sheet", metavar="NAME", help="the sheet of a workbook, by name or by position from 0")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    add("--encoding", metavar="NAME", help="a code page, such as cp1251")
    add("--lines", type=_line_range, metavar="FIRST:LAST", help="the lines that hold the table")


def _add_other_parameters(parser: argparse.ArgumentParser, argv: list[str]) -> None:
    """Accept any other option, so that a new method needs no change here.

    Its name is checked once the method is loaded.
    """
    for argument in argv:
        if match := re.match(r"--[a-z][-\w]*", argument):
            with suppress(argparse.ArgumentError):  # the option is already defined
                parser.add_argument(
                    match[0], action=_StoreParameter, type=parse_value, help=argparse.SUPPRESS
                )


def _attach_negative_values(argv: Sequence[str]) -> list[str]:
    """Join "--exclude -5:5" into one argument, or argparse would take the range for an option."""
    joined: list[str] = []
    for argument in argv:
        if joined and re.fullmatch(r"--[-\w]+", joined[-1]) and _NEGATIVE.match(argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined


def _range(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(":") if ":" in text else [text, text])
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a range such as 2300:2400") from None
    return low, high


def _ends(text: str) -> tuple[float, float]:
    if ":" not in text:
        raise argparse.ArgumentTypeError(f"{text!r} is not two positions such as 10:80")
    return _range(text)


def _line_range(text: str) -> tuple[int, int | None]:
    if match := re.fullmatch(r"([1-9]\d*)?:([1-9]\d*)?", text):
        return int(match[1] or 1), int(match[2]) if match[2] else None
    raise argparse.ArgumentTypeError(f"{text!r} is not a range of lines such as 20:500 or 20:")
