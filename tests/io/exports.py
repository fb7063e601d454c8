"""Random exports whose right reading is known, and a user who follows the reader's advice."""

import re
from dataclasses import dataclass, field

import numpy as np

from skbaseline.io import read_spectra

HEADERS = [
    [],
    [],
    [["Run 12"], []],
    [["Laser", 785], ["Gain", 1.5], ["Operator", "A. B."], []],
    [["# made by a script"], ["#"]],
    [["Settings"], [15], [-1], ["Data"]],
]
FOOTERS = [[], [], [["END"]], [[], ["[Details]"], ["Laser", 785]]]


@dataclass
class Export:
    rows: list
    tables: list  # (axis, spectra) of each part that may be chosen
    answers: dict = field(default_factory=dict)  # what its owner would say, if asked
    text: str = ""


def measure(rng, n_spectra, n_points):
    """Return an axis, and spectra that are flat, sloping, smooth or noisy."""
    t = np.linspace(0, 1, n_points)
    axis = [400 + 2.5 * np.arange(n_points), 1800 - 900 * t - 90 * t**2, 0.05 + 12 * t][
        rng.integers(3)
    ]
    peak = np.exp(-(((t - rng.uniform(0.2, 0.8)) / 0.08) ** 2))
    scale, offset = rng.uniform(0.5, 1.5, (2, n_spectra, 1))
    shape = offset + scale * (peak + rng.choice([0, 1, -8]) * (t - 1))
    spectra = rng.choice([1, 700]) * (shape + rng.normal(0, rng.choice([0.002, 0.05]), shape.shape))
    return axis.round(4), spectra.round(5)


def names(spectra):
    return [f"s{chr(97 + i % 26)}{i // 26 or ''}" for i in range(len(spectra))]


def in_columns(rng, x, X):
    heading = [[], [["Wavelength", *names(X)]], [["", *range(len(X))]] * (len(X) > 1)]
    rows = [*heading[rng.integers(3)], *np.c_[x, X.T].tolist()]
    return Export(rows, [(x, X)], {"layout": "columns", "x_column": 0})


def after_a_counter(rng, x, X):
    heading = [[], [["", "Wavelength (nm)", *range(len(X))]], [["Pixel", "Shift", *names(X)]]]
    rows = [*heading[rng.integers(3)], *np.c_[np.arange(len(x)), x, X.T].tolist()]
    y_column = list(range(2, 2 + len(X)))
    return Export(rows, [(x, X)], {"layout": "columns", "x_column": 1, "y_column": y_column})


def axis_last(rng, x, X):
    rows = np.c_[1 + np.arange(len(x)), X[0], 400 * x, x].tolist()
    return Export(rows, [(x, X[:1])], {"layout": "columns", "x_column": 3, "y_column": 1})


def with_remarks(rng, x, X):
    rows = np.c_[x, X[0], 3 * x, 1 + np.arange(len(x)) % 7].tolist()
    rows[rng.integers(len(x))][3] = "Waste"
    rows = [["ml", "mAU", "ml", "Fraction"], *rows]
    return Export(rows, [(x, X[:1])], {"x_column": 0, "y_column": 1})


def in_rows(rng, x, X):
    labels = [names(X), range(len(X)), 5.5 * np.arange(len(X))][rng.integers(3)]
    corner = rng.choice(["", "sample", "time"])
    rows = [[corner, *x], *([label, *row] for label, row in zip(labels, X, strict=True))]
    return Export(rows, [(x, X)], {"layout": "rows"})


def under_types_and_roles(rng, x, X):
    rows = [[*x, "map_x"], ["continuous"] * (len(x) + 1), [*[""] * len(x), "meta"]]
    return Export([*rows, *np.c_[X, np.arange(len(X))].tolist()], [(x, X)], {"layout": "rows"})


