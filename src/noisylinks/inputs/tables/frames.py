"""The wanted columns of a DataFrame, whose index counts as columns too."""

import numpy as np
import pandas as pd
import pyarrow as pa

from noisylinks.inputs.tables.extra_rows import SURVEY_ROWS, below_survey_rows, survey_rows
from noisylinks.inputs.tables.table import Table, Wanted, fold, to_frame


def from_frame(frame: pd.DataFrame, name: str, wanted: Wanted, with_index: bool = True) -> Table:
    """An index that has no name is the column "", as it is in a CSV file. Outer levels without
    one, in which pandas.concat keeps waves apart, are called as `reset_index` calls them."""
    taken = set(map(fold, frame.columns))
    unnamed = [*(f"level_{k}" for k in range(frame.index.nlevels - 1)), ""]
    named = {k: unnamed[k] if level is None else level for k, level in enumerate(frame.index.names)}
    levels = [k for k, level in named.items() if with_index and fold(level) not in taken]
    header = [*(named[k] for k in levels), *frame.columns]

    def column(k: int) -> pd.Series:
        if k < len(levels):
            return pd.Series(frame.index.get_level_values(levels[k]), copy=False)
        return pd.Series(frame.iloc[:, k - len(levels)].array, copy=False)

    positions = wanted.locate(header, name)
    columns = {key: _plain(column(k)) for key, k in positions.items()}
    if further := survey_rows(
        list(frame.columns), frame.iloc[:SURVEY_ROWS].to_numpy(object).tolist()
    ):
        columns = {key: _below(cells, further) for key, cells in columns.items()}
    # Those rows have made text of every number.
    table = Table(name, pd.DataFrame(columns, copy=False), header, untyped=further > 0)
    return below_survey_rows(table, further)


def _below(cells: pd.Series, rows: int) -> pd.Series:
    rest = cells.iloc[rows:].reset_index(drop=True)
    return (rest.astype(object) if rest.dtype == "category" else rest).infer_objects()


def from_arrow(table: pa.Table) -> pd.DataFrame:
    """Arrow and polars list a category's levels as they first occur, so those are sorted."""
    frame = to_frame(table)
    if table.schema.pandas_metadata is None:
        for k, (_, column) in enumerate(frame.items()):
            if column.dtype == "category" and not column.cat.ordered:
                frame.isetitem(k, column.cat.set_categories(column.cat.categories.sort_values()))
    return frame


def _plain(column: pd.Series) -> pd.Series:
    """Without the ways of storing a column that pandas cannot compute with."""
    if isinstance(column.dtype, pd.SparseDtype):
        return column.sparse.to_dense()
    if isinstance(column.dtype, np.dtype) and not column.dtype.isnative:
        return column.astype(column.dtype.newbyteorder("="))
    if not isinstance(column.dtype, pd.ArrowDtype):
        return column
    kind = column.dtype.pyarrow_dtype
    if pa.types.is_dictionary(kind) or pa.types.is_string_view(kind) or pa.types.is_null(kind):
        return from_arrow(pa.table({"cells": pa.array(column)}))["cells"]
    return column
