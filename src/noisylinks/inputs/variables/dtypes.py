"""The many types of pandas and Arrow, brought down to numbers, text and categories."""

import datetime as dt
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from noisylinks.inputs.tables.table import trimmed

TEXT = pd.StringDtype("pyarrow")
_NUMERIC = ("integer", "floating", "mixed-integer-float", "boolean", "decimal", "empty")


def holds_numbers(column: pd.Series) -> bool:
    return column.dtype.kind in "biuf"


def holds_dates(column: pd.Series) -> bool:
    """Or times or durations, as the objects that Parquet, SPSS and Excel give."""
    kinds = (dt.date, dt.time, dt.timedelta, np.datetime64, np.timedelta64, pd.Period)
    return column.dtype == object and any(isinstance(c, kinds) for c in column.dropna().unique())


def simplified(column: pd.Series) -> pd.Series:
    """Numbers, trimmed text or a category. Cells of several kinds stay objects, and dates dates."""
    if isinstance(column.dtype, pd.SparseDtype):
        column = column.sparse.to_dense()
    if isinstance(column.dtype, pd.ArrowDtype):
        column = _from_arrow(column)
    if isinstance(column.dtype, pd.CategoricalDtype):
        return _trimmed_levels(column)
    if column.dtype.kind == "S" or column.dtype == object:
        column = _from_objects(column.astype(object))
    return _trimmed_text(column) if isinstance(column.dtype, pd.StringDtype) else column


def as_text(column: pd.Series) -> pd.Series:
    """Of a column that `simplified` left as text or as objects."""
    if isinstance(column.dtype, pd.StringDtype):
        return column
    return _trimmed_text(column.map(str, na_action="ignore"))


def as_levels(text: pd.Series) -> pd.Categorical:
    places, words = pd.factorize(text, sort=True)
    return pd.Categorical.from_codes(places, words.tolist())


def _from_arrow(column: pd.Series) -> pd.Series:
    cells = pa.array(column)
    if pa.types.is_dictionary(cells.type):
        if cells.type.ordered:
            return cells.to_pandas()
        cells = cells.cast(cells.type.value_type)
    if pa.types.is_decimal(cells.type):
        cells = cells.cast(pa.string()).cast(pa.float64())  # a direct cast rounds twice
    if cells.type in (pa.string(), pa.large_string(), pa.string_view()):
        return pd.Series(cells.cast(pa.large_string()), dtype=TEXT)
    if pa.types.is_integer(cells.type):
        return pd.Series(pd.arrays.ArrowExtensionArray(cells))  # long ones keep their digits
    return cells.to_pandas()


def _from_objects(column: pd.Series) -> pd.Series:
    kind = pd.api.types.infer_dtype(column)
    if kind == "string":
        return column.astype(TEXT)
    if kind not in _NUMERIC:
        column = pd.Series([_plain_cell(cell) for cell in column], dtype=object)
        kinds = set(map(type, column.dropna()))
        if kinds == {str}:
            return column.astype(TEXT)
        if not all(issubclass(each, Real | Decimal | np.bool_) for each in kinds):
            return column
    if kind == "integer" and holds_numbers(whole := column.convert_dtypes()):
        return whole
    return column.mask(column.isna(), np.nan).astype("float64")


def _plain_cell(cell: Any) -> Any:
    if isinstance(cell, bytes):
        cell = cell.decode(errors="backslashreplace")
    if not pd.api.types.is_hashable(cell):
        return str(cell)
    return None if isinstance(cell, str) and not cell.strip() else cell


def _trimmed_text(column: pd.Series) -> pd.Series:
    text = column.astype(TEXT)
    cells = pa.array(text)
    odd = pc.or_(pc.invert(pc.ascii_is_printable(cells)), pc.match_substring(cells, "  "))
    if pc.any(odd).as_py():
        places, distinct = pd.factorize(text)
        words = trimmed(pd.Series(distinct)).astype(TEXT)
        return pd.Series(words.array.take(places, allow_fill=True))
    text = text.str.strip()
    return text.mask((text == "").fillna(False))


def _trimmed_levels(column: pd.Series) -> pd.Series:
    """Levels keep their order."""
    if pd.api.types.infer_dtype(column.cat.categories) != "string":
        return column
    places, words = pd.factorize(_trimmed_text(pd.Series(column.cat.categories)))
    codes = np.append(places, -1)[column.cat.codes]
    return pd.Series(pd.Categorical.from_codes(codes, words.tolist(), column.cat.ordered))
