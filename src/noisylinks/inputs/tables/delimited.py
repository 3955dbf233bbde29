"""CSV and other delimited text, in whatever layout it was saved."""

import csv
import io
import re
from typing import Any

import pyarrow as pa
from pyarrow import compute as pc
from pyarrow import csv as arrow_csv

from noisylinks.errors import InputError
from noisylinks.inputs.tables.contents import Contents
from noisylinks.inputs.tables.decoding import as_utf8
from noisylinks.inputs.tables.extra_rows import below_survey_rows, below_title
from noisylinks.inputs.tables.header import Header, find_header
from noisylinks.inputs.tables.plain_numbers import typed
from noisylinks.inputs.tables.table import ReadOptions, Table, Wanted, to_frame

_CONTENT = re.compile(rb"[^\s\x1a]")
_BLOCK = 2**22


def read_delimited(file: Contents, wanted: Wanted, options: ReadOptions) -> Table:
    data, guessed = as_utf8(file, options.encoding)
    if not _CONTENT.search(data):
        raise InputError(f"{file.name} is empty. It needs a header and at least one row.")
    header = find_header(data, wanted)
    names, notes = header.cells, []
    wanted.locate(["", *names], file.name)
    if not _CONTENT.search(data, header.end):
        raise InputError(f"{file.name} has a header but no rows. Check that it was saved whole.")
    wanted.check_text(data, header.delimiter, len(names), file.name)
    rows = _Rows(file.name, data, header)
    if header.row_width == len(names) + 1:
        names = rows.with_unnamed_column(names)
        if names[1:] == header.cells:
            notes.append(f"The rows of {file.name} start with a row name, as R writes them.")
    positions = wanted.locate(names, file.name)
    cells = rows.parse(len(names), sorted(set(positions.values())))
    columns = {name: cells[str(k)] for name, k in positions.items()}
    # Beside semicolons, a point often separates thousands.
    point = options.decimal == "." or (options.decimal is None and header.delimiter != ";")
    columns = typed(columns, wanted.numbers if point else ())
    frame = to_frame(pa.table(list(columns.values()), list(map(str, columns))))
    frame.columns = list(columns)
    table = Table(file.name, frame, names, True, header.delimiter, guessed, notes=notes)
    return below_survey_rows(below_title(table, names, header.above), header.survey_rows)


class _Rows:
    """What lies below the header."""

    def __init__(self, name: str, data: bytes, header: Header) -> None:
        self.name, self.delimiter = name, header.delimiter
        self._data, self._start = data.rstrip(b"\x1a"), header.end
        if self.delimiter == " ":
            self._data, self._start = _single_spaced(self._data[header.end :]), 0
        self._quoted = self._data.find(b'"', self._start) >= 0

    def with_unnamed_column(self, names: list[str]) -> list[str]:
        """Rows with one cell too many end in a delimiter, or start with R's row names."""
        cells, ragged = self._read(len(names) + 1, [0, len(names)])
        first, last = cells.columns
        if not ragged and not pc.max(pc.utf8_length(pc.utf8_trim_whitespace(last))).as_py():
            return [*names, ""]
        if not ragged and pc.count_distinct(first).as_py() == len(first):
            return ["", *names]
        return names

    def parse(self, width: int, keep: list[int]) -> pa.Table:
        cells, ragged = self._read(width, keep)
        if ragged:
            raise InputError(
                f"{self.name} has {width} columns, but the row {ragged[0].text[:80]!r} has "
                f"{ragged[0].actual_columns}. Mend or remove it, and quote any value that holds "
                f"{self.delimiter!r}."
            )
        if not self._quoted:
            return cells
        if self._has_open_quote(cells.num_rows):
            raise InputError(
                f"{self.name} opens a quotation mark that it never closes. Remove or close it."
            )
        if self.delimiter == " " or not (b' "' in self._data or b'\t"' in self._data):
            return cells
        # A space before a quoted value keeps the parser from seeing the quotes.
        bare = [pc.replace_substring_regex(c, r'^\s+"(.*)"\s*$', r"\1") for c in cells.columns]
        return pa.table(bare, cells.column_names)

    def _read(self, width: int, keep: list[int]) -> tuple[pa.Table, list[Any]]:
        """The cells as text, and the first row of another width that is not blank."""
        names = [str(k) for k in range(width)]
        ragged: list[Any] = []

        def skip(row: arrow_csv.InvalidRow) -> str:
            if not ragged and row.text.strip(self.delimiter + ' \t"'):
                ragged.append(row)
            return "skip"

        def read(handler: Any) -> pa.Table:
            threads = not handler and len(self._data) > _BLOCK
            return arrow_csv.read_csv(
                pa.BufferReader(pa.py_buffer(self._data).slice(self._start)),
                arrow_csv.ReadOptions(use_threads=threads, block_size=_BLOCK, column_names=names),
                arrow_csv.ParseOptions(
                    delimiter=self.delimiter,
                    newlines_in_values=self._quoted,
                    invalid_row_handler=handler,
                ),
                arrow_csv.ConvertOptions(
                    check_utf8=False,
                    column_types=dict.fromkeys(names, pa.string()),
                    include_columns=[names[k] for k in keep],
                ),
            )

        try:
            return read(None), ragged
        except pa.ArrowInvalid:  # again on one thread, which meets the rows in order
            return read(skip), ragged

    def _has_open_quote(self, rows: int) -> bool:
        """An unclosed quote in the last column would swallow the rows below it in silence."""
        end = b"\n" if b"\n" in self._data else b"\r"
        unended = not self._data.endswith((b"\n", b"\r"))
        if self._data.count(end, self._start) + unended == rows:
            return False
        text = io.StringIO(self._data[self._start :].decode(), newline="")
        reader = csv.reader(text, delimiter=self.delimiter, strict=True)
        while True:
            line = reader.line_num
            try:
                next(reader)
            except StopIteration:
                return False
            except csv.Error:
                if reader.line_num > line + 1:
                    return True


def _single_spaced(body: bytes) -> bytes:
    if not any(gap in body for gap in (b"  ", b"\t", b" \n", b"\n ", b" \r", b"\r ")):
        return body.strip(b" ")
    pieces = body.split(b'"')
    pieces[::2] = [
        re.sub(rb" ?([\r\n]) ?", rb"\1", re.sub(rb"[ \t]+", b" ", piece)) for piece in pieces[::2]
    ]
    return b'"'.join(pieces).strip(b" ")
