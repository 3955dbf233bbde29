"""A list of records as a LaTeX table."""

from typing import Any

from noisylinks.output.latex_table import latex_table
from noisylinks.output.layout import PrintedTable, Row, number


def records_as_latex(name: str, caption: str, records: list[dict[str, Any]]) -> str:
    rows: list[Row] = [
        [
            number(v, 4, more=True) if isinstance(v, float | None) else str(v)
            for v in record.values()
        ]
        for record in records
    ]
    header = list(records[0]) if records else [""]
    align = "l" + "r" * (len(header) - 1)
    return latex_table(
        PrintedTable(name, "", caption, align, [header], [rows], long=len(rows) > 40)
    )
