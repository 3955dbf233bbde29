"""Arrow and numpy let go of the interpreter's lock, so long columns can be worked on at once."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import pyarrow as pa

A = TypeVar("A")
B = TypeVar("B")
_LONG = 100_000  # rows


def each(work: Callable[[A], B], items: Sequence[A], rows: int) -> list[B]:
    """`work` for each item, in order. The items are tables or columns of about that many rows."""
    if rows < _LONG or len(items) < 2:
        return list(map(work, items))
    with ThreadPoolExecutor(min(pa.cpu_count(), len(items))) as pool:
        return list(pool.map(work, items))
