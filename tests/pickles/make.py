"""Store a pickle of each fitted class that has none yet: `python -m tests.pickles.make`.

Stored files stand for what users have saved, so they are never written again.
"""

import pickle
from pathlib import Path

import pandas as pd

from skbaseline import __version__
from tests.spectra import CORRECTORS, TRANSFORMERS, make_spectra, uneven_axis


def main():
    folder = Path(__file__).parent / __version__
    folder.mkdir(exist_ok=True)
    X, x = make_spectra(3, 150)[0], uneven_axis(150)
    for cls in TRANSFORMERS:
        path = folder / f"{cls.__name__}.pickle"
        if not path.exists():
            regions = {"exclude": (450, 460), "anchor": [(550, 560)]} if cls in CORRECTORS else {}
            fitted = cls(x="columns", **regions).fit(pd.DataFrame(X, columns=x))
            record = {"fitted": fitted, "X": X, "transformed": fitted.transform(X)}
            path.write_bytes(pickle.dumps(record, protocol=4))


if __name__ == "__main__":
    main()
