"""Excel's files."""

import io
import zipfile
from dataclasses import replace

import pandas as pd

from noisylinks.errors import InputError
from noisylinks.inputs.tables.contents import Contents, check_unpacked_size
from noisylinks.inputs.tables.extra_rows import below_title
from noisylinks.inputs.tables.frames import from_frame
from noisylinks.inputs.tables.sheets import Book, Sheet
from noisylinks.inputs.tables.table import HEADER_ROWS, Table, Wanted


def open_workbook(file: Contents) -> Book:
    book = io.BytesIO(file.data)
    if file.data.startswith(b"PK"):
        check_unpacked_size(sum(m.file_size for m in zipfile.ZipFile(book).infolist()), file.name)
    sheets = pd.read_excel(book, sheet_name=None, header=None, dtype=object, keep_default_na=False)
    filled = {name: cells for name, cells in sheets.items() if not cells.empty}
    if not filled:
        raise InputError(f"{file.name} is empty. It needs a header and at least one row.")
    titles = {
        name: f"{file.name}, sheet {name!r}" if len(filled) > 1 else file.name for name in filled
    }
    return Book(file.name, [_sheet(name, titles[name], cells) for name, cells in filled.items()])


def _sheet(name: str, title: str, cells: pd.DataFrame) -> Sheet:
    top = cells.head(HEADER_ROWS).to_numpy().tolist()
    widths = [sum(cell != "" for cell in row) for row in top]

    def place(wanted: Wanted) -> int:
        """The first row that has the most of the wanted columns, or else is as wide as a table."""
        wide = max(max(widths) - 1, 2)
        return max(
            range(len(top)),
            key=lambda k: (wanted.score(top[k]), wanted.met_by(top[k]), widths[k] >= wide),
        )

    def read(wanted: Wanted) -> Table:
        k = place(wanted)
        rows = cells.iloc[k + 1 :].set_axis(top[k], axis=1).reset_index(drop=True)
        table = from_frame(rows, title, wanted, with_index=False)
        frame = pd.DataFrame({key: _as_stored(column) for key, column in table.frame.items()})
        return below_title(replace(table, frame=frame, untyped=True), top[k], top[:k])

    return Sheet(name, lambda wanted: top[place(wanted)], read)


def _as_stored(cells: pd.Series) -> pd.Series:
    """A workbook's numbers are floating point, though pandas gives the whole ones as integers."""
    column = cells.mask(cells == "").infer_objects()
    if pd.api.types.infer_dtype(column) == "integer" and (column.dropna().abs() >= 2**53).any():
        return column.astype(float)
    return column
