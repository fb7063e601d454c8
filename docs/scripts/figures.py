"""Draw the manual's figures: python docs/scripts/figures.py"""

import os
import re
import tempfile
from pathlib import Path
from typing import Any

import advice
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from sklearn.base import clone

from skbaseline.datasets import load_sample
from skbaseline.plotting import BaselineDisplay

DOCS = Path(__file__).resolve().parents[1]
TRUTH = {"color": "black", "linestyle": (0, (4, 3)), "linewidth": 0.9, "label": "true baseline"}
LEGEND = {"loc": "outside upper center", "columnspacing": 1, "handlelength": 1.3}


def store(picture: Image.Image, name: str) -> None:
    picture = picture.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    picture.save(DOCS / "images" / f"{name}.png", optimize=True)


def save(figure: Figure, name: str) -> None:
    figure.canvas.draw()
    store(Image.fromarray(np.asarray(figure.canvas.buffer_rgba())), name)
    plt.close(figure)


def run_page(page: Path) -> dict[str, Any]:
    """Run the code on a page, and return the names that it defines."""
    names: dict[str, Any] = {}
    for code in re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S):
        exec(code, names)
    plt.close("all")
    return names


def draw_page(page: Path, name: str, with_truth: bool = True) -> None:
    """Draw what the page's `corrector` does to its `spectra`."""
    names = run_page(page)
    spectra = names["spectra"]
    figure, axes = plt.subplots(2, sharex=True, figsize=(7, 4.2), height_ratios=[3, 2])
    BaselineDisplay.from_estimator(clone(names["corrector"]).fit(spectra), spectra, ax=axes)
    if with_truth:
        sample = re.search(r'load_sample\("(.*?)"', page.read_text("utf-8"))[1]
        axes[0].plot(load_sample(sample, part="baseline").iloc[0][spectra.columns], **TRUTH)
    if "absorbance" in names:  # That page divides by the baseline.
        axes[1].clear()
        axes[1].plot(spectra.columns, names["absorbance"][0], linewidth=0.8)
        axes[1].set(xlabel=spectra.attrs["axis_name"], ylabel="Absorbance")
    axes[1].set_xlim(spectra.columns[[0, -1]])
    for ax in axes:  # A legend inside so small a panel would cover peaks.
        ax.legend(handles=[]).remove()
    figure.legend(*axes[0].get_legend_handles_labels(), ncols=5, **LEGEND)
    save(figure, name)


def draw_advice(name: str, piece: advice.Advice) -> None:
    case, *correctors = piece
    figure, ax = plt.subplots(figsize=(7, 3))
    y = case.rows()[0]
    ax.plot(case.x, y, color="0.7", linewidth=0.7)
    for corrector, colour in zip(correctors, ("#d55e00", "#0072b2"), strict=True):
        curves = advice.baselines(corrector, case)
        call = re.sub(r"1(0{4,})\.0", lambda zeros: f"1e{len(zeros[1])}", repr(corrector))
        call = call if len(call) < 40 else type(corrector).__name__
        label = f"{call}, RMSE {float(f'{advice.error(curves, case):.2g}'):g}"
        ax.plot(case.x, curves[0], color=colour, linewidth=1.5, label=label)
    ax.plot(case.x, case.truth, **TRUTH | {"label": None})
    ax.set(xlim=case.units[:2], xlabel=case.units[2], ylabel=case.units[3])
    if np.ptp(y) > 20 * np.ptp(case.truth):  # Tall peaks would make the baselines look flat.
        ax.set_ylim(0, 3 * case.truth.max())
    figure.legend(ncols=2, **LEGEND)
    save(figure, name)


if __name__ == "__main__":
    plt.switch_backend("agg")
    style = {"figure.constrained_layout.use": True, "figure.dpi": 100, "legend.frameon": False}
    plt.rcParams.update(style | {"font.size": 11, "legend.fontsize": 10})
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)  # The pages' code writes files.
        for page in sorted(DOCS.glob("techniques/*.md")):
            draw_page(page, page.stem)
        draw_page(DOCS / "index.md", "headline", with_truth=False)
        draw_page(DOCS / "uncertainty.md", "error-band")
        for walk in ("steering.md", "raman-map.md", "blanks.md"):  # These save their own figures.
            run_page(DOCS / walk)
        for name in ("hump-kept", "hump-widths", "map-pixel", "map-image", "blank"):
            store(Image.open(f"{name}.png"), name)
        os.chdir(DOCS)
    for name, piece in (advice.METHODS | advice.SYMPTOMS).items():
        draw_advice(name, piece)
