"""Several names in one cell, as ODK, SurveyCTO, Qualtrics and Google Forms export a question."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.links.reading import Reading
from noisylinks.inputs.links.separators import ANY_SEPARATOR, NameSplitter
from noisylinks.inputs.nodes.roster import UNKNOWN, Scope
from noisylinks.inputs.tables.table import Table


def nodes_named(
    table: Table, column: Any, scope: Scope, reading: Reading
) -> tuple[Array | slice, Array]:
    """The table's row for each name in a column, and whom that name means."""
    cells = table.frame[column]
    try:
        matched = reading.roster.find(table, column, scope)
    except InputError:
        if (lists := _from_lists(cells)) is None:
            raise
    else:
        if (lists := _from_text(table, column, matched[0] == UNKNOWN, reading)) is None:
            return slice(None), reading.nodes(table, column, scope, named=True, matched=matched)
    rows, names = lists
    check_limit("links in a measure", len(rows), table.name)
    reading.notes.append(
        f"The cells of {table.title(column)!r} in {reading.title} were split into several names."
    )
    own = {name: np.broadcast_to(places, len(cells))[rows] for name, places in scope.items()}
    by_name = replace(table, frame=pd.DataFrame({column: names}))
    return rows, reading.nodes(by_name, column, own, named=True)


def _from_lists(cells: pd.Series) -> tuple[Array, pd.Series] | None:
    """As a DataFrame, Parquet or R can hold them."""
    values = pd.Series(cells.tolist(), dtype=object)
    kinds = set(map(type, values))
    if dict in kinds or not kinds & {list, set, np.ndarray}:
        return None
    names = values.explode()
    return names.index.to_numpy(), names.reset_index(drop=True).convert_dtypes()


def _from_text(
    table: Table, column: Any, unknown: Array, reading: Reading
) -> tuple[Array, pd.Series] | None:
    """None if no cell is split. Most columns match whole, and cost nothing here."""
    cells = table.frame[column]
    if cells.dtype.kind != "O" or not unknown.any():
        return None
    if not pc.any(pc.match_substring_regex(_as_text(cells[unknown]), ANY_SEPARATOR)).as_py():
        return None
    if (split := NameSplitter(table, column, reading).split(_as_text(cells))) is None:
        return None
    return split.rows, pd.Series(split.text, dtype=pd.StringDtype("pyarrow"))


def _as_text(cells: pd.Series) -> pa.Array:
    text = pa.array(cells.astype(pd.StringDtype("pyarrow")), pa.large_string()).fill_null("")
    return text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text
