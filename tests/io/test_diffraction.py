"""The files of powder diffraction: .xye and XRDML."""

import gzip

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skbaseline.io.formats import xrdml
from tests.io.sheets import AXIS, SPREAD, X, advice, as_text, assert_spectra, side_by_side

pytestmark = pytest.mark.filterwarnings("error")

COUNTS = X.round()
FACTORS = np.where(COUNTS[0] > 400, 100.0, 1.0)


@pytest.mark.parametrize("errors", [np.sqrt(X[0]), SPREAD[0], X[1], np.zeros(24), AXIS / 100])
@pytest.mark.parametrize(
    "header",
    [
        "",
        "1.5406\n",
        "' quartz at 300 K\n' 2Theta Counts Sigma\n",
        "/*\nWavelength 0.8265\n*/\n",
        "XYDATA\nINTER 1.0 1.0 0\nTEMP 298\n# Time-of-flight   Y   E\n",
        "2theta intensity esd\n",
    ],
)
def test_xye_gives_its_second_column(read, header, errors):
    assert_spectra(read(header + as_text(side_by_side(AXIS, X[0], errors), "  "), "a.XYE"), X[0])


def test_xye_with_options_or_other_widths(read):
    text = as_text(side_by_side(AXIS, X[0], SPREAD[0]), " ")
    assert_spectra(read(text, "a.xye", layout="columns", x_column=0), X[0])
    assert_spectra(read(text, "a.xye", y_column=2), SPREAD[0])
    assert_spectra(read(gzip.compress(text.encode()), "a.xye.gz"), X[0])
    assert_spectra(read(text + "# Bank 2\n" + text, "a.xye"), X[[0, 0]])
    assert_spectra(read(as_text(side_by_side(AXIS, X[0]), " "), "a.xye"), X[0])
    with pytest.warns(UserWarning, match="of its 4 columns, the second was read"):
        assert_spectra(read(as_text(side_by_side(AXIS, *X[:3]), " "), "a.xye"), X[0])


def listed(tag, values):
    return f"<{tag}>{' '.join(map(str, np.atleast_1d(values)))}</{tag}>"


def motor(name, *positions):
    tags = {1: ["commonPosition"], 2: ["startPosition", "endPosition"]}.get(len(positions))
    inner = "".join(map(listed, tags, positions)) if tags else listed("listPositions", positions)
    return f'<positions axis="{name}" unit="deg">{inner}</positions>\n'


TWO_THETA, OMEGA = motor("2Theta", 400, 457.5), motor("Omega", 200, 228.75)


def scan(
    counts, positions=OMEGA + TWO_THETA, tag="counts", axis="Gonio", status="Completed", **more
):
    lists = "\n".join(listed(name, values) for name, values in {**more, tag: counts}.items())
    points = f"<dataPoints>{positions}{lists}</dataPoints>"
    return f'<scan scanAxis="{axis}" status="{status}"><header/>{points}</scan>\n'


def document(*scans, version="2.1", prolog=""):
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n{prolog}'
        f'<xrdMeasurements xmlns="http://www.xrdml.com/XRDMeasurement/{version}">\n'
        "<sample><id>7</id><name>Böhmite &amp; quartz</name></sample>\n"
        f"<xrdMeasurement>{''.join(scans)}</xrdMeasurement></xrdMeasurements>\n"
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(("version", "tag"), [("1.3", "intensities"), ("2.1", "counts")])
def test_xrdml(read, version, tag, encoding):
    content = document(scan(COUNTS[0], tag=tag), version=version).encode(encoding)
    for spectra in (read(content), read(gzip.compress(content)), read(content, layout="rows")):
        assert_spectra(spectra, COUNTS[0], [0])
        assert spectra.attrs == {"axis_name": "2Theta (deg)", "title": "Böhmite & quartz"}


def test_xrdml_with_a_prefix_and_a_long_comment(read):
    text = document(scan(COUNTS[0]), prolog=f"<!-- {'-x' * 5000} -->")
    text = text.replace("<xrdM", "<x:xrdM").replace("</xrdM", "</x:xrdM")
    assert_spectra(read(text.replace("xmlns", "xmlns:x"), "a.xrdml"), COUNTS[0])


def test_listed_positions(read):
    axis = AXIS + np.arange(24) ** 2 / 64
    assert_array_equal(read(document(scan(COUNTS[0], motor("2Theta", *axis)))).columns, axis)


@pytest.mark.parametrize(
    ("more", "factor"),
    [
        ({"beamAttenuationFactors": FACTORS}, FACTORS),
        ({"commonBeamAttenuationFactor": 8, "divergenceCorrections": FACTORS}, 8 * FACTORS),
        ({"beamAttenuationFactors": FACTORS, "tag": "intensities"}, 1),
    ],
)
def test_factors_apply_to_raw_counts_only(read, more, factor):
    assert_spectra(read(document(scan(COUNTS[0], **more))), COUNTS[0] * factor)