def side_by_side(rng, x, X):
    first, second = [("abs_{}", "ref_{}"), ("{}", "{}"), ("{}", "dark{}")][rng.integers(3)]
    heading = ["id", *map(first.format, x), *map(second.format, x)]
    rows = [heading, *([n, *a, *b] for n, a, b in zip(names(X), X, X[:, ::-1], strict=True))]
    return Export(rows, [(x, X), (x, X[:, ::-1])], {"layout": "rows"})


def long_form(rng, x, X):
    labels = [names(X), 0.5 * np.arange(len(X))][rng.integers(2)]
    rows = [
        [n, a, b] for n, row in zip(labels, X, strict=True) for a, b in zip(x, row, strict=True)
    ]
    heading = [["id", "wave", "counts"]] * rng.integers(2)
    return Export(heading + rows, [(x, X)], {"x_column": 1, "y_column": 2})


def one_below_another(rng, x, X):
    tables = [(x[3 * i :], X[i % len(X), None, 3 * i :]) for i in range(rng.integers(2, 4))]
    heading = [[], [["Time", "Signal"]], [[], ["[Detector]"], ["Time", "Signal"]]][rng.integers(3)]
    rows = [row for x, X in tables for row in [*heading, *np.c_[x, X.T].tolist()]]
    return Export(rows, tables, {"x_column": 0, "y_column": 1})


def matrix(rng, x, X):
    layout = "columns" if len(X) == 1 or rng.integers(2) else "rows"
    rows = (X if layout == "rows" else X.T).tolist()
    answers = {"layout": layout, "has_axis": False, "y_column": f"0:{len(rows[0]) - 1}"}
    return Export(rows, [(np.arange(len(x)), X)], answers)


LAYOUTS = [
    in_columns,
    after_a_counter,
    axis_last,
    with_remarks,
    in_rows,
    under_types_and_roles,
    side_by_side,
    long_form,
    one_below_another,
    matrix,
]


def make_export(layout, seed):
    rng = np.random.default_rng(seed)
    export = layout(rng, *measure(rng, rng.choice([1, 2, 3, 12, 45]), rng.choice([20, 33, 90])))
    delimiter, mark = [",.", "\t.", ";,", "\t,", " ."][rng.integers(5)]
    if delimiter == " " and any(cell == "" for row in export.rows[:3] for cell in row):
        delimiter = "\t"

    def spell(cell):
        if isinstance(cell, str):
            return re.sub(r"(?<=\d)\.(?=\d)", mark, cell)
        return f"{cell:.12g}".replace(".", mark)

    header, footer = HEADERS[rng.integers(len(HEADERS))], FOOTERS[rng.integers(len(FOOTERS))]
    rows = [*header, *export.rows, *footer]
    export.text = "".join(delimiter.join(map(spell, row)) + "\n" for row in rows)
    export.answers |= {"decimal": mark, "lines": (len(header) + 1, None)}
    return export


def follow_advice(path, answers, options=None):
    """Yield what each way through the errors ends in: spectra, or an error with no new advice."""
    options = options or {}
    try:
        yield read_spectra(path, **options)
        return
    except ValueError as error:
        failure, message = error, str(error)
    if "Choose one with" in message:
        offers = [
            {"lines": (int(a), int(b))} for a, b in re.findall(r"lines=\((\d+), (\d+)", message)
        ]
        offers += [{"y_column": span} for span in re.findall(r'y_column="([\d:]+)"', message)]
    else:
        # The owner takes an option only in a form that the message names, and that is true.
        named = {
            name: value
            for name, value in answers.items()
            if re.search(rf'{name}=(NAME|"?{re.escape(str(value))}(?!\d))', message)
        }
        if "layout" in named and "x_column" in named and "has_axis" not in answers:
            del named["layout"]
        offers = [named]
    offers = [offer for offer in offers if options | offer != options]
    if not offers:
        yield failure
    for offer in offers:
        yield from follow_advice(path, answers, options | offer)


def is_right(spectra, export):
    return any(
        np.array_equal(spectra.columns, axis) and np.array_equal(spectra, values)
        for axis, values in export.tables
    )
