"""One way in for every kind of table."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from noisylinks.errors import InputError
from noisylinks.inputs.delimited import read_delimited
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.table import HEADER_ROWS, ReadOptions, Table, Wanted, without_blank_rows

TableLike: TypeAlias = pd.DataFrame | str | os.PathLike[str]
TEXT_SUFFIXES = ("", ".csv", ".tsv", ".tab", ".txt")


def read_table(source: TableLike, name: str, wanted: Wanted, options: ReadOptions) -> Table:
    """`name` stands for the table in messages when it is not a file."""
    if isinstance(source, pd.DataFrame):
        table = _from_frame(source, name, wanted)
    elif isinstance(source, str | os.PathLike):
        table = _from_file(Path(source), wanted, options)
    else:
        raise InputError(f"Give {name} as a DataFrame or a path, not a {type(source).__name__}.")
    return replace(table, frame=without_blank_rows(table.frame))


def _from_frame(frame: pd.DataFrame, name: str, wanted: Wanted) -> Table:
    if not wanted.met_by(list(frame.columns)) and any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    positions = wanted.locate(list(frame.columns), name)
    chosen = frame.iloc[:, list(positions.values())].set_axis(list(positions), axis=1)
    return Table(name, chosen.reset_index(drop=True), list(frame.columns))


def _from_file(path: Path, wanted: Wanted, options: ReadOptions) -> Table:
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check its name and the current folder.")
    check_limit("bytes in a file", path.stat().st_size, str(path))
    suffix = path.suffix.lower()
    try:
        if suffix in TEXT_SUFFIXES:
            return read_delimited(path, wanted, options.encoding)
        if suffix in (".parquet", ".pq"):
            return _from_frame(pd.read_parquet(path), str(path), wanted)
        if suffix == ".dta":
            return _from_stata(path, wanted)
        if suffix in (".xlsx", ".xlsm", ".xls"):
            return _from_excel(path, wanted)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each reader has its own errors for a damaged file
        raise InputError(
            f"{path} cannot be read as a {suffix or 'text'} file ({error}). Save it again."
        ) from error
    raise InputError(
        f"{path} is of an unknown kind. Save it as .csv, .tsv, .parquet, .dta or .xlsx."
    )


def _from_stata(path: Path, wanted: Wanted) -> Table:
    codes = _from_frame(pd.read_stata(path, convert_categoricals=False), str(path), wanted)
    columns = [codes.header[k] for k in wanted.locate(codes.header, codes.name).values()]
    labels = {}
    for name, column in zip(codes.frame, columns, strict=True):
        if len(codes.frame[name].unique()) > 10_000:
            continue
        shown = pd.read_stata(path, columns=[column])[column]
        if isinstance(shown.dtype, pd.CategoricalDtype):
            pairs = pd.DataFrame({"code": codes.frame[name], "label": shown}).drop_duplicates()
            labels[name] = {c: text for c, text in pairs.to_numpy() if isinstance(text, str)}
    return replace(codes, value_labels=labels)


def _from_excel(path: Path, wanted: Wanted) -> Table:
    sheets = pd.read_excel(path, sheet_name=None, header=None, dtype=object, keep_default_na=False)
    rows = [
        (list(cells.iloc[k]), sheet, k)
        for sheet, cells in sheets.items()
        for k in range(min(len(cells), HEADER_ROWS))
    ]
    if not rows:
        raise InputError(f"{path} is empty. It needs a header and at least one row.")
    fitting = list(dict.fromkeys(sheet for header, sheet, _ in rows if wanted.met_by(header)))
    if len(fitting) > 1:
        raise InputError(
            f"The sheets {fitting[0]!r} and {fitting[1]!r} of {path} both have the columns. "
            "Save each table in a file of its own."
        )
    header, sheet, k = max(rows, key=lambda row: wanted.score(row[0]))
    table = _from_frame(sheets[sheet].iloc[k + 1 :].set_axis(header, axis=1), str(path), wanted)
    frame = table.frame.apply(lambda column: column.mask(column == "").infer_objects())
    return replace(table, frame=frame, untyped=True)
