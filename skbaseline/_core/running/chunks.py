"""Split rows into chunks that bound the memory, and work through them on threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from joblib import effective_n_jobs, parallel_config
from sklearn.utils import gen_even_slices

Result = TypeVar("Result")

_POINTS_PER_CHUNK = 2**20


def split_rows(
    shape: tuple[int, ...], n_threads: int = 1, points_per_chunk: int = _POINTS_PER_CHUNK
) -> list[slice]:
    """Slices of nearly equal size that cover the rows, as many for each thread."""
    n_rows, n_points = shape
    rows_per_round = n_threads * max(1, points_per_chunk // n_points)
    n_chunks = min(n_rows, n_threads * -(-n_rows // rows_per_round))
    return list(gen_even_slices(n_rows, n_chunks)) if n_chunks > 1 else [slice(0, n_rows)]


def map_chunks(
    work: Callable[[slice], Result], shape: tuple[int, ...], n_jobs: int | None
) -> Iterator[Result]:
    """Call `work` on each chunk of the rows, and yield the results in order."""
    n_threads = min(thread_count(n_jobs), shape[0]) if shape[0] > 1 else 1
    chunks = split_rows(shape, n_threads)
    if n_threads == 1:
        yield from map(work, chunks)
        return
    # joblib's own pool polls every 10 ms, which is as long as many whole calls take.
    with ThreadPoolExecutor(n_threads) as pool:
        yield from pool.map(work, chunks)


def thread_count(n_jobs: int | None) -> int:
    # A backend of processes or a cluster would answer with the number of its own workers.
    with parallel_config("threading"):
        return max(1, effective_n_jobs(n_jobs))
