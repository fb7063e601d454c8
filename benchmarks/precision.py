"""The error of one Whittaker solve against 90-digit arithmetic, as a share of the data's range."""

import numpy as np
from pybaselines.utils import whittaker_smooth

from skbaseline._kernels.whittaker.fits import smooth
from skbaseline._kernels.whittaker.solver import make_penalty
from skbaseline.datasets import make_arpls_spectra
from tests.reference import whittaker_exact

N = 20_000


def main() -> None:
    y = make_arpls_spectra(n_features=N, random_state=0).X[0]
    weights, steps, ours = np.ones(N), np.ones(N - 1), np.empty((1, N))
    weights[8000:10_000] = 0
    print("| Order | λ | skbaseline | pybaselines |\n|---|---|---|---|")
    for order, lam in [(2, 1e-3), (2, 1e7), (2, 1e11), (2, 1e15), (2, 1e18), (3, 1e-3), (3, 1e18)]:
        exact = whittaker_exact(y, weights, lam, order, steps)
        smooth(y[None], make_penalty(steps, order), lam, ours, weights[None].copy())
        try:
            theirs = whittaker_smooth(y, lam, order, weights)
            peer = f"{abs(theirs - exact).max() / np.ptp(y):.0e}"
        except np.linalg.LinAlgError:
            peer = "raises"
        print(f"| {order} | {lam:.0e} | {abs(ours[0] - exact).max() / np.ptp(y):.0e} | {peer} |")


if __name__ == "__main__":
    main()
