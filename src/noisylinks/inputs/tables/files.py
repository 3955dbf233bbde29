"""One way in for every kind of table."""

import io
import os
import zipfile
from dataclasses import replace
from typing import Any, TypeAlias

import pandas as pd
import pyarrow as pa

from noisylinks.errors import InputError
from noisylinks.inputs.tables.contents import (
    Contents,
    check_unpacked_size,
    damage_explained,
    is_stream,
    load,
)
from noisylinks.inputs.tables.delimited import read_delimited
from noisylinks.inputs.tables.extra_rows import below_title
from noisylinks.inputs.tables.frames import from_arrow, from_frame
from noisylinks.inputs.tables.labelled_files import read_spss, read_stata
from noisylinks.inputs.tables.table import (
    HEADER_ROWS,
    ReadOptions,
    Table,
    Wanted,
    to_frame,
    without_blank_rows,
)
from noisylinks.options.links import is_path

TableLike: TypeAlias = pd.DataFrame | str | os.PathLike[str]
TEXT_SUFFIXES = ("", ".csv", ".tsv", ".tab", ".txt", ".dat", ".edges", ".edgelist")


def read_table(source: Any, name: str, wanted: Wanted, options: ReadOptions) -> Table:
    """`name` stands for the table in messages when it is not a file."""
    if is_path(source) or is_stream(source):
        source = load(source, name)
    if isinstance(source, Contents):
        with damage_explained(source.name, source.suffix):
            table = _from_file(source, wanted, options)
    else:
        table = from_frame(_as_frame(source, name), name, wanted)
    if table.guessed_encoding:
        guess = f"{table.name} was read as Windows-1252. If that is wrong, give `encoding`."
        table = table.saying([guess])
    return replace(table, frame=without_blank_rows(table.frame))


def _as_frame(source: Any, name: str) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    kind = type(source).__name__
    if hasattr(source, "__arrow_c_stream__") and hasattr(source, "columns"):  # as polars has
        with damage_explained(name, kind):
            return from_arrow(pa.table(source))
    remedy = " Call its collect() first." if kind == "LazyFrame" else ""
    raise InputError(f"Give {name} as a DataFrame or a path, not a {kind}.{remedy}")


def _from_file(file: Contents, wanted: Wanted, options: ReadOptions) -> Table:
    if file.suffix in TEXT_SUFFIXES:
        return read_delimited(file, wanted, options)
    if file.suffix in (".parquet", ".pq"):
        return _from_parquet(file, wanted)
    if file.suffix == ".dta":
        return read_stata(file, wanted, options)
    if file.suffix in (".sav", ".zsav"):
        return read_spss(file, wanted, options)
    if file.suffix in (".xlsx", ".xlsm", ".xls"):
        return _from_excel(file, wanted)
    raise InputError(
        f"{file.name} is of an unknown kind. Save it as .csv, .tsv, .parquet, .dta, .sav or .xlsx."
    )


def _from_parquet(file: Contents, wanted: Wanted) -> Table:
    from pyarrow import parquet

    stored = parquet.ParquetFile(pa.BufferReader(file.data))
    about = stored.metadata
    pages = sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups))
    # A run of equal cells takes no room in the file, and a byte each at least in memory.
    check_unpacked_size(max(pages, about.num_rows * about.num_columns), file.name)
    return from_frame(to_frame(stored.read()), file.name, wanted)


def _from_excel(file: Contents, wanted: Wanted) -> Table:
    book = io.BytesIO(file.data)
    if file.data.startswith(b"PK"):
        check_unpacked_size(sum(m.file_size for m in zipfile.ZipFile(book).infolist()), file.name)
    sheets = pd.read_excel(book, sheet_name=None, header=None, dtype=object, keep_default_na=False)
    sheet, k = _find_header(sheets, wanted, file.name)
    cells = sheets[sheet].iloc[k + 1 :].set_axis(list(sheets[sheet].iloc[k]), axis=1)
    table = from_frame(cells.reset_index(drop=True), file.name, wanted, with_index=False)
    frame = table.frame.apply(_as_stored)
    above = sheets[sheet].iloc[:k].to_numpy().tolist()
    return below_title(replace(table, frame=frame, untyped=True), table.header, above)


def _as_stored(cells: pd.Series) -> pd.Series:
    """A workbook's numbers are floating point, though pandas gives the whole ones as integers."""
    column = cells.mask(cells == "").infer_objects()
    if pd.api.types.infer_dtype(column) == "integer" and (column.dropna().abs() >= 2**53).any():
        return column.astype(float)
    return column


def _find_header(sheets: dict[str, pd.DataFrame], wanted: Wanted, name: str) -> tuple[str, int]:
    """The first row that has the most of the wanted columns, or else is as wide as a table's."""
    merits = {}
    for sheet, cells in sheets.items():
        top = cells.head(HEADER_ROWS)
        filled = (top != "").sum(axis=1)
        for k, row in enumerate(top.to_numpy().tolist()):
            is_wide = filled.iloc[k] >= max(filled.max() - 1, 2)
            merits[sheet, k] = wanted.score(row), wanted.met_by(row), is_wide
    if not merits:
        raise InputError(f"{name} is empty. It needs a header and at least one row.")
    best = max(merits, key=merits.__getitem__)
    rivals = [sheet for (sheet, _), merit in merits.items() if merit[:2] == (merits[best][0], True)]
    if others := [sheet for sheet in rivals if sheet != best[0]]:
        raise InputError(
            f"The sheets {best[0]!r} and {others[0]!r} of {name} both have the columns. "
            "Save each table in a file of its own."
        )
    return best
