"""XRDML, the XML in which Malvern Panalytical's diffractometers save their scans."""

from dataclasses import replace
from itertools import count
from typing import BinaryIO, NamedTuple, NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._frames import Level, label_spectra
from .._options import Options, describe, find
from ..text.lines import BYTE_ORDER_MARK, decode_leftovers, open_text
from .common import Block, choose, most_values, share_axis, size_on_disk

LONGEST_TEXT, MOST_ELEMENTS = 64_000_000, 1_000_000

_PER_SECOND = "cps"
_TIMES = "countingTimes", "commonCountingTime"
_FACTORS = (
    "beamAttenuationFactors",
    "commonBeamAttenuationFactor",
    "divergenceCorrections",
    "commonDivergenceCorrection",
)


class _Scan(NamedTuple):
    name: str
    element: Element
    points: Element
    counts: Element


def read_xrdml(raw: BinaryIO, options: Options) -> pd.DataFrame:
    most = most_values(size_on_disk(raw))
    with open_text(raw, options.encoding) as stream:
        root = _parse(stream.read(LONGEST_TEXT + 1), most)
    scans = _find_scans(root, options)
    choices = [choice for choice in options.y_columns or [] if choice != _PER_SECOND]
    per_second = _PER_SECOND in (options.y_columns or [])
    blocks = [_read_scan(scan, per_second, options) for scan in scans.values()]
    if not choices and not share_axis(blocks):
        _offer_shared_axis(list(scans.values()), options)
    blocks = choose(blocks, replace(options, y_columns=choices or None))
    chosen = [scans[block.name] for block in blocks]
    _doubt_scans(chosen, per_second, options)
    title = root.findtext("sample/name", "").strip() or root.findtext("sample/id", "")
    values, first = [block.values for block in blocks], blocks[0]
    return label_spectra(
        np.array(values), first.axis, _label(chosen), axis_name=first.axis_name, title=title
    )


def _parse(text: str, most: int) -> Element:
    """Return the tree without namespaces, which differ from version to version."""
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"it is XRDML longer than the limit of {LONGEST_TEXT:,} characters")
    builder, parser, numbers = TreeBuilder(), expat.ParserCreate(), count(1)
    n_values = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        if next(numbers) > MOST_ELEMENTS:
            raise ValueError(f"it is XRDML with more than the limit of {MOST_ELEMENTS:,} elements")
        builder.start(tag.rpartition(":")[2], attributes)

    def data(text: str) -> None:
        nonlocal n_values
        if (n_values := n_values + len(text.split(None, most))) > most:
            raise ValueError(
                f"it is XRDML with more than the limit of {most:,} values for a file of its size. "
                "Unpack it first"
            )
        builder.data(text)

    def refuse_doctype(*_: object) -> NoReturn:
        raise ValueError(
            "it has a DOCTYPE, which XRDML does not use and whose entities are never expanded. "
            "Export the scan as text"
        )

    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = data
    try:
        parser.Parse(
            decode_leftovers(text).lstrip(f"{BYTE_ORDER_MARK} \t\n").rstrip("\0\x1a"), True
        )
    except expat.ExpatError as error:
        raise ValueError(f"it is XRDML that is damaged or cut short ({error})") from None
    return builder.close()


def _find_scans(root: Element, options: Options) -> dict[str, _Scan]:
    scans = {}
    for number, element in enumerate(root.iter("scan"), 1):
        name, points = f"scan {number}", element.find("dataPoints")
        lists = [] if points is None else points.findall("counts") + points.findall("intensities")
        if points is not None and lists and (lists[0].text or "").strip():
            scans[name] = _Scan(name, element, points, lists[0])
        else:
            options.warn(f"{name} holds no counts, and was left out")
    return scans


def _read_scan(scan: _Scan, per_second: bool, options: Options) -> Block:
    values = _numbers(scan.counts)
    # The "intensities" of version 1 already include the factors. The "counts" of version 2 do not.
    for tag in _FACTORS if scan.counts.tag == "counts" else ():
        if (factors := scan.points.find(tag)) is not None:
            values = values * _for_each_point(factors, len(values))
    if per_second and scan.counts.get("unit") != _PER_SECOND:
        values = values / _counting_times(scan, len(values))
    if not options.has_axis:
        return Block(scan.name, np.arange(len(values)), values, "Point")
    positions = _find_axis(scan, options)
    if (listed := positions.find("listPositions")) is not None:
        axis = _for_each_point(listed, len(values))
    else:
        first, last = (_position(positions, tag) for tag in ("startPosition", "endPosition"))
        axis = np.linspace(first, last, len(values))
    name, unit = positions.get("axis", ""), positions.get("unit")
    return Block(scan.name, axis, values, f"{name} ({unit})" if unit else name)


