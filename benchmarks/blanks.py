"""`BlankBaseline` on measured signals and blanks: `python -m benchmarks.blanks`."""

import os
import time
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from skbaseline import AutoBaseline, BlankBaseline

from .measured import load

_RAMAN, _INFRARED = "more/clean_raman_biolib", "more/clean_ir_atr_rruff"
_INSTRUMENTS, _GRADIENT = "more/bg_raman_instruments", "more/bg_hplc_gradient"

# Pairs of a signal and a blank. The method was developed on both groups, with another seed.
MAIN = [
    (_RAMAN, _INSTRUMENTS),
    (_RAMAN, _INFRARED),
    (_INFRARED, _INSTRUMENTS),
    (_INFRARED, _RAMAN),
    (_RAMAN, _GRADIENT),
]
OTHERS = [
    (_INFRARED, _GRADIENT),
    (_RAMAN, _RAMAN),
    (_INFRARED, _INFRARED),
    (_RAMAN, "more/nir_soil"),
    (_RAMAN, "raman_algae_renishaw"),
    (_INFRARED, "more/ir_soil_yamsys"),
    (_RAMAN, "raman_bioprocess_785"),
]


class Mixtures(NamedTuple):
    X: np.ndarray
    blanks: np.ndarray  # One for each row, measured with noise of its own.
    amounts: np.ndarray
    baselines: np.ndarray


def mixtures(signals: str, blanks: str, n_rows: int = 48, seed: int = 2) -> Mixtures:
    """Blanks of one to nine times the tallest peak, held 0.6 to 1.4 times, on a parabola."""
    rng = np.random.default_rng(seed)
    signal = rng.choice(load(signals)["X"], n_rows).astype(float)
    blank = rng.choice(load(blanks)["X"], n_rows).astype(float)
    t = np.linspace(-1, 1, signal.shape[1])
    blank = CubicSpline(np.linspace(-1, 1, blank.shape[1]), blank, axis=1)(t)
    blank *= 9 ** rng.random((n_rows, 1)) / np.ptp(blank, axis=1, keepdims=True)
    amounts = rng.uniform(0.6, 1.4, n_rows)
    baselines = amounts[:, None] * blank + rng.normal(0, 0.3, (n_rows, 3)) @ [t**0, t, t**2]
    X = rng.normal(signal + baselines, 0.004)
    return Mixtures(X, rng.normal(blank, 0.002), amounts, baselines)


def errors(data: Mixtures) -> dict[str, float]:
    """The geometric mean of the baselines' RMS errors, over that with the true amounts."""
    rows = []
    for y, blank, amount, truth in zip(*data, strict=True):
        line = np.linspace(0, 1, len(y))
        fitted = np.linalg.lstsq(np.column_stack([blank, np.vander(line, 3)]), y, rcond=None)[0][0]
        amounts = {"true": amount, "not used": 0, "one to one": 1, "least squares": fitted}
        found = {"BlankBaseline": BlankBaseline(blank=blank).fit_transform([y])}
        for name, multiple in amounts.items():
            found[name] = AutoBaseline().fit_transform([y - multiple * blank])
        rows.append({name: np.linalg.norm(y - left - truth) for name, left in found.items()})
    means = np.exp(np.log(pd.DataFrame(rows)).mean())
    return dict(means.drop("true") / means["true"])


def measured_pairs() -> dict[str, list[tuple[np.ndarray, np.ndarray]]]:
    """Runs with the blanks that were measured for them, so that each amount is about 1."""
    runs, diodes = load("more/pairs_hplc_blank"), load("hplc_dad_benzaldehyde")
    gradients = np.tile(diodes["X"][diodes["y"] == 0], (2, 1))
    glow = pd.read_csv(Path(os.environ["SKBASELINE_DATA"]) / "tables" / "glow_curves.csv.gz")
    return {
        "HPLC reaction runs": list(zip(runs["X"], runs["baseline"], strict=True)),
        "HPLC with pump ripple": list(zip(diodes["X"][diodes["y"] > 0], gradients, strict=True)),
        "Glow curves": [(c.y.to_numpy(), c.baseline.to_numpy()) for _, c in glow.groupby("row")],
    }


def amount_in(y: np.ndarray, blank: np.ndarray) -> float:
    return BlankBaseline(blank=blank, peak_width=len(y) / 3).fit([y]).decompose([y]).amounts.item()


def moved_by_spikes(data: Mixtures) -> dict[str, float]:
    """The share of amounts that move by over 0.05 under three spikes of up to ten tallest peaks."""
    lines = (Path(os.environ["SKBASELINE_DATA"]) / "tables" / "cosmic_rays.txt").read_text()
    shapes = [np.array(line.split(), float) for line in lines.splitlines()]
    rng, moves = np.random.default_rng(0), []
    for y, blank in zip(data.X, data.blanks, strict=True):
        rays, hot = np.zeros((2, len(y)))
        for at in rng.integers(len(y) - max(map(len, shapes)), size=3):
            shape, hot[at] = shapes[rng.integers(len(shapes))], 10 ** rng.uniform(-1, 1)
            rays[at : at + len(shape)] += hot[at] * shape
        spiked = [amount_in(y, blank + rays), amount_in(y + hot, blank + hot)]
        moves.append(abs(np.array(spiked) - amount_in(y, blank)) > 0.05)
    return dict(zip(["rays in the blank", "hot pixels"], np.mean(moves, axis=0), strict=True))


def time_over_autobaseline() -> float:
    """Of `fit_transform` on 500 rows that hold one blank."""
    data = mixtures(_RAMAN, _INFRARED, 500)
    rests = data.X - data.amounts[:, None] * data.blanks
    X = rests + data.amounts[:, None] * data.blanks[0]

    def seconds(method: AutoBaseline) -> float:
        start = time.process_time()
        method.fit_transform(X)
        return time.process_time() - start

    methods = BlankBaseline(blank=data.blanks[0]), AutoBaseline()
    ours, theirs = np.min([[seconds(method) for method in methods] for _ in range(3)], axis=0)
    return ours / theirs


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    print("Error over that with the true amount (targets for the first five: 1.15; at worst 1.5)")
    for pairs in (MAIN, OTHERS):
        named = {" on ".join(pair).replace("more/", ""): pair for pair in pairs}
        table = pd.DataFrame({name: errors(mixtures(*pair)) for name, pair in named.items()}).T
        table.loc["geometric mean"] = np.exp(np.log(table).mean())
        print(table.round(2).to_string(), end="\n\n")
    print("Share of the amounts that three spikes move by more than 0.05")
    moved = pd.DataFrame([moved_by_spikes(mixtures(*pair, 24)) for pair in MAIN + OTHERS])
    print(moved.mean().round(3).to_string(), end="\n\n")
    print("Amounts of measured blanks: least, median, most")
    for name, runs in measured_pairs().items():
        print(f"{name:25}", np.quantile([amount_in(*run) for run in runs], [0, 0.5, 1]).round(2))
    print(f"\nTime over AutoBaseline's (target: 1.5 or less): {time_over_autobaseline():.2f}")


if __name__ == "__main__":
    main()
