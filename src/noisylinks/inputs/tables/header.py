"""Where a text file's header is, and what separates its cells."""

import csv
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from noisylinks.inputs.tables.extra_rows import survey_rows
from noisylinks.inputs.tables.table import HEADER_ROWS, Wanted

DELIMITERS = ",;\t| "
_HEAD = 2_000_000
_ROWS_BELOW = 10
_MOST_BREAKS = 2000  # of lines, within the quoted cells of one row


@dataclass(frozen=True)
class Header:
    cells: list[str]
    delimiter: str
    end: int  # the byte at which the rows start
    row_width: int  # of most of the next rows
    above: Sequence[list[str]]
    survey_rows: int = 0  # further headers, which lie before `end`

    @property
    def fits_rows(self) -> bool:
        """R writes one cell fewer than its rows have. A spreadsheet pads a title with blanks."""
        return len(self.cells) > 1 and sum(map(bool, self.cells)) in (
            self.row_width,
            self.row_width - 1,
        )

    def merit(self, wanted: Wanted) -> tuple[int, ...]:
        score = wanted.score(self.cells)
        # Spaces also separate the words of a title, so any other delimiter counts for more.
        marked = len(self.cells) > 1 and self.delimiter != " "
        return score, marked and score > 0, self.fits_rows, marked


def find_header(data: bytes, wanted: Wanted) -> Header:
    """The first row that has the most of the wanted columns, or else looks like a table's."""
    lines = data[:_HEAD].splitlines(keepends=True)[: HEADER_ROWS + _MOST_BREAKS]
    candidates = []
    for delimiter in DELIMITERS:
        rows, ends = zip(*islice(_rows(lines, delimiter), HEADER_ROWS + _ROWS_BELOW), strict=True)
        for k, cells in enumerate(rows[:HEADER_ROWS]):
            widths = Counter(len(row) for row in rows[k + 1 :][:_ROWS_BELOW] if any(row))
            usual = max(widths, key=widths.__getitem__, default=0)
            candidates.append((Header(cells, delimiter, ends[k], usual, rows[:k]), rows, ends))
    header, rows, ends = max(candidates, key=lambda each: (each[0].merit(wanted), -each[0].end))
    place = len(header.above)
    further = survey_rows(header.cells, rows[place + 1 :])
    return replace(header, end=ends[place + further], survey_rows=further)


def _rows(lines: list[bytes], delimiter: str) -> Iterator[tuple[list[str], int]]:
    """Each row's cells, and the byte at which it ends."""
    start = end = 0
    while start < len(lines):
        cells, count = _with_line_breaks(lines, start, delimiter) or (
            _cells(lines[start].decode(errors="ignore"), delimiter),
            1,
        )
        end += sum(map(len, lines[start : start + count]))
        start += count
        yield cells, end


def _with_line_breaks(
    lines: list[bytes], start: int, delimiter: str
) -> tuple[list[str], int] | None:
    """A row whose quoted cells span lines, and their number. A title's stray quote spans none."""
    if lines[start].count(b'"') % 2 == 0:
        return None
    texts = (line.decode(errors="ignore") for line in lines[start:])
    reader = csv.reader(texts, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None
    return (cells, reader.line_num) if reader.line_num > 1 else None


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:  # a long line without this delimiter
        return []
