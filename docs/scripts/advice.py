"""Measure the manual's advice: python docs/scripts/advice.py

Each piece names a kind of spectrum, what does badly on it, and what the manual recommends.
The exit status is 1 if a recommendation does not cut the baseline's error by a third.
"""

import sys
import warnings
from typing import Any, NamedTuple

import numpy as np
import spectra as s
from sklearn.base import clone

import skbaseline as sk
from skbaseline.metrics import baseline_rmse


class Advice(NamedTuple):
    case: s.Case
    instead_of: Any
    use: Any


Auto = sk.AutoBaseline
CLEAR_OF_THE_CROWD = [(200, 620), (1380, 1800)]

METHODS = {
    "asls": Advice(s.STRAIGHT, sk.RollingBall(), sk.AsLS()),
    "airpls": Advice(s.FILTER_EDGE, sk.ArPLS(), sk.AirPLS()),
    "arpls": Advice(s.NOISY, sk.AsLS(), sk.ArPLS()),
    "psalsa": Advice(s.TOWERING, sk.AsLS(), sk.Psalsa()),
    "aspls": Advice(s.GRADIENT, sk.ArPLS(), sk.AsPLS()),
    "iarpls": Advice(s.WEAK_BANDS, sk.ArPLS(lam=1e5), sk.IarPLS(lam=1e5)),
    "quantile": Advice(s.TALL_LINES, sk.AsLS(), sk.QuantileBaseline()),
    "fabc": Advice(s.BOTH_SIGNS, sk.ArPLS(), sk.FABC()),
    "mpls": Advice(s.HALO, sk.Rubberband(), sk.MPLS()),
    "ateb": Advice(s.CLUSTER, sk.RollingBall(), sk.ATEB()),
    "snip": Advice(s.DECAY, sk.ArPLS(), sk.SNIP()),
    "rolling-ball": Advice(s.JUMP, sk.ArPLS(), sk.RollingBall(smooth_half_window=0)),
    "wavelet": Advice(s.FRINGES, sk.IModPoly(poly_order=5), sk.WaveletBaseline()),
    "beads": Advice(s.BLEED, sk.SNIP(), sk.BEADS()),
    "rubberband": Advice(s.BOWL, sk.RollingBall(), sk.Rubberband()),
    "modpoly": Advice(s.CLEAN_CUBIC, sk.Rubberband(), sk.ModPoly(poly_order=3)),
    "imodpoly": Advice(s.NOISY_CUBIC, sk.ModPoly(poly_order=3), sk.IModPoly(poly_order=3)),
    "region": Advice(
        s.CUBIC,
        sk.ArPLS(),
        sk.RegionBaseline(curve="polynomial", poly_order=3, anchor=CLEAR_OF_THE_CROWD),
    ),
    "shirley": Advice(s.STEP, sk.Rubberband(), sk.Shirley()),
}
SYMPTOMS = {
    "bands-eaten": Advice(s.BROAD_BANDS, sk.ArPLS(lam=1000), sk.ArPLS(lam=1e7)),
    "false-edge": Advice(s.FILTER_EDGE, sk.ArPLS(), Auto()),
    "cluster": Advice(s.CLUSTER, sk.AsLS(lam=1e4), sk.AsLS(lam=1e9)),
    "dead-pixel": Advice(s.DEAD_PIXEL, sk.SNIP(), sk.SNIP(exclude=(1158, 1164))),
}
NOT_DRAWN = {
    "too large a width": Advice(s.HUMP_AS_BACKGROUND, Auto(peak_width=250), Auto(peak_width=35)),
    "a hump that is background": Advice(s.HUMP_AS_BACKGROUND, Auto(), Auto(peak_width=35)),
    "a blank with a hump": Advice(s.BLANK, Auto(), Auto(peak_width=35)),
    "a halo that is signal": Advice(s.GLASSY, Auto(), Auto(peak_width=13)),
    "eaten bands": Advice(s.BROAD_BANDS, Auto(peak_width=20), Auto(peak_width=100)),
    "an infrared band off the end": Advice(s.OFF_THE_END, Auto(), Auto(exclude=(950, 800))),
    "a scattering slope": Advice(s.SCATTERING, sk.ArPLS(), Auto()),
    "a cluster on a bend": Advice(s.CUBIC, Auto(), METHODS["region"].use),
    "transmittance": Advice(s.DIPS, Auto(), Auto(peaks="negative")),
    "a jump": Advice(s.JUMP, Auto(), sk.RollingBall(smooth_half_window=0)),
    "a straight background": Advice(s.STRAIGHT, Auto(), sk.RegionBaseline(curve="line")),
    "no noise": Advice(s.NOISELESS, sk.AirPLS(), sk.AsPLS()),
    "an injection dip": Advice(s.GRADIENT, sk.SNIP(), sk.SNIP(exclude=(0.85, 1.3))),
    "noise above zero": Advice(s.NOISY, sk.AsLS(lam=1e6), sk.AsLS(lam=1e6, p=0.1)),
    "NMR": Advice(s.ROLL, sk.SNIP(), sk.FABC()),
    "MALDI": Advice(s.MATRIX, sk.SNIP(), sk.ArPLS()),
}


def baselines(corrector: Any, case: s.Case) -> np.ndarray:
    X = case.rows()
    with warnings.catch_warnings(action="ignore"):  # Half of these are meant to do badly.
        return clone(corrector).set_params(x=case.x).fit(X).estimate_baseline(X)


def error(estimates: np.ndarray, case: s.Case) -> float:
    return baseline_rmse(np.broadcast_to(case.truth, estimates.shape), estimates)


def holds(name: str, advice: Advice) -> bool:
    case, *correctors = advice
    before, after = (error(baselines(corrector, case), case) for corrector in correctors)
    good = after < 2 / 3 * before
    print(f"{name:28} RMSE {before:9.3g} -> {after:9.3g}  {'' if good else 'DOES NOT HOLD'}")
    return good


if __name__ == "__main__":
    verdicts = [holds(*item) for item in (METHODS | SYMPTOMS | NOT_DRAWN).items()]
    sys.exit(not all(verdicts))
