"""Correct a 4 GB array on disk with two workers of 1 GB each. Needs 8 GB of temporary space."""

import tempfile
import time
from pathlib import Path

import dask
import dask.array as da
import numpy as np
from distributed import Client, LocalCluster

from skbaseline import ArPLS, remove_baseline
from skbaseline.datasets import make_arpls_spectra

N_BLOCKS, BLOCK = 100, (5000, 1000)


def simulate(path: Path, seed: int) -> None:
    np.save(path, make_arpls_spectra(BLOCK[0], n_features=BLOCK[1], random_state=seed).X)


def peak_memory() -> int:
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0])


def main() -> None:
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        tempfile.TemporaryDirectory() as folder,
        LocalCluster(2, memory_limit="1GB", **options) as cluster,
        Client(cluster) as client,
    ):
        paths = [Path(folder, f"raw{block}.npy") for block in range(N_BLOCKS)]
        client.gather(client.map(simulate, paths, range(N_BLOCKS)))
        X = da.concatenate([da.from_delayed(dask.delayed(np.load)(p), BLOCK, float) for p in paths])
        workers = set(client.nthreads())

        start = time.perf_counter()
        da.to_npy_stack(Path(folder, "corrected"), remove_baseline(X))
        elapsed = time.perf_counter() - start

        peak = max(client.run(peak_memory).values())
        expected = ArPLS().fit(X).transform(np.load(paths[-1]))
        written = np.load(Path(folder, "corrected", f"{N_BLOCKS - 1}.npy"))
        print(f"{X.nbytes / 1e9:.1f} GB, {len(X):,} spectra, read, corrected and written")
        print(f"{elapsed:.0f} s; highest worker memory {peak / 1e6:.0f} MB")
        print(f"workers restarted: {len(workers - set(client.nthreads()))}")
        print(f"last block equals the NumPy result: {np.array_equal(written, expected)}")


if __name__ == "__main__":
    main()
