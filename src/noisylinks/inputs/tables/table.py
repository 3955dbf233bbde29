"""A user's table, cut down to the columns that were asked for."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from noisylinks.errors import InputError, listed, nearest
from noisylinks.inputs.limits import check_limit
from noisylinks.options.data import MISSING

HEADER_ROWS = 50  # how far down a header is looked for
_INVISIBLE, _SPACES = "[\u200b\ufeff]", "[\\s\u00a0\u202f]+"
_UNTIDY = "[^ -~]|^ | $|  "


@dataclass(frozen=True)
class ReadOptions:
    """What a file cannot always say of itself."""

    encoding: str | None = None
    decimal: str | None = None
    missing: Sequence[str | float] = MISSING


@dataclass(frozen=True)
class Wanted:
    required: Sequence[str]
    optional: Sequence[str] = ()
    numbers: Sequence[str] = ()  # whose spelling cannot matter, as that of ids and categories can
    rows_are: str = "links in a measure"  # as the limit on them is called

    def score(self, header: Sequence[object]) -> int:
        return len(folded(header) & folded(self.required))

    def met_by(self, header: Sequence[object]) -> bool:
        return self.score(header) == len(folded(self.required))

    def check_text(self, data: bytes, delimiter: str, width: int, source: str) -> None:
        """For limits that can be seen before a text file's cells fill the memory."""

    def check_rows(self, count: int, source: str) -> None:
        """For a file that says how many it has before its cells fill the memory."""
        check_limit(self.rows_are, count, source)

    def locate(self, header: Sequence[object], source: str) -> dict[Any, int]:
        """Each wanted column's position. Case and stray spaces matter only to break a tie."""
        found, folds = {}, list(map(fold, header))
        for name in (*self.required, *self.optional):
            alike = [k for k, cell in enumerate(folds) if cell == fold(name)]
            hits = [k for k in alike if str(header[k]) == name] or alike
            if len(hits) > 1:
                raise InputError(f"{source} has {len(hits)} columns named {name!r}. Rename one.")
            if hits:
                found[name] = hits[0]
            elif name in self.required:
                raise _no_column(name, header, source)
        return found


def _no_column(name: str, header: Sequence[object], source: str) -> InputError:
    named = [cell for cell in header if fold(cell)]
    remedy = "Rename one, or name another."
    if "," in name and folded(name.split(",")) <= folded(header):
        remedy = "Give several columns as a list, or repeat the flag for each."
    elif fold(name) == "id" and len(named) < len(header) and not fold(header[0]):
        remedy += ' If the ids are the row names, give id="".'
    return InputError(
        f"{source} has no column {name!r}; the nearest is {nearest(name, named)!r}. "
        f"Its columns are {listed(named, 12)}. {remedy}"
    )


@dataclass(frozen=True, eq=False)
class Table:
    """A table that was read whole has its columns by position, in `frame` and `value_labels`."""

    name: str
    frame: pd.DataFrame
    header: Sequence[object]
    untyped: bool = False  # cells may come as text, in which numbers have to be recognised
    delimiter: str = ""
    guessed_encoding: bool = False
    value_labels: dict[Any, dict[Any, str]] = field(default_factory=dict)
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    without_names: bool = False  # a matrix that is known to have no ids, however it is numbered
    to_numbers: str = "pandas.to_numeric"  # what converts text, in the program that made it

    def title(self, column: str | int) -> str:
        return column if isinstance(column, str) else str(self.header[column])

    def where(self, column: str | int) -> str:
        return f"Column {self.title(column)!r} of {self.name}"

    def saying(self, notes: Sequence[str] = (), warnings: Sequence[str] = ()) -> "Table":
        return replace(self, notes=[*self.notes, *notes], warnings=[*self.warnings, *warnings])

    def with_rows(self, chosen: Any) -> "Table":
        return replace(self, frame=self.frame.iloc[np.asarray(chosen)])


def loose(name: str, cells: Any) -> Table:
    """Cells that come from no column of a table, such as a header, as the column "id"."""
    return Table(name, pd.DataFrame({"id": pd.Series(list(cells), dtype=object)}), ["id"])


def by_code(labels: Mapping[Any, str]) -> dict[Any, str]:
    """SPSS and R keep whole codes as floats, and can label text too."""
    return {
        int(code) if not isinstance(code, str) and float(code).is_integer() else code: text
        for code, text in labels.items()
    }


def fold(name: object) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(name)).strip(' "\ufeff').split()).casefold()


def folded(names: Sequence[object]) -> set[str]:
    return set(map(fold, set(map(str, names))))


def trimmed(column: pd.Series) -> pd.Series:
    """Text without stray spaces, and missing where blank."""
    text = column.astype("str").mask(column.isna())
    if text.notna().any() and text.str.contains(_UNTIDY, na=False).any():
        text = text.str.replace(_INVISIBLE, "", regex=True)
        text = text.str.replace(_SPACES, " ", regex=True).str.strip().str.normalize("NFC")
    return text.mask(text == "")


def is_text(column: pd.Series) -> bool:
    return bool(column.dtype == object or isinstance(column.dtype, pd.StringDtype))


def to_frame(table: pa.Table) -> pd.DataFrame:
    """Text stays in Arrow's memory. Whole numbers with gaps stay whole, or long ids would round."""
    kinds = dict.fromkeys((pa.string(), pa.large_string()), pd.StringDtype("pyarrow"))
    fields = [each.with_type(_convertible(each.type)) for each in table.schema]
    if fields != list(table.schema):
        table = table.cast(pa.schema(fields, table.schema.metadata))
    for kind, nullable in ((pa.int64(), pd.Int64Dtype()), (pa.uint64(), pd.UInt64Dtype())):
        if any(column.type == kind and column.null_count for column in table.columns):
            kinds[kind] = nullable
    for k, column in enumerate(table.columns):
        if pa.types.is_temporal(column.type) and not _fits_pandas(column):
            whole = pa.int32() if column.type.bit_width == 32 else pa.int64()
            table = table.set_column(k, table.column_names[k], column.cast(whole))
    return table.to_pandas(types_mapper=kinds.get, split_blocks=True)


def _fits_pandas(times: pa.ChunkedArray) -> bool:
    """A date beyond the year 9999, in a column that may not even be used, must not stop a fit."""
    try:
        times.to_pandas()
    except (ValueError, OverflowError, KeyError):  # the last for an unknown time zone
        return False
    return True


def _convertible(kind: pa.DataType) -> pa.DataType:
    """polars has ways of storing text and categories that not every pandas takes."""
    if pa.types.is_dictionary(kind):
        return pa.dictionary(pa.int32(), _convertible(kind.value_type), kind.ordered)
    return pa.large_string() if kind == pa.string_view() else kind


def without_blank_rows(frame: pd.DataFrame) -> pd.DataFrame:
    """Only rows whose first cell is empty can be blank, which keeps this cheap."""

    def empty(column: pd.Series) -> Any:
        blank = column.isna().to_numpy(bool, copy=True)
        if is_text(column):
            text = column if column.dtype != object else column.astype("str")
            blank |= (text.str.strip() == "").to_numpy(bool, na_value=True)
        return blank

    if frame.empty or not (suspects := empty(frame.iloc[:, 0])).any():
        return frame
    for _, column in frame.items():
        suspects[suspects.copy()] = empty(column[suspects])
    return frame[~suspects] if suspects.any() else frame
