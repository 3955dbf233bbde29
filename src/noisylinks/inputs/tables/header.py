"""Where a text file's header is, and what separates its cells."""

import csv
from collections import Counter
from dataclasses import dataclass

from noisylinks.inputs.tables.table import HEADER_ROWS, Wanted

DELIMITERS = ",;\t| "
_HEAD = 2_000_000
_ROWS_BELOW = 10


@dataclass(frozen=True)
class Header:
    cells: list[str]
    delimiter: str
    end: int  # the byte at which the rows start
    row_width: int  # of most of the next rows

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
    lines = data[:_HEAD].splitlines(keepends=True)[: HEADER_ROWS + _ROWS_BELOW]
    texts = [line.decode(errors="ignore") for line in lines]
    rows = {delimiter: [_cells(text, delimiter) for text in texts] for delimiter in DELIMITERS}
    candidates, end = [], 0
    for k, line in enumerate(lines[:HEADER_ROWS]):
        end += len(line)
        for delimiter, cells in rows.items():
            widths = Counter(len(row) for row in cells[k + 1 :][:_ROWS_BELOW] if any(row))
            usual = max(widths, key=widths.__getitem__, default=0)
            candidates.append(Header(cells[k], delimiter, end, usual))
    return max(candidates, key=lambda header: header.merit(wanted))


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:  # a long line without this delimiter
        return []
