"""Speed and memory, as ratios to the peers in the same run.

Name sections to run only those. Peers are timed on a share of the rows and scaled up; every time
is the best of several runs. The first call is measured in processor time.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import timeit
import tracemalloc
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import baselines_rs
import numpy as np
from chemotools import baseline as chemotools
from pybaselines import Baseline
from sklearn.cross_decomposition import PLSRegression
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import Pipeline
from threadpoolctl import threadpool_limits

import skbaseline as sk
from skbaseline._calibration.candidates import default_candidates
from skbaseline.datasets import load_sample, make_arpls_spectra
from tests import reference

FIRST_CALL = """
import time, numpy, skbaseline
X = numpy.random.default_rng(0).normal(size=(100, 1000))
start = time.process_time()
skbaseline.{}.fit_transform(X)
print(time.process_time() - start)
"""


def seconds(work: Callable[[], object], budget: float = 0.7) -> float:
    """The best of two runs, or of as many as fit into `budget` seconds."""
    times: list[float] = []
    while len(times) < 2 or sum(times[1:]) < budget:  # The first run may have to compile.
        times.append(timeit.timeit(work, number=1))
    return min(times)


def ours(corrector, X: np.ndarray) -> float:
    corrector.fit(X)
    return seconds(lambda: corrector.transform(X))


def share(X: np.ndarray) -> np.ndarray:
    return X[: max(2, len(X) // 40)]


def looped(fit_row: Callable[[np.ndarray], object], X: np.ndarray) -> float:
    some = share(X)
    return seconds(lambda: [fit_row(y) for y in some]) * len(X) / len(some)


def pybaselines(name: str, X: np.ndarray, **options: object) -> float:
    method = getattr(Baseline(np.arange(X.shape[1])), name)
    return looped(lambda y: y - method(y, **options)[0], X)


@cache
def spectra(n_rows: int, n_points: int) -> np.ndarray:
    return make_arpls_spectra(n_rows, n_features=n_points, random_state=0).X


def unlike_spectra(n_rows: int, n_points: int) -> np.ndarray:
    """Each row has three more bands, in places of its own."""
    rng, t = np.random.default_rng(0), np.linspace(0, 1, n_points)
    bands = 100 * np.exp(-(((t - rng.random((3, n_rows, 1))) / 0.006) ** 2))
    return spectra(n_rows, n_points) + bands.sum(axis=0)


def rust(name: str, X: np.ndarray) -> float:
    """Its methods take no parameters, and its `asls` and `arpls` run at λ = 1e6."""
    return looped(lambda y: baselines_rs.correct(y, name), X)


def show(case: str, result: str, target: str = "") -> None:
    print(f"{case:66}{result:62}{target}", flush=True)


def call_of(corrector, X: np.ndarray, action: str = "transform") -> str:
    return "{}.{}, {:,} x {:,}".format(type(corrector).__name__, action, *X.shape)


def race(corrector, X: np.ndarray, target: str, peer: str, note: str = "", **options) -> float:
    """Show `corrector` against the pybaselines method `peer`, and return its time."""
    time = ours(corrector, X)
    result = (
        f"{time * 1e3:.0f} ms, {pybaselines(peer, X, **options) / time:.1f}x pybaselines' {peer}"
    )
    show(call_of(corrector, X) + note, result, target and f">= {target}")
    return time


def whittaker_methods() -> None:
    X = spectra(2000, 1000)
    for cls, options, own, rival, target in [
        (sk.AsLS, {"p": 0.01}, {}, chemotools.AsLs(lam=1e5, penalty=0.01), "25x"),
        (sk.AirPLS, {}, {"edge_fraction": 0}, chemotools.AirPls(lam=1e5), "25x"),
        (sk.ArPLS, {}, {}, chemotools.ArPls(lam=1e5, ratio=1e-3), "45x"),
        (sk.Psalsa, {"k": 5.0}, {}, None, "25x"),
    ]:
        options |= {"lam": 1e5, "tol": 1e-3}
        note = ", no edge weights" if own else ""
        one = race(cls(**options, **own), X, target, cls.__name__.lower(), note, **options)
        if rival is not None:
            ratio = ours(rival, share(X)) * len(X) / len(share(X)) / one
            show("  against chemotools", f"{ratio:.0f}x")
        two = ours(cls(**options, **own, n_jobs=2), X)
        show("  with n_jobs=2", f"{one / two:.2f}x one thread", ">= 1.7x")
    for corrector in (sk.AsLS(lam=1e6), sk.ArPLS(lam=1e6)):
        name = type(corrector).__name__.lower()
        time = race(corrector, X, "", name, ", lam=1e6", lam=1e6)
        show("  against baselines-rs", f"{rust(name, X) / time:.1f}x")


def in_turns(*calls: Callable[[], object]) -> np.ndarray:
    """The calls take turns, so that a busy moment of the machine slows all of them alike."""
    return np.min([[seconds(call, 0.02) for call in calls] for _ in range(20)], axis=0)


def one_spectrum() -> None:
    X = spectra(2000, 1000)[:1]
    y, fitted, peer = X[0], sk.ArPLS(lam=1e5).fit(X), Baseline(np.arange(1000))
    theirs, *times = in_turns(
        lambda: y - peer.arpls(y, lam=1e5)[0],
        lambda: sk.remove_baseline(y, lam=1e5),
        lambda: fitted.transform(X),
    )
    cases = [("remove_baseline(y, lam=1e5), 1,000 points", "2.5x"), (call_of(fitted, X), "3.5x")]
    for (case, target), time in zip(cases, times, strict=True):
        show(case, f"{time * 1e3:.2f} ms, {theirs / time:.1f}x pybaselines' arpls", f">= {target}")
    for name in ("asls", "arpls"):
        time, in_rust, in_python = in_turns(
            partial(sk.remove_baseline, y, name, lam=1e6),
            partial(baselines_rs.correct, y, name),
            lambda name=name: y - getattr(peer, name)(y, lam=1e6)[0],
        )
        ratios = f"{in_rust / time:.2f}x baselines-rs, {in_python / time:.1f}x pybaselines"
        case = f'remove_baseline(y, "{name}", lam=1e6), 1,000 points'
        show(case, f"{time * 1e3:.2f} ms, {ratios}", ">= 1x baselines-rs")


def edge_weights() -> None:
    """pybaselines has none, so AirPLS does more work by default than it does there."""
    cubic = spectra(2000, 1000)
    wavy = (
        cubic - make_arpls_spectra().baseline + 100 + 100 * np.sin(np.linspace(0, 3 * np.pi, 1000))
    )
    for name, X, lam in [("cubic", cubic, 1e5), ("wavy", wavy, 1e6), ("wavy", wavy, 1e7)]:
        race(sk.AirPLS(lam=lam), X, "", "airpls", f", {name}, lam={lam:.0e}", lam=lam)
        passes = (
            sk.AirPLS(lam=lam, edge_fraction=edge).fit(X).decompose(share(X)).n_iter.mean()
            for edge in (0.1, 0)
        )
        show("  passes", "{:.1f} by default, {:.1f} with no edge weights".format(*passes))


def more_whittaker_methods() -> None:
    X = spectra(2000, 1000)
    race(sk.AsPLS(lam=1e7), X, "15x", "aspls", lam=1e7)
    race(sk.IarPLS(lam=1e5), X, "15x", "iarpls", lam=1e5)
    # Its default spline of 100 knots is quicker than the knot a point that would equal ours.
    options = {"lam": 1e3, "diff_order": 2, "eps": 1e-6, "tol": 1e-4}
    scaled = X / X.std(axis=1, keepdims=True)
    race(sk.QuantileBaseline(lam=1e6), scaled, "15x", "irsqr", **options)


def comparison_methods() -> None:
    for cls, options in [
        (sk.FABC, {"lam": 1e6, "scale": 20}),
        (sk.MPLS, {"lam": 1e4, "half_window": 40}),
        (sk.Rubberband, {}),
        (sk.SNIP, {"max_half_window": 40}),
        (sk.ModPoly, {"poly_order": 3}),
        (sk.IModPoly, {"poly_order": 3}),
    ]:
        race(cls(**options), spectra(2000, 1000), "5x", cls.__name__.lower(), **options)


def shared_ball_and_beads() -> None:
    X = spectra(2000, 1000)
    race(sk.SharedBaseline(lam=1e5), X, "100x", "arpls", lam=1e5)
    race(sk.RollingBall(half_window=40), X, "4x", "rolling_ball", half_window=40)
    options = {"freq_cutoff": 0.005, "lam_0": 1, "lam_1": 1, "lam_2": 1}
    options |= {"eps_0": 1e-6, "eps_1": 1e-6, "tol": 1e-2}
    race(sk.BEADS(**options), X[:200], "4x", "beads", **options)


def auto_baseline() -> None:
    X, long = unlike_spectra(500, 1000), unlike_spectra(32, 65_536)
    pixels = sk.Despike().fit_transform(load_sample("raman-map").to_numpy())
    race(sk.AutoBaseline(), pixels, "10x", "arpls", ", the sample map", lam=1e5)
    for rows, target, lam in [(X, "2x", 1e5), (long, "20x", 1e11)]:
        race(sk.AutoBaseline(), rows, target, "arpls", ", unlike rows", lam=lam)
        pair = sk.AutoBaseline(), sk.AutoBaseline(steady=False)
        steady, alone = np.min([[ours(one, rows) for one in pair] for _ in range(3)], axis=0)
        show("  against steady=False", f"{steady / alone:.2f} times its time", "<= 1.15")
    fitted = sk.AutoBaseline().fit(X)
    lone = looped(lambda y: fitted.transform(y[None]), X)
    result = f"{lone / len(X) * 1e3:.1f} ms, {pybaselines('arpls', X, lam=1e5) / lone:.1f}x arpls"
    show("AutoBaseline.transform, one spectrum a call", result, ">= 0.6x")

    for n_points in (2**14, 2**17, 2**20):
        time = ours(sk.AutoBaseline(peak_width=6), spectra(1, n_points)) / n_points
        show(
            f"AutoBaseline(peak_width=6).transform, 1 x {n_points:,}",
            f"{time * 1e6:.1f} µs a point",
            "flat",
        )


def long_spectra() -> None:
    X = spectra(64, 65_536)
    race(sk.ArPLS(lam=1e11), X, "10x", "arpls", lam=1e11)
    time = ours(sk.ATEB(alpha=0.9993), X)
    ratio = looped(lambda y: y - reference.ateb(y, 0.9993)[0], X) / time
    show(
        "ATEB.transform, 64 x 65,536",
        f"{time * 1e3:.0f} ms, {ratio:.1f}x lfilter by rows",
        ">= 10x",
    )
    show("AirPLS.transform, 64 x 65,536", f"{ours(sk.AirPLS(lam=1e12), X) * 1e3:.0f} ms")


def scaling() -> None:
    for shape in [(2000, 1000), (20_000, 1000), (400, 10_000), (64, 65_536), (32, 131_072)]:
        X = spectra(*shape)
        corrector = sk.ArPLS(lam=1e5 * (shape[1] / 1000) ** 4)
        time = ours(corrector, X) / corrector.decompose(X).n_iter.sum() / shape[1]
        extra = 0
        for same in (X, np.asfortranarray(X, np.float32)):
            tracemalloc.start()
            size = corrector.fit_transform(same).nbytes
            extra = max(extra, tracemalloc.get_traced_memory()[1] - size)
            tracemalloc.stop()
        result = f"{time * 1e9:.1f} ns a point and pass, {extra / 1e6:.0f} MB extra"
        show(call_of(corrector, X), result, "flat, <= 100 MB")


def automatic_fits() -> None:
    for name in sk.__all__:
        cls = getattr(sk, name)
        if getattr(cls, "_candidates", None):
            many = seconds(lambda cls=cls: cls().fit(spectra(2000, 1000)), 0)
            long = seconds(lambda cls=cls: cls().fit(spectra(1, 131_072)), 0)
            result = f"{many:.2f} s on 2,000 x 1,000, {long:.2f} s on 1 x 131,072"
            show(f"{name}().fit", result, "< 0.3 s, < 5 s")


def choice_by_pls() -> None:
    """The search is timed on 3 of the 12 numbers of components, and scaled up."""
    X = spectra(300, 1000)
    y = np.random.default_rng(0).uniform(0, 1, len(X))
    X = X + 10 * y[:, None] * np.exp(-(np.linspace(-50, 50, 1000) ** 2))
    time = seconds(lambda: sk.BaselineCV(snv=True).fit(X, y))
    steps = [("correct", "passthrough"), ("snv", sk.SNV()), ("pls", PLSRegression(scale=False))]
    grid = {"correct": default_candidates(1000), "pls__n_components": [2, 6, 11]}
    search = GridSearchCV(Pipeline(steps), grid, cv=KFold(5, shuffle=True, random_state=0))
    ratio = 4 * timeit.timeit(lambda: search.fit(X, y), number=1) / time
    show(
        "BaselineCV(snv=True).fit, 300 x 1,000", f"{time:.2f} s, {ratio:.0f}x GridSearchCV", ">= 5x"
    )
    plain = seconds(lambda: sk.BaselineCV(snv=True, drift=0).fit(X, y))
    show("  against drift=0", f"{time / plain:.2f} times its time", "<= 2")


def measuring() -> None:
    X, ranges = np.tile(spectra(2000, 1000), (50, 1)), [(250, 350), (720, 790)]
    corrector = sk.ArPLS(lam=1e5)
    time, parts = ours(corrector, X[:10_000]) * 10, corrector.decompose(X)
    parts = replace(parts, lower=parts.baseline, upper=parts.baseline, weights=None)
    for method in (parts.areas, parts.peaks):
        taken = seconds(partial(method, ranges))
        result = f"{taken:.2f} s, {taken / time:.2f} of the time of ArPLS"
        show(f"{method.__name__} in two ranges, 100,000 x 1,000", result, "< 1")


def first_call(corrector: str, checkout: Path, cache: str) -> float:
    """Processor time in a new process, with the package in `checkout`."""
    command = [sys.executable, "-W", "ignore", "-c", FIRST_CALL.format(corrector)]
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(checkout)}
    environment |= dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
    return float(subprocess.check_output(command, env=environment, cwd=checkout))


def first_calls(other: Path | None = None) -> None:
    own = Path(sk.__file__).parents[1]
    for corrector, limit in [("ArPLS()", 6), ("AutoBaseline()", 5)]:
        with tempfile.TemporaryDirectory() as folder:
            cold, *warm = (first_call(corrector, own, folder) for _ in range(3))
        result = f"{cold:.1f} s of processor time, {min(warm):.2f} s from the cache"
        show(f"The first {corrector}.fit_transform, 100 x 1,000", result, f"<= {limit} s, <= 0.5 s")
        if other is not None:
            with tempfile.TemporaryDirectory() as folder:
                theirs = first_call(corrector, other, folder)
            show(f"  against {other}", f"{cold / theirs:.2f} of its {theirs:.1f} s")


SECTIONS: dict[str, Callable[[], None]] = {
    "whittaker": whittaker_methods,
    "one": one_spectrum,
    "edges": edge_weights,
    "more-whittaker": more_whittaker_methods,
    "comparison": comparison_methods,
    "shared-ball-beads": shared_ball_and_beads,
    "auto": auto_baseline,
    "long": long_spectra,
    "scaling": scaling,
    "fit": automatic_fits,
    "choice": choice_by_pls,
    "measuring": measuring,
    "first-call": first_calls,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.speed", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of: {', '.join(SECTIONS)}")
    parser.add_argument(
        "--against", type=Path, metavar="FOLDER", help="another checkout, for the first call"
    )
    options = parser.parse_args()
    names, sections = options.sections or SECTIONS, dict(SECTIONS)
    if options.against:
        if not (options.against / "skbaseline").is_dir():
            parser.error(f"{options.against} has no folder skbaseline")
        sections["first-call"] = partial(first_calls, options.against.resolve())
    if unknown := [name for name in names if name not in SECTIONS]:
        parser.error(f"no section {unknown[0]!r}; choose from {', '.join(SECTIONS)}")
    warnings.simplefilter("ignore")
    show("What a user does", "Measured", "Target")
    with threadpool_limits(1):
        for name in names:
            sections[name]()


if __name__ == "__main__":
    main()
