"""Write the manual's sample files and draw its figures: python docs/scripts/figures.py"""

import os
import re
import tempfile
from pathlib import Path

import advice
import matplotlib.pyplot as plt
import numpy as np
import spectra as s
from matplotlib.figure import Figure
from PIL import Image

from skbaseline.plotting import BaselineDisplay

DOCS = Path(__file__).resolve().parents[1]
TRUTH = {"color": "black", "linestyle": (0, (4, 3)), "linewidth": 0.9, "label": "true baseline"}
SAMPLES = {
    "raman": s.FLUORESCENCE,
    "infrared": s.DIPS,
    "uv-visible": s.SCATTERING,
    "chromatography": s.GRADIENT,
    "nmr": s.ROLL,
    "mass-spectra": s.MATRIX,
    "diffraction": s.HALO,
    "xps": s.STEP,
}


def save(figure: Figure, name: str) -> None:
    figure.canvas.draw()
    picture = Image.fromarray(np.asarray(figure.canvas.buffer_rgba())).convert("RGB")
    picture = picture.quantize(128, Image.Quantize.FASTOCTREE)
    picture.save(DOCS / "images" / f"{name}.png", optimize=True)
    plt.close("all")


def write_sample(name: str, case: s.Case) -> None:
    table, header = np.c_[case.x, case.rows()[0]], ",".join(case.units[2:4])
    path = DOCS / "samples" / f"{name}.csv"
    np.savetxt(path, table, ["%.6g", "%.4g"], ",", header=header, comments="", encoding="utf-8")


def draw_page(page: str, name: str, case: s.Case, with_truth: bool) -> None:
    """Run the first code block of a page, and draw the correction that it makes."""
    code, names = re.search(r"```python\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S)[1], {}
    exec(code.replace("docs/samples", (DOCS / "samples").as_posix()), names)
    figure, axes = plt.subplots(2, sharex=True, figsize=(7, 4.6), height_ratios=[3, 2])
    if with_truth:  # Drawn first, so that the display's legend lists it.
        axes[0].plot(case.x, case.truth, zorder=3, **TRUTH)
    BaselineDisplay.from_estimator(names["corrector"], names["spectra"], ax=axes)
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
    figure.legend(loc="outside upper center", ncols=2, columnspacing=1, handlelength=1.3)
    save(figure, name)


if __name__ == "__main__":
    plt.switch_backend("agg")
    style = {"figure.constrained_layout.use": True, "figure.dpi": 100, "legend.frameon": False}
    plt.rcParams.update(style | {"font.size": 11, "legend.fontsize": 10})
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)  # The pages' code writes files.
        for name, case in SAMPLES.items():
            write_sample(name, case)
            draw_page(f"techniques/{name}.md", name, case, with_truth=True)
        draw_page("index.md", "headline", SAMPLES["raman"], with_truth=False)
        os.chdir(DOCS)
    for name, piece in (advice.METHODS | advice.SYMPTOMS).items():
        draw_advice(name, piece)
