"""Speed and memory, as ratios to the peers in the same run.

Peers are timed on a share of the rows and scaled up; every time is the best of several runs.
"""

import os
import subprocess
import sys
import tempfile
import timeit
import tracemalloc
import warnings
from collections.abc import Callable

import numpy as np
from chemotools import baseline as chemotools
from pybaselines import Baseline
from threadpoolctl import threadpool_limits

import skbaseline as sk
from skbaseline.datasets import make_arpls_spectra
from tests import reference

FIRST_CALL = """
import time, numpy, skbaseline
X = numpy.random.default_rng(0).normal(size=(100, 1000))
start = time.perf_counter()
skbaseline.{}.fit_transform(X)
print(time.perf_counter() - start)
"""


def seconds(work: Callable[[], object], repeat: int = 7) -> float:
    work()
    return min(timeit.repeat(work, number=1, repeat=repeat))


def ours(corrector, X: np.ndarray, repeat: int = 15) -> float:
    corrector.fit(X)
    return seconds(lambda: corrector.transform(X), repeat)


def looped(fit_row: Callable[[np.ndarray], object], X: np.ndarray) -> float:
    some = X[: max(2, len(X) // 10)]
    return seconds(lambda: [fit_row(y) for y in some], 5) * len(X) / len(some)


def pybaselines(cls: type, X: np.ndarray, **options: float) -> float:
    method = getattr(Baseline(np.arange(X.shape[1])), cls.__name__.lower())
    return looped(lambda y: y - method(y, **options)[0], X)


def spectra(n_rows: int, n_points: int) -> np.ndarray:
    return make_arpls_spectra(n_rows, n_features=n_points, random_state=0).X


def show(case: str, result: str, target: str = "") -> None:
    print(f"{case:48}{result:58}{target}", flush=True)


def whittaker_methods(X: np.ndarray) -> None:
    for cls, options, own, rival in [
        (sk.AsLS, {"p": 0.01}, {}, chemotools.AsLs(lam=1e5, penalty=0.01)),
        (sk.AirPLS, {}, {"edge_fraction": 0}, chemotools.AirPls(lam=1e5)),
        (sk.ArPLS, {}, {}, chemotools.ArPls(lam=1e5, ratio=1e-3)),
        (sk.Psalsa, {"k": 5.0}, {}, None),
    ]:
        options |= {"lam": 1e5, "tol": 1e-3}
        one = ours(cls(**options, **own), X)
        two = ours(cls(**options, **own, n_jobs=2), X)
        result = f"{one * 1e3:.0f} ms, {pybaselines(cls, X, **options) / one:.1f}x pybaselines"
        if rival is not None:
            result += f", {10 * ours(rival, X[: len(X) // 10], 3) / one:.0f}x chemotools"
        show(f"{cls.__name__}, 2000 x 1000", result, ">= 25x")
        show("  with n_jobs=2", f"{one / two:.2f}x one thread", ">= 1.7x")
    lone = ours(sk.ArPLS(lam=1e5), X[:1], 200)
    peer = pybaselines(sk.ArPLS, X[[0] * 20], lam=1e5) / 20
    show("ArPLS, 1 x 1000", f"{lone * 1e3:.2f} ms, {peer / lone:.1f}x pybaselines", ">= 2x")


def comparison_methods(X: np.ndarray) -> None:
    for cls, options in [
        (sk.FABC, {"lam": 1e6, "scale": 20}),
        (sk.MPLS, {"lam": 1e4, "half_window": 40}),
        (sk.Rubberband, {}),
        (sk.SNIP, {"max_half_window": 40}),
        (sk.ModPoly, {"poly_order": 3}),
        (sk.IModPoly, {"poly_order": 3}),
    ]:
        time = ours(cls(**options), X)
        result = f"{time * 1e3:.0f} ms, {pybaselines(cls, X, **options) / time:.1f}x pybaselines"
        show(f"{cls.__name__}, 2000 x 1000", result, ">= 5x")


def long_spectra(X: np.ndarray) -> None:
    time = ours(sk.ArPLS(lam=1e11), X, 3)
    ratio = pybaselines(sk.ArPLS, X, lam=1e11) / time
    show("ArPLS, 64 x 65,536", f"{time * 1e3:.0f} ms, {ratio:.1f}x pybaselines", ">= 10x")
    time = ours(sk.ATEB(alpha=0.9993), X, 3)
    ratio = looped(lambda y: y - reference.ateb(y, 0.9993)[0], X) / time
    show("ATEB, 64 x 65,536", f"{time * 1e3:.0f} ms, {ratio:.1f}x lfilter by rows", ">= 10x")
    show("AirPLS, 64 x 65,536", f"{ours(sk.AirPLS(lam=1e12), X, 3) * 1e3:.0f} ms")


def scaling() -> None:
    for shape in [(2000, 1000), (20_000, 1000), (2000, 10_000), (200, 65_536), (200, 131_072)]:
        X = spectra(*shape)
        corrector = sk.ArPLS(lam=1e5 * (shape[1] / 1000) ** 4)
        time = ours(corrector, X, 2) / corrector.decompose(X).n_iter.sum() / shape[1]
        extra = 0
        for same in (X, np.asfortranarray(X, np.float32)):
            tracemalloc.start()
            size = corrector.fit_transform(same).nbytes
            extra = max(extra, tracemalloc.get_traced_memory()[1] - size)
            tracemalloc.stop()
        result = f"{time * 1e9:.1f} ns a point and pass, {extra / 1e6:.0f} MB extra"
        show("ArPLS, {:,} x {:,}".format(*shape), result, "flat, <= 100 MB")


def automatic_fits() -> None:
    for shape, target in [((2000, 1000), "< 0.3 s"), ((1, 131_072), "< 5 s")]:
        X = spectra(*shape)
        for name in sk.__all__:
            cls = getattr(sk, name)
            if hasattr(cls, "fit") and "auto" in cls().get_params().values():
                time = seconds(lambda cls=cls, X=X: cls().fit(X), 1)
                show("{}().fit, {:,} x {:,}".format(name, *shape), f"{time:.2f} s", target)


def first_calls() -> None:
    for corrector in ("ArPLS()", "Psalsa()"):
        command = [sys.executable, "-c", FIRST_CALL.format(corrector)]
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            cold, *warm = (
                float(subprocess.check_output(command, env=environment)) for _ in range(4)
            )
        result = f"{cold:.1f} s compiling, {min(warm):.2f} s from the cache"
        show(f"first {corrector}.fit_transform, 100 x 1000", result, "<= 6 s, <= 0.5 s")


def main() -> None:
    warnings.simplefilter("ignore")
    show("case", "measured", "target")
    with threadpool_limits(1):
        whittaker_methods(spectra(2000, 1000))
        comparison_methods(spectra(2000, 1000))
        long_spectra(spectra(64, 65_536))
        scaling()
        automatic_fits()
    first_calls()


if __name__ == "__main__":
    main()
