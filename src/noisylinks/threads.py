"""Arrow, numpy and scipy let go of the interpreter's lock, so long jobs can run at once."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

A = TypeVar("A")
B = TypeVar("B")
_LONG = 100_000  # rows
_PIECE = 65_536  # places, whose copy stays in the processor's cache


def each(work: Callable[[A], B], items: Sequence[A], rows: int) -> list[B]:
    """`work` for each item, in order. The items are tables or columns of about that many rows."""
    if rows < _LONG or len(items) < 2:
        return list(map(work, items))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ThreadPoolExecutor(min(cores or 1, len(items))) as pool:
        return list(pool.map(work, items))


def looked_up(table: NDArray[Any], places: NDArray[Any], threads: int = 1) -> NDArray[Any]:
    """table[places], where a place beyond either end means that end."""
    found = np.empty(len(places), table.dtype)

    def fill(first: int) -> None:
        for start in range(first * _PIECE, len(places), threads * _PIECE):
            piece = slice(start, start + _PIECE)
            table.take(places[piece], out=found[piece], mode="clip")

    each(fill, range(threads), len(places))
    return found
