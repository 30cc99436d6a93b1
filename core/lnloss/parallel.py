"""Work split into numbered chunks and spread over the cores. NumPy releases the interpreter's lock, so threads do."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from lnloss.progress import Progress

T = TypeVar("T")

_MOST_THREADS = 16  # past this, they only queue for the lock, and each holds a chunk in memory


def map_chunks(
    work: Callable[[int], T], count: int, progress: Progress, step: str, threads: int | None = None
) -> list[T]:
    """[work(0), work(1), ...], whatever the number of threads."""
    pool = ThreadPoolExecutor(threads or min(os.cpu_count() or 1, _MOST_THREADS), thread_name_prefix="lnloss-chunk")
    try:
        results = []
        for future in [pool.submit(work, chunk) for chunk in range(count)]:
            results.append(future.result())
            progress(len(results) / count, step)
        return results
    finally:
        pool.shutdown(cancel_futures=True)


def chunk_generator(seed: int, *chunk: int) -> np.random.Generator:
    """Random numbers that depend on the seed and the chunk alone."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=chunk))
