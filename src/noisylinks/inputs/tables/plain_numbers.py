"""Columns of text that can become numbers at once, since no reading of them could differ."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import compute as pc

from noisylinks.threads import each

_TRIAL = 100  # cells; a cast that fails is slow


def typed(columns: dict[Any, pa.ChunkedArray], numbers: Collection[str]) -> dict[Any, Any]:
    """Whole numbers in any column, and numbers with a decimal point in those named."""
    rows = max(map(len, columns.values()), default=0)
    columns = dict(zip(columns, each(_whole, list(columns.values()), rows), strict=True))
    text = {name: columns[name] for name in numbers if _is_text(columns[name])}
    decimals = dict(zip(text, each(_decimal, list(text.values()), rows), strict=True))
    if not decimals:
        return columns
    # A decimal comma elsewhere may mean that 1.234 is a thousand and more.
    rest = [column for column in (columns | decimals).values() if _is_text(column)]
    commas = (text.filter(pc.match_substring(text, ",")) for text in rest)
    if any(pc.any(pc.match_substring_regex(text, r"(^|[\d -]),\d")).as_py() for text in commas):
        return columns
    return columns | decimals


def _is_text(column: pa.ChunkedArray) -> bool:
    return bool(column.type == pa.string())


def _cast(column: pa.ChunkedArray, kind: pa.DataType) -> Any:
    """None unless every cell that is not empty is such a number."""
    try:
        _with_gaps(column[:_TRIAL]).cast(kind)
        numbers = _with_gaps(column).cast(kind)
    except pa.ArrowInvalid:
        return None
    return numbers if numbers.null_count < len(numbers) else None


def _with_gaps(column: pa.ChunkedArray) -> pa.ChunkedArray:
    lengths = pc.binary_length(column)
    if pc.min(lengths).as_py() != 0:
        return column
    return pc.if_else(pc.equal(lengths, 0), pa.scalar(None, pa.string()), column)


def _whole(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Only if the numbers take as many characters as the text, which 007 does not."""
    numbers = _cast(column, pa.int64())
    if numbers is None:
        return column
    characters: Any = 0
    for chunk in numbers.drop_null().chunks:
        values = chunk.to_numpy()
        sizes = np.abs(values)
        powers = range(1, len(str(sizes.max(initial=0))))
        characters += len(values) + np.count_nonzero(values < 0)
        characters += sum(np.count_nonzero(sizes >= 10**power) for power in powers)
    return numbers if characters == pc.sum(pc.binary_length(column)).as_py() else column


def _decimal(column: pa.ChunkedArray) -> pa.ChunkedArray:
    numbers = _cast(column, pa.float64())
    return numbers if numbers is not None and pc.all(pc.is_finite(numbers)).as_py() else column
