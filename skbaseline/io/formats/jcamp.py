"""JCAMP-DX: its labelled records, its blocks and pages, and the checks on them."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import BinaryIO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._options import Options
from ..text.lines import BYTE_ORDER_MARK, decode_leftovers, open_text
from .common import Block, choose, most_values, size_on_disk, stack
from .jcamp_tables import Points, TooManyError, decode_pairs, decode_run, spellings

Settings = dict[str, str]

_IGNORED_IN_LABELS = re.compile(r"[-\s/_]")
_SIGNATURE = re.compile(r"^\W*##(JCAMP|XYDATA|XYPOINTS|PEAKTABLE|NTUPLES)", re.I)
_RECORD = re.compile(r"^[ \t]*+##([^=\n]*+)=?", re.M)
_RUN = re.compile(r"\(?(\w+)\+\+\((\w+)\.\.+\2\)")
_GROUPS = re.compile(r"\(?(([A-Z])([A-Z])[A-Z]*)(?:\.\.+\1)?\)")
_LISTS = {"SYMBOL", "VARNAME", "VARDIM", "UNITS", "FIRST", "LAST", "FACTOR"}  # of NTUPLES
_USED = {"TITLE", "DATATYPE", "PAGE", "NPOINTS", "FIRSTX", "LASTX", "DELTAX"}
_USED |= {"XFACTOR", "YFACTOR", "XUNITS", "YUNITS"}
_AXIS_NAMES = {
    "1/CM": "Wavenumber (1/cm)",
    "NANOMETERS": "Wavelength (nm)",
    "MICROMETERS": "Wavelength (µm)",
    "HZ": "Frequency (Hz)",
    "PPM": "Chemical shift (ppm)",
    "SECONDS": "Time (s)",
    "MINUTES": "Time (min)",
}


def is_jcamp(start: str) -> bool:
    return any(_SIGNATURE.match(_IGNORED_IN_LABELS.sub("", line)) for line in start.splitlines())


def read_jcamp(raw: BinaryIO, options: Options) -> pd.DataFrame:
    most = most_values(size_on_disk(raw))
    with open_text(raw, options.encoding) as stream:
        text = decode_leftovers(stream.read()).removeprefix(BYTE_ORDER_MARK).rstrip("\0\x1a")
    tables = list(_find_tables(re.sub(r"\$\$.*", "", "\n".join(text.splitlines()))))
    # If there is a plain spectrum, the NTUPLES pages only hold the data that it was made from.
    plain = [table for table in tables if "DATATABLE" not in table[0]]
    pages = (_as_plain(*table) for table in tables)
    blocks, room = [], most
    for settings, form, table in plain or filter(None, pages):
        try:
            blocks.append(_read_block(settings, form, table, room, options))
        except TooManyError:
            limit = f"the limit of {most:,} points for a file of its size"
            raise ValueError(f"its repeat counts go past {limit}") from None
        room -= np.size(blocks[-1].values)
    if blocks:
        return stack(choose(blocks, options))
    if any("FID" in _kind(settings) for settings, _, _ in tables):
        raise ValueError("it is JCAMP-DX with an FID, not a spectrum. Fourier-transform it first")
    raise ValueError("it is JCAMP-DX with no spectrum: at most a peak table or a structure")


def _find_tables(text: str) -> Iterator[tuple[Settings, str, str]]:
    """Yield the settings, the form and the lines of each table of data."""
    settings: Settings = {}
    tables: list[tuple[Settings, str, str]] = []
    parts = [*_RECORD.split(text)[1:], "TITLE", ""]
    for label, value in zip(parts[::2], parts[1::2], strict=True):
        label = _IGNORED_IN_LABELS.sub("", label).upper()
        first_line, _, rest = value.partition("\n")
        if label == "TITLE":
            # A setting may also follow its table.
            yield from ((settings | above, form, table) for above, form, table in tables)
            settings, tables = {}, []
        if label in ("XYDATA", "XYPOINTS") or (label == "DATATABLE" and "NTUPLES" in settings):
            tables.append((settings | {label: ""}, "".join(first_line.upper().split()), rest))
        elif label in ("END", "NTUPLES"):
            settings[label] = first_line
        # A page may give its own list of first values, but some leave out the commas.
        elif label in _LISTS and "," in value:
            settings[label] = " ".join(value.split())
        elif label in _USED and value.strip():
            settings[label] = value.strip()


def _as_plain(page: Settings, form: str, table: str) -> tuple[Settings, str, str] | None:
    """Describe a page of NTUPLES as a plain table, if it is the real part of a spectrum."""
    symbols = page.get("SYMBOL", "").upper().replace(" ", "").split(",")
    run, groups = _RUN.match(form), _GROUPS.match(form)
    x, y = run.groups() if run else groups.group(2, 3) if groups else ("X", "Y")

    def entry(label: str, symbol: str) -> str:
        return dict(zip(symbols, page.get(label, "").split(","), strict=False)).get(symbol, "")

    is_imaginary = "IMAG" in entry("VARNAME", y).upper() or (y == "I" and "R" in symbols)
    if is_imaginary or "PEAK" in form or "FID" in _kind(page):
        return None
    if x not in symbols or y not in symbols:
        raise ValueError(f"it is JCAMP-DX with a table {form[:40]} that ##SYMBOL does not explain")
    own = {
        "FIRSTX": entry("FIRST", x),
        "LASTX": entry("LAST", x),
        "XFACTOR": entry("FACTOR", x),
        "YFACTOR": entry("FACTOR", y),
        "XUNITS": entry("UNITS", x),
        "YUNITS": f"{entry('UNITS', y)} {entry('VARNAME', y)}",
        "NPOINTS": page.get("NPOINTS") or entry("VARDIM", x).strip() or entry("VARDIM", y),
    }
    return page | {label: v.strip() for label, v in own.items() if v.strip()}, form, table


def _read_block(settings: Settings, form: str, table: str, most: int, options: Options) -> Block:
    count = _setting(settings, "NPOINTS")
    prefers_comma = any("," in settings.get(label, "") for label in ("FIRSTX", "LASTX", "YFACTOR"))
    groups, faults = _GROUPS.match(form), []
    if not groups and not _RUN.match(form):
        raise ValueError(
            f"it is JCAMP-DX with a table of the form {form[:40]!r}, which is not read"
        )
    for spelling in spellings(table, prefers_comma):
        try:
            if groups:
                x, y = decode_pairs(spelling, len(groups[1])).T[:2]
            else:
                points = decode_run(spelling, count, int(min(most, count or most)))
                y = points.values
            if len(y) and count in (None, len(y)):
                break
            faults.append(f"{len(y)} points, where ##NPOINTS is {settings.get('NPOINTS')}")
        except TooManyError:
            if not count or count > most:
                raise
            faults.append(f"more points than the {count:.0f} of ##NPOINTS")
        except ValueError as error:
            faults.append(str(error))
    else:
        raise ValueError(f"it is JCAMP-DX that fails its own checks: decoding gives {faults[0]}")
    if count is None and "END" not in settings:
        raise ValueError("it is JCAMP-DX that is damaged: it has neither ##NPOINTS nor ##END")
    if groups:
        x = x * (_setting(settings, "XFACTOR") or 1)
    else:
        x = _check_axis(points, settings, options)
        if points.fault:
            options.warn(f"it fails its Y-check, with {points.fault}. Intensities may be off")
    title, unit = settings.get("TITLE", "").partition("\n")[0].strip(), settings.get("XUNITS", "")
    axis_name = _AXIS_NAMES.get(unit.upper(), unit.lower())
    if "RAMAN" in _kind(settings):
        axis_name = axis_name.replace("Wavenumber", "Raman shift")
    name = settings.get("PAGE", title) if "DATATABLE" in settings else title
    y = y * (_setting(settings, "YFACTOR") or 1)
    return Block(name, x, y, axis_name, title, settings.get("YUNITS", ""))


def _check_axis(points: Points, settings: Settings, options: Options) -> NDArray[np.float64]:
    """Return the even axis of the header, and warn if the x of the lines contradict it."""
    count, starts = len(points.values), np.array(points.starts)
    factor, given = _setting(settings, "XFACTOR") or 1, np.array(points.xs, dtype=float)
    first, last, step = (_setting(settings, label) for label in ("FIRSTX", "LASTX", "DELTAX"))
    first = given[0] * factor if first is None else first
    if last is None:
        if starts[-1]:
            step = (given[-1] - given[0]) * factor / starts[-1]
        if step is None:
            raise ValueError("it is JCAMP-DX with neither ##LASTX nor ##DELTAX, so it has no axis")
        last = first + step * (count - 1)
    axis = np.linspace(first, last, count)
    step, has_every_x = abs(last - first) / max(1, count - 1), np.array_equal(starts, range(count))
    # Each line's x is rounded, and some programs give the x of the next point instead.
    rounding = 10.0 ** min(int(Decimal(x).as_tuple().exponent) for x in points.xs[-20:])
    # Some programs ignore their own XFACTOR, and some write the point's index as x.
    for scale in (factor, 1, step, -step):
        misses, slack = given * scale - axis[starts], rounding * abs(scale)
        if "NMR" in _kind(settings):
            misses -= misses[0]  # In NMR, the lines and the header use different origins.
        is_even = np.ptp(misses) <= slack + step * (0.25 if has_every_x else 1.5)
        if is_even and np.abs(misses).max() <= slack + 1.5 * step:
            return axis
    given, at = given * factor, np.argmax(np.abs(given * factor - axis[starts]))
    has_own_axis = has_every_x and np.allclose(given[[0, -1]], [first, last], 0, 1.5 * step)
    options.warn(
        f"it fails its X-check: a line starts at {given[at]:g}, where even steps from ##FIRSTX to "
        f"##LASTX give {axis[starts[at]]:g}. "
        + ("The x of each line was used" if has_own_axis else "The even steps were used")
    )
    return given if has_own_axis else axis


def _setting(settings: Settings, label: str) -> float | None:
    if label not in settings:
        return None
    try:
        value = float(settings[label].split()[0].rstrip(",;").replace(",", ".").replace("D", "E"))
    except ValueError:
        value = np.nan
    if not np.isfinite(value):
        raise ValueError(f"it is JCAMP-DX whose ##{label}, {settings[label][:20]!r}, is no number")
    return value


def _kind(settings: Settings) -> str:
    return f"{settings.get('DATATYPE')} {settings.get('NTUPLES')}".upper()
