"""Rows that are no data: a title above the header, and what Qualtrics writes below it."""

import re
from collections.abc import Sequence

from noisylinks.inputs.tables.table import Table, fold

SURVEY_ROWS = 5  # within which its two are looked for, as blank ones may lie between
_IMPORT_ID = re.compile(r"""\{\s*["']ImportId["']\s*:""")
# Qualtrics' own columns have these names in any language, and digits in every response.
_OWN_COLUMNS = ("StartDate", "EndDate", "RecordedDate", "ResponseId")
_IN_ENGLISH = {("StartDate", "Start Date"), ("ResponseId", "Response ID"), ("V1", "ResponseID")}
_WORDING = re.compile(r"(?!R_|(?i:n/?a|nan|null)$)[^\W\d]\D+")
_LONGEST_TITLE = 2  # rows as wide as the table

Row = Sequence[object]


def survey_rows(header: Row, rows: Sequence[Row]) -> int:
    """How many of the first rows are headers too. A workbook has only the row of questions."""
    for k, row in enumerate(rows[:SURVEY_ROWS]):
        if any(isinstance(cell, str) and _IMPORT_ID.match(cell) for cell in row):
            return k + 1
    for k, row in enumerate(rows[:SURVEY_ROWS]):
        worded = zip(header, row, strict=False)
        if any(isinstance(pair[1], str) and pair in _IN_ENGLISH for pair in worded):
            return k + 1
    filled = [k for k, row in enumerate(rows[:SURVEY_ROWS]) if _width(row)]
    if len(filled) > 1 and _is_questions(header, rows[filled[0]], rows[filled[1]]):
        return filled[0] + 1
    return 0


def _is_questions(header: Row, row: Row, below: Row) -> bool:
    """Words under each of Qualtrics' columns, and no number anywhere, unlike the row below."""
    own = [cell for name, cell in zip(header, row, strict=False) if name in _OWN_COLUMNS]
    if not own or not all(isinstance(cell, str) and _WORDING.fullmatch(cell) for cell in own):
        return False
    return not _has_number(row) and (len(own) > 1 or _has_number(below))


def _has_number(row: Row) -> bool:
    return any(re.fullmatch(r"-?[\d.,]+", str(cell)) for cell in row)


def below_survey_rows(table: Table, count: int) -> Table:
    if not count:
        return table
    rows = "row" if count == 1 else f"{count} rows"
    return table.saying(
        [f"In {table.name}, the reader skipped Qualtrics' {rows} below the header."]
    )


def below_title(table: Table, header: Row, above: Sequence[Row]) -> Table:
    """Several rows as wide as the header are more likely data than a title."""
    widths = [width for row in above if (width := _width(row))]
    if not widths:
        return table
    rows = "row" if len(widths) == 1 else f"{len(widths)} rows"
    said = f"In {table.name}, the reader skipped the {rows} above the header."
    if sum(width >= _width(header) for width in widths) > _LONGEST_TITLE:
        return table.saying(warnings=[f"{said} If they are data, move the header to the top."])
    return table.saying([said])


def _width(row: Row) -> int:
    return sum(bool(fold(cell)) for cell in row)
