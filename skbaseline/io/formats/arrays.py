"""Arrays saved by NumPy or MATLAB, or in netCDF."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.io import loadmat, matlab, netcdf_file

from .._axes import FEWEST_POINTS, is_axis, is_counter, names_axis, names_spectral_axis, runs_across
from .._frames import Level, annotate, label_spectra
from .._options import Options, describe, find
from ..text.cells import Dialect
from ..text.layout import arrange
from ..text.layout.rows import numbers_in_names
from ..text.survey import Survey
from ..text.table import Table
from .common import size_on_disk, translate_errors

Array = NDArray[Any]
Arrays = dict[str, Array]


def read_npy(raw: BinaryIO, options: Options) -> pd.DataFrame:
    with translate_errors("a NumPy array", may_be_large=True):
        _check_length(raw)
        array = np.load(raw, allow_pickle=False)
    return read_arrays({n: array[n] for n in array.dtype.names or ()} or {"": array}, options)


def _check_length(raw: BinaryIO) -> None:
    """Tell a file that is cut short from one that is too large, before memory is asked for."""
    if np.lib.format.read_magic(raw) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(raw)
        if not dtype.hasobject and math.prod(shape) * dtype.itemsize > size_on_disk(raw):
            raise EOFError(f"it is too short for an array of shape {shape}")
    raw.seek(0)


def read_npz(raw: BinaryIO, options: Options) -> pd.DataFrame:
    arrays = {}
    with (
        translate_errors("NumPy arrays", may_be_large=True),
        np.load(raw, allow_pickle=False) as archive,
    ):
        for name in archive:
            try:
                arrays[name] = archive[name]
            except ValueError as error:
                if "allow_pickle" not in str(error):
                    raise
                arrays[name] = np.array(None)  # Pickled objects are not loaded.
    return read_arrays(arrays, options)


def read_mat(raw: BinaryIO, options: Options) -> pd.DataFrame:
    with translate_errors("a MATLAB file", may_be_large=True):
        variables = loadmat(raw, simplify_cells=True).items()
        arrays = dict(a for n, value in variables if n[:2] != "__" for a in _flatten(n, value))
    return read_arrays({name: arrays[name] for name in sorted(arrays, key=_is_in_cell)}, options)


def read_andi(raw: BinaryIO, options: Options) -> pd.DataFrame:
    """Return a detector's trace, or a mass spectrometer's total ion count, against time."""
    with translate_errors("netCDF"), netcdf_file(raw, mmap=False, maskandscale=True) as file:
        arrays = {
            name: np.ma.filled(np.ma.asarray(variable[...], dtype=np.float64), np.nan)
            for name, variable in file.variables.items()
            if variable.typecode() != "c"
        }
        name = f"Time ({getattr(file, 'retention_unit', b's').decode('latin-1').lower()})"
    match None if options.chooses_columns else arrays:
        case {"ordinate_values": y, "raw_data_retention": x}:
            return label_spectra(y, x, axis_name=name)
        case {"ordinate_values": y, "actual_sampling_interval": step}:
            x = arrays.get("actual_delay_time", 0.0) + step * np.arange(y.size)
            return label_spectra(y, x, axis_name=name)
        case {"total_intensity": y, "scan_acquisition_time": x}:
            return label_spectra(y, x, axis_name=name)
    return read_arrays(arrays, options)


def read_arrays(arrays: Arrays, options: Options) -> pd.DataFrame:
    """Find the intensities, their axis and their labels among named arrays."""
    arrays = {name: array.squeeze() for name, array in arrays.items() if array.size}
    numeric = {name: a for name, a in arrays.items() if a.ndim and a.dtype.kind in "fiu"}
    if not numeric:
        raise ValueError("it holds no array of real numbers")
    if len(numeric) == 1 and options.y_columns == list(numeric):
        options = replace(options, y_columns=None)
    if len(numeric) == 1 and options.chooses_columns and options.x_column not in arrays:
        return _read_alone(arrays, next(iter(numeric)), options)
    spelt = {name: _parse_axis(array) for name, array in arrays.items() if array.dtype.kind in "US"}
    axes = numeric | {name: axis for name, axis in spelt.items() if _could_be_axis(axis)}

    x = None if options.x_column is None else _find(options.x_column, "x_column", axes)
    y = _find_intensities({name: a for name, a in numeric.items() if name != x}, numeric, options)
    if x is None and options.has_axis:
        x = _find_axis(axes, y, set(spelt), options)
    if x is None:
        return _read_alone(arrays, y, replace(options, y_columns=None))
    axis, values = axes[x], numeric[y]
    ends = [end for end in (-1, 0) if axis.shape == (values.shape[end],)]
    if not ends:
        raise ValueError(f"{x!r} {axis.shape} fits no side of {y!r} {values.shape}")
    if len(ends) > 1 and values.ndim > 1 and options.layout not in ("rows", "columns"):
        raise ValueError(f'{x!r} fits both sides of {y!r}. Say layout="rows" or layout="columns"')
    values = np.moveaxis(values, ends[-1] if options.layout == "columns" else ends[0], -1)
    axis_name = str(arrays.get(f"{x} unit", x.rpartition(".")[2]))
    title = arrays.get(y.removesuffix("data") + "name", "")  # A MATLAB data set stores its name.
    return annotate(_with_labels(axis, values, arrays, x, y), axis_name, str(title), y)


def _find(choice: str | int, option: str, arrays: Arrays) -> str:
    if isinstance(choice, str) and choice in arrays:  # X and x are often two arrays
        return choice
    return list(arrays)[find(choice, option, list(arrays), kind="arrays")]


def _ask(arrays: Arrays, names: list[str], role: str, option: str) -> ValueError:
    listed = describe(list(arrays), [i for i, name in enumerate(arrays) if name in names])
    return ValueError(f"the {role} could be {listed}. Choose with {option}=NAME")


def _find_intensities(candidates: Arrays, numeric: Arrays, options: Options) -> str:
    if options.y_columns is not None:
        if len(options.y_columns) > 1:
            raise ValueError("y_column must name one of its arrays")
        return _find(options.y_columns[0], "y_column", numeric)
    largest = max(candidates.values(), key=np.size)
    if not _is_in_cell(max(candidates, key=lambda name: candidates[name].size)):
        candidates = {name: a for name, a in candidates.items() if not _is_in_cell(name)}
    names = [
        name
        for name, array in candidates.items()
        if array.size >= largest.size / 2 + (array.ndim < largest.ndim)
        or (array.ndim > 1 and min(array.shape) >= FEWEST_POINTS)
        or (array.ndim > 1 and max(array.shape) == largest.shape[-1] >= FEWEST_POINTS)
    ]
    names = [name for name in names if not _could_be_axis(candidates[name])] or names
    if len(names) > 1:
        raise _ask(numeric, names, "intensities", "y_column")
    return names[0]


def _could_be_axis(array: Array) -> bool:
    return array.ndim == 1 and is_axis(array.astype(np.float64))


def _parse_axis(texts: Array) -> NDArray[np.float64]:
    """Return the numbers in "400", "400 nm" or "X400", or in one string of many."""
    cells = [t.decode("latin-1") if isinstance(t, bytes) else t for t in texts.ravel().tolist()]
    cells = list(map(str.strip, cells)) if texts.ndim else re.findall(r"[^\s,;]+", cells[0])
    values = Dialect("\t", ".").values(cells)
    return numbers_in_names(cells) if np.isnan(values).all() else values


def _find_axis(axes: Arrays, y: str, spelt: set[str], options: Options) -> str | None:
    shape = axes[y].shape
    sides = {"rows": shape[-1:], "columns": shape[:1]}.get(options.layout, (shape[0], shape[-1]))
    fitting = [n for n, a in axes.items() if n != y and len(a) in sides and _could_be_axis(a)]
    # Text and cells more often hold labels, so they come second.
    names = [n for n in fitting if n not in spelt and not _is_in_cell(n)]
    others = [n for n in fitting if n not in names and _is_scale(axes[n])]
    named = list(filter(_is_named_axis, names)) or list(filter(_is_named_axis, others))
    named = [name for name in named if name.rpartition(".")[0] == y.rpartition(".")[0]] or named
    if len(named) == 1:
        return named[0]
    if shape.count(sides[-1]) == 1 and all(len(axes[n]) < sides[-1] for n in names):
        names = [n for n in others if len(axes[n]) == sides[-1] >= 8] or names
    # Concentrations or times may be in order too, but such arrays are shorter than the axis.
    if len(names) == 1:
        lengths = [sides[-1]] * (len(sides) == 1 or names_axis(names[0])) + [max(shape)]
        if len(axes[names[0]]) in lengths:
            return names[0]
    if names:
        raise ValueError(f"{_ask(axes, names, 'axis', 'x_column')}, or say has_axis=False")
    return None


def _is_scale(values: Array) -> bool:
    return bool(np.isfinite(values).all()) and not is_counter(values)


def _is_named_axis(name: str) -> bool:
    return names_spectral_axis(name) or name.lower() == "x" or name.endswith(".axisscale")


def _with_labels(axis: Array, values: Array, arrays: Arrays, *used: str) -> pd.DataFrame:
    """Label a map's spectra by their place in it, and others by arrays of the right length."""
    shape = values.shape[:-1]
    levels: list[Level] = []
    if len(shape) > 1:
        places = np.indices(shape).reshape(len(shape), -1)
        levels = [(f"dim_{i}", pd.Index(place)) for i, place in enumerate(places)]
    elif shape:
        fitting = {n: a for n, a in arrays.items() if a.shape == shape and a.dtype.kind != "c"}
        names = [name for name in fitting if name not in used and not _is_in_cell(name)]
        levels = [(name, pd.Index(arrays[name].tolist())) for name in names]
    return label_spectra(values.reshape(-1, values.shape[-1]), axis, levels)


