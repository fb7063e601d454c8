"""Time and peak memory of `read_spectra` on large tables, as ratios to `pandas.read_csv`.

Run as ``python -m benchmarks.reading``. Needs Linux or macOS, to measure memory.
"""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
import pandas as pd

from skbaseline.io import read_spectra

AXIS = np.linspace(200, 3197, 1000).tolist()


def join(values: list[float], spec: str) -> str:
    return ",".join(format(value, spec) for value in values)


def intensities() -> Iterator[tuple[int, list[float]]]:
    pool = np.random.default_rng(0).uniform(0, 10_000, (64, len(AXIS))).tolist()
    return ((number, pool[number % len(pool)]) for number in count())


def grouped_rows() -> Iterator[str]:
    for number, values in intensities():
        cells = (format(value, ",.3f") for value in (values if number else AXIS))
        yield f"s{number}\t" + "\t".join(cells) + "\n"


def rows(spec: str) -> Iterator[str]:
    yield f"sample,{join(AXIS, spec)}\n"
    for number, values in intensities():
        yield f"s{number},{join(values, spec)}\n"


def columns() -> Iterator[str]:
    yield "shift," + ",".join(f"s{number}" for number in range(len(AXIS))) + "\n"
    for number, values in intensities():
        yield f"{number / 2},{join(values, '.3f')}\n"


def long_form() -> Iterator[str]:
    yield "X,Y,wave,intensity\n"
    for number, values in intensities():
        position = join([number // 100 * 0.5, number % 100 * 0.5], ".6f")
        yield "".join(f"{position},{x:.6f},{y:.6f}\n" for x, y in zip(AXIS, values, strict=True))


TABLES: dict[str, Callable[[], Iterator[str]]] = {
    "rows, 3 decimals": lambda: rows(".3f"),
    "rows, 17 digits": lambda: rows(".17g"),
    "columns": columns,
    "long form": long_form,
    "rows, thousands separators": grouped_rows,
}
PANDAS_OPTIONS = {"rows, thousands separators": {"sep": "\t", "thousands": ","}}


def write_table(path: Path, lines: Iterator[str], megabytes: float) -> None:
    with open(path, "w") as stream:
        written = 0
        while written < megabytes * 1e6:
            written += stream.write(next(lines))


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def measure(reader: Callable[[Path], pd.DataFrame], path: Path) -> tuple[float, float]:
    """Return the seconds taken and the megabytes added to the process's peak."""
    before, start = peak_megabytes(), time.perf_counter()
    reader(path)
    return time.perf_counter() - start, peak_megabytes() - before


def measure_afresh(reader: Callable[[Path], pd.DataFrame], path: Path) -> tuple[float, float]:
    # A peak never falls, so each reading needs a process of its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, reader, path).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=200, help="size of each table")
    parser.add_argument("--repeats", type=int, default=3, help="readings to take the best of")
    options = parser.parse_args()

    print(f"{options.megabytes:g} MB tables, pandas {pd.__version__}\n")
    print("| Table | `read_spectra` | `read_csv` | Time ratio | Memory ratio |")
    print("|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for name, lines in TABLES.items():
            write_table(path, lines(), options.megabytes)
            peer = partial(pd.read_csv, **PANDAS_OPTIONS.get(name, {}))
            runs = [
                [measure_afresh(reader, path) for reader in (read_spectra, peer)]
                for _ in range(options.repeats)
            ]
            ours, theirs = np.min(runs, axis=0)
            costs = [f"{seconds:.2f} s, {memory:.0f} MB" for seconds, memory in (ours, theirs)]
            ratios = [f"{ratio:.2f}" for ratio in ours / theirs]
            print("|", " | ".join([name, *costs, *ratios]), "|", flush=True)


if __name__ == "__main__":
    main()
