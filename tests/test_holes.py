import numpy as np
import pytest

from skbaseline._core.data.axis import holes

EVEN = np.arange(300.0)
WHOLE = {
    "even": EVEN,
    "wavenumbers of even wavelengths": np.sort(1e7 / np.linspace(200, 2500, 300)),
    "logarithmic": np.geomspace(1e-3, 1e3, 300),
    "squares": EVEN**2,
    "rounded": (0.13 * EVEN).round(1),
    "fine, coarse and fine": np.r_[0:100, 100:300:20, 300:400].astype(float),
    "overlapping ranges": np.sort(np.r_[EVEN[:200], EVEN[100:] + 0.01]),
    "three missing points": np.delete(EVEN, [50, 51, 52]),
    "three points": EVEN[:3],
    "two points": EVEN[:2],
    "one point": EVEN[:1],
}


@pytest.mark.parametrize("name", WHOLE)
def test_an_uneven_axis_has_no_holes(name):
    assert holes(WHOLE[name]).tolist() == [False] * (len(WHOLE[name]) - 1)


@pytest.mark.parametrize("name", list(WHOLE)[:2])
@pytest.mark.parametrize(
    "cut", [np.r_[100:105], np.r_[1:30], np.r_[270:299], np.r_[50:80, 81:120, 123:200]]
)
def test_cut_out_ranges_are_holes(name, cut):
    kept = np.delete(np.arange(300), cut)
    assert holes(WHOLE[name][kept]).tolist() == (np.diff(kept) > 1).tolist()


def test_a_short_axis_can_have_a_hole():
    assert holes(np.array([0.0, 1, 50, 51])).tolist() == [False, True, False]