def _read_alone(arrays: Arrays, y: str, options: Options) -> pd.DataFrame:
    """Read an array with no separate axis. Like a text table, it may hold its axis inside."""
    values = arrays[y].astype(np.float64)
    if values.ndim == 2:
        has_edge = any(len(e) >= 8 and is_axis(e) for e in (values[0, 1:], values[1:, 0]))
        if options.chooses_columns or (options.has_axis and has_edge):
            survey = Survey(Dialect("\t", "."), {}, 1, values.shape[1], values.shape[1], ())
            numbers = np.arange(1, len(values) + 1, dtype=np.uint32)
            return arrange(Table(survey, values, {}, numbers), options)
        is_plain = values.shape[1] >= max(FEWEST_POINTS, len(values)) or runs_across(values)
        if options.layout not in ("rows", "columns") and (not is_plain or runs_across(values.T)):
            raise ValueError(
                f"its array of shape {values.shape} has no axis. To number the points from 0, say "
                'layout="rows" if each row is a spectrum, or layout="columns"'
            )
    if options.layout == "columns":
        values = np.moveaxis(values, 0, -1)
    *others, count = values.shape
    if len(others) > 1 and options.layout == "auto" and count < max(FEWEST_POINTS, max(others) / 8):
        options.warn(
            f"its cube of shape {values.shape} was read as spectra of only {count} points. Say "
            'layout="columns" if they run along its first side, or layout="rows" if this is right'
        )
    for name, array in arrays.items() if options.has_axis else ():
        if name != y and (reason := _why_not_axis(name, array, values.shape)):
            options.doubt_numbering(f"{name!r} may be their axis ({reason})")
    return annotate(_with_labels(np.arange(count), values, arrays, y), "Point", quantity=y)


