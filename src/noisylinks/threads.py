"""Arrow, numpy and scipy let go of the interpreter's lock, so long jobs can run at once."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

A = TypeVar("A")
B = TypeVar("B")
_LONG = 100_000  # rows


def each(work: Callable[[A], B], items: Sequence[A], rows: int) -> list[B]:
    """`work` for each item, in order. The items are tables or columns of about that many rows."""
    if rows < _LONG or len(items) < 2:
        return list(map(work, items))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ThreadPoolExecutor(min(cores or 1, len(items))) as pool:
        return list(pool.map(work, items))
