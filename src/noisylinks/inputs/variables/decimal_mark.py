"""Whether a column's decimal mark is the point or the comma."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.tables.table import Table
from noisylinks.inputs.variables.number_parsing import no_numbers, readings


def decimal_mark(
    table: Table,
    text: pd.Series,
    found: dict[str, Array],
    chosen: str | None,
    others: Iterable[pd.Series],
) -> str:
    """One of the `found` readings of `text`. The `others` columns are read only in doubt."""
    where = table.where(text.name)
    if chosen is not None and chosen not in found:
        odd = no_numbers(text.dropna().drop_duplicates(), chosen)
        raise InputError(
            f"{where} has {listed(odd, 1)}, which is no number with decimal={chosen!r}. Correct "
            "it, or leave `decimal` out."
        )
    if chosen or len(found) == 1 or np.array_equal(found["."], found[","], equal_nan=True):
        return chosen or next(iter(found))
    # Every value reads both ways, as 1.234 does. The other columns may settle it.
    evidence = {mark for column in others if (mark := _only_mark(table, column))}
    if len(evidence) == 1:
        return evidence.pop()
    marked = text[text.notna() & (found["."] != found[","])]
    if not evidence and table.delimiter != ";" and not marked.str.contains(",", regex=False).any():
        return "."
    raise InputError(
        f"{where} is ambiguous: the mark in {listed(marked[:1])} may be a decimal point or "
        "separate thousands. Set `decimal` to '.' or ','."
    )


def _only_mark(table: Table, column: pd.Series) -> str:
    if column.dtype.kind == "f":  # the reader of a text file has found points in it
        return "." if table.delimiter and (column % 1 > 0).any() else ""
    found = readings(column) if isinstance(column.dtype, pd.StringDtype) else {}
    return next(iter(found)) if len(found) == 1 else ""