def _why_not_axis(name: str, array: Array, shape: tuple[int, ...]) -> str | None:
    """Say why an array was not used, if its name, size or order suggests an axis."""
    is_named = names_spectral_axis(name) or re.search(r"axis|scale|(^|\.)x$", name, re.I)
    if array.dtype.kind == "O":
        return "it is not loaded" if is_named or re.search("col|feat|var", name, re.I) else None
    values = _parse_axis(array) if array.dtype.kind in "US" else array
    if values.dtype.kind not in "fiu" or is_counter(values.ravel()[: shape[-1]]):
        return None
    is_ordered = values.ndim > 0 and is_axis(values.reshape(-1, values.shape[-1])[0].astype(float))
    if values.shape == shape[-1:] and values.shape != shape[:-1] and (is_named or is_ordered):
        return "x_column chooses it" if is_ordered else "its values are not all numbers in order"
    is_long = is_ordered and values.size >= min(FEWEST_POINTS, shape[-1] - 1)
    labels_rows = values.shape == shape[:-1] and not _is_in_cell(name)
    if (is_named or (is_long and not labels_rows)) and not np.isnan(values).all():
        return f"it has {values.size} value{'s' * (values.size > 1)} for {shape[-1]} points"
    return None


def _is_in_cell(name: str) -> bool:
    return "{" in name


def _flatten(name: str, value: Any) -> Iterator[tuple[str, Array]]:
    """Yield the arrays within structs and cells, under the names that MATLAB gives them."""
    if isinstance(value, dict | matlab.mat_struct):
        for field, item in (value if isinstance(value, dict) else vars(value)).items():
            yield from _flatten(f"{name}.{field}", item) if field != "_fieldnames" else ()
        return
    array = np.array(value, dtype=object) if isinstance(value, list) else np.asarray(value)
    if array.dtype.kind == "V" or (array.dtype.kind == "O" and not array.ndim):
        yield name, np.array(None)
    elif array.dtype.kind != "O" or all(isinstance(item, str) for item in array.flat):
        yield name, array.astype(str) if array.dtype.kind == "O" else array
    elif all(isinstance(item, int | float) for item in array.flat):
        yield name + "{:}", array.astype(np.float64)
    else:
        # A data set of PLS_Toolbox or WITec has a scale and a unit for each side of its data.
        if name.endswith(".axisscale") and array.shape[1:2] == (2,):
            scale, unit = array[-1].reshape(2, -1)[:, 0]
            yield from ((name, np.asarray(scale)), (f"{name} unit", np.asarray(unit)))
        for place, item in np.ndenumerate(array):
            yield from _flatten(f"{name}{{{','.join(str(i + 1) for i in place)}}}", item)