@pytest.mark.parametrize(
    ("axis", "positions", "options", "expected"),
    [
        ("2Theta-Omega", OMEGA + TWO_THETA, {}, AXIS),
        ("Omega-2Theta", TWO_THETA + OMEGA, {}, AXIS / 2),
        ("Omega-2Theta", TWO_THETA + OMEGA, {"x_column": "2theta"}, AXIS),
        ("", motor("2Theta", 30, 30) + OMEGA, {}, AXIS / 2),
        ("", motor("2Theta", 30), {"has_axis": False}, range(24)),
    ],
)
def test_the_scanned_motor_is_the_axis(read, axis, positions, options, expected):
    spectra = read(document(scan(COUNTS[0], positions, axis=axis)), **options)
    assert_array_equal(spectra.columns, expected)


def test_several_scans(read):
    scans = [scan(COUNTS[i], TWO_THETA + motor("Omega", i / 2) + motor("Phi", 9)) for i in range(2)]
    assert_spectra(read(document(*scans)), COUNTS[:2], [("scan 1", 0), ("scan 2", 0.5)])
    text = document(scan(COUNTS[2, :9]), *scans)
    with pytest.raises(ValueError, match=r"different axes: 'scan 1' \(0\).*y_column"):
        read(text)
    assert_spectra(read(text, y_column="scan 3"), COUNTS[1])
    assert_spectra(read(text, y_column=[1, 2]), COUNTS[:2])


def test_counting_times_that_vary(read):
    assert_spectra(read(document(scan(COUNTS[0], countingTimes=[2] * 24))), COUNTS[0])
    text = document(scan(COUNTS[0], countingTimes=FACTORS))
    with pytest.warns(UserWarning, match="counting time differs") as caught:
        assert_spectra(read(text), COUNTS[0])
    assert_allclose(read(text, **advice(caught[0].message, "say {}")), [COUNTS[0] / FACTORS])


def test_unfinished_scans(read):
    with pytest.warns(UserWarning, match="scan 2 holds no counts"):
        assert_spectra(read(document(scan(COUNTS[0]), scan([], status="Aborted"))), COUNTS[0])
    with pytest.warns(UserWarning, match="scan 1 is marked 'Aborted'"):
        read(document(scan(COUNTS[0], status="Aborted")))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document(scan(COUNTS[0]))[:-90], "damaged or cut short"),
        (document(), "holds no spectra"),
        (document(scan([1, "x", 3])), "damaged in its counts"),
        (document(scan(COUNTS[0], motor("2Theta", *AXIS[1:]))), "23 listPositions for 24"),
        (document(scan(COUNTS[0], beamAttenuationFactors=[2])), "1 beamAttenuationFactors for 24"),
        (document(scan(COUNTS[0], motor("2Theta", 30))), "has_axis=False"),
        (document(scan(COUNTS[0], OMEGA + motor("Z", 0, 1))), "'Omega'.*'Z'.*x_column"),
        (document(scan("&n;"), prolog='<!DOCTYPE a [<!ENTITY n "1 2 3">]>'), "never expanded"),
        (document(scan("&n;"), prolog='<!DOCTYPE a [<!ENTITY n SYSTEM "n.txt">]>'), "never exp"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_xrdml(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(("limit", "size"), [("LONGEST_TEXT", 500), ("MOST_ELEMENTS", 10)])
def test_xrdml_past_its_limits(read, monkeypatch, limit, size):
    monkeypatch.setattr(xrdml, limit, size)
    with pytest.raises(ValueError, match=f"limit of {size} "):
        read(document(scan(COUNTS[0])))


def test_a_map_is_advised_the_axis_that_its_scans_share(read):
    positions = (
        '<positions axis="{}"><startPosition>{}</startPosition><endPosition>{}</endPosition>'
        "</positions>"
    )
    scans = "".join(
        '<scan scanAxis="Omega-2Theta"><dataPoints>'
        + positions.format("2Theta", 70, 72)
        + positions.format("Omega", 16 + i, 17 + i)
        + f"<counts>{i} 5 7</counts></dataPoints></scan>"
        for i in range(2)
    )
    text = f"<xrdMeasurements>{scans}</xrdMeasurements>"
    with pytest.raises(ValueError, match='x_column="2Theta"'):
        read(text)
    spectra = read(text, x_column="2Theta")
    assert (spectra.columns.tolist(), spectra.iloc[:, 0].tolist()) == ([70, 71, 72], [0, 1])
    assert read(text, y_column="scan 2").columns.tolist() == [17, 17.5, 18]