def _find_axis(scan: _Scan, options: Options) -> Element:
    """Return the positions of the motor that was scanned. In "Omega-2Theta", the first leads."""
    moving = _moving(scan)
    names = [positions.get("axis", "") for positions in moving]
    if not moving:
        raise ValueError(
            f"no angle or position changes in {scan.name}. "
            "To number the points from 0, say has_axis=False"
        )
    if options.x_column is not None:
        return moving[find(options.x_column, "x_column", names, kind="axes")]
    for name in (scan.element.get("scanAxis", "").partition("-")[0], "2Theta"):
        if name in names:
            return moving[names.index(name)]
    if len(moving) > 1:
        raise ValueError(f"the axis could be {describe(names)}. Choose with x_column=NAME")
    return moving[0]


def _offer_shared_axis(scans: list[_Scan], options: Options) -> None:
    """In a map, the scans may differ in the leading motor and share another."""
    for name in (positions.get("axis", "") for positions in _moving(scans[0])):
        try:
            blocks = [_read_scan(scan, False, replace(options, x_column=name)) for scan in scans]
        except ValueError:
            continue
        if share_axis(blocks):
            raise ValueError(f'its scans share only one axis. Read them with x_column="{name}"')


def _moving(scan: _Scan) -> list[Element]:
    return [positions for positions in scan.points.findall("positions") if _moves(positions)]


def _moves(positions: Element) -> bool:
    return len({value for child in positions for value in _numbers(child).tolist()}) > 1


def _counting_times(scan: _Scan, n_points: int) -> NDArray[np.float64]:
    for tag in _TIMES:
        if (times := scan.points.find(tag)) is not None:
            return _for_each_point(times, n_points)
    raise ValueError(f"{scan.name} states no counting time, so it has no counts per second")


def _doubt_scans(scans: list[_Scan], per_second: bool, options: Options) -> None:
    for scan in scans:
        if (status := scan.element.get("status", "Completed")).lower() != "completed":
            options.warn(f"{scan.name} is marked {status!r}, so check where its axis ends")
    lists = [times for scan in scans for times in scan.points.findall("countingTimes")]
    is_rate = per_second or scans[0].counts.get("unit") == _PER_SECOND
    if not is_rate and any(len(np.unique(_numbers(times))) > 1 for times in lists):
        options.warn(
            "its counting time differs from point to point, so the counts have steps. "
            f'For counts per second, say y_column="{_PER_SECOND}"'
        )


def _label(scans: list[_Scan]) -> list[Level]:
    """Name several scans, and add the positions that tell them apart, as in a map."""
    if len(scans) == 1:
        return []
    fixed = pd.DataFrame(
        {
            positions.get("axis", ""): _position(positions, "commonPosition")
            for positions in scan.points.findall("positions[commonPosition]")
        }
        for scan in scans
    )
    levels = [(name, pd.Index(fixed[name])) for name in fixed if fixed[name].nunique() > 1]
    return [("", pd.Index([scan.name for scan in scans])), *levels]


def _position(positions: Element, tag: str) -> float:
    if (element := positions.find(tag)) is None or len(values := _numbers(element)) != 1:
        raise ValueError(f"it is damaged: the axis {positions.get('axis')!r} has no single {tag}")
    return float(values[0])


def _for_each_point(element: Element, n_points: int) -> NDArray[np.float64]:
    values = _numbers(element)
    if len(values) != (1 if element.tag.startswith("common") else n_points):
        raise ValueError(f"it is damaged: it has {len(values)} {element.tag} for {n_points} points")
    return values


def _numbers(element: Element) -> NDArray[np.float64]:
    try:
        return np.array((element.text or "").split(), dtype=np.float64)
    except ValueError as error:
        raise ValueError(f"it is damaged in its {element.tag} ({str(error)[:80]})") from None
