"""One way in for every kind of table."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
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
from noisylinks.inputs.tables.frames import from_arrow, from_frame
from noisylinks.inputs.tables.labelled_files import read_spss, read_stata
from noisylinks.inputs.tables.r_files import open_r_file
from noisylinks.inputs.tables.sheets import Book
from noisylinks.inputs.tables.table import (
    ReadOptions,
    Table,
    Wanted,
    to_frame,
    without_blank_rows,
)
from noisylinks.inputs.tables.workbooks import open_workbook
from noisylinks.options.links import is_path

TableLike: TypeAlias = pd.DataFrame | str | os.PathLike[str] | Mapping[Any, Any]
_CAST = "a cast to a numeric type"
TEXT_SUFFIXES = ("", ".csv", ".tsv", ".tab", ".txt", ".dat", ".edges", ".edgelist")


def opened(source: Any, name: str, options: ReadOptions) -> Any:
    """A file's contents, or its `Book` if it can hold several tables. Anything else stays."""
    if is_path(source) or is_stream(source):
        source = load(source, name)
    if isinstance(source, Contents):
        with damage_explained(source.name, source.suffix):
            if source.suffix in (".xlsx", ".xlsm", ".xls"):
                return open_workbook(source)
            if source.suffix in (".rds", ".rda", ".rdata"):
                return open_r_file(source, options)
    return source


def read_table(source: Any, name: str, wanted: Wanted, options: ReadOptions) -> Table:
    """`name` stands for the table in messages when it is not a file."""
    source = opened(source, name, options)
    if isinstance(source, Contents):
        with damage_explained(source.name, source.suffix):
            table = _from_file(source, wanted, options)
    elif isinstance(source, Book):
        with damage_explained(source.name, Path(source.name).suffix):
            table = source.only_table(wanted)
    else:
        table = from_frame(_as_frame(source, name), name, wanted)
        table = table if isinstance(source, pd.DataFrame) else replace(table, to_numbers=_CAST)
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
    raise InputError(
        f"{file.name} is of an unknown kind. Save it as .csv, .tsv, .parquet, .dta, .sav, .rds "
        "or .xlsx."
    )


def _from_parquet(file: Contents, wanted: Wanted) -> Table:
    from pyarrow import parquet

    stored = parquet.ParquetFile(pa.BufferReader(file.data))
    about = stored.metadata
    wanted.check_rows(about.num_rows, file.name)
    pages = sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups))
    # A run of equal cells takes no room in the file, and a byte each at least in memory.
    check_unpacked_size(max(pages, about.num_rows * about.num_columns), file.name)
    return replace(from_frame(to_frame(stored.read()), file.name, wanted), to_numbers=_CAST)
