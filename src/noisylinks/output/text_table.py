"""A table as plain text."""

from noisylinks.output.layout import Cell, PrintedTable, Row
from noisylinks.output.summary import aligned, wrapped


def text_table(table: PrintedTable) -> str:
    heading, *rest = [_texts(row) for panel in (table.header, *table.panels) for row in panel]
    lines = [line.rstrip() for line in aligned(heading, rest)]
    rule = "-" * max(map(len, lines))
    blocks, start = [], 0
    for panel in (table.header, *table.panels):
        blocks += [*lines[start : start + len(panel)], rule]
        start += len(panel)
    return "\n".join([table.caption, rule, *blocks, *wrapped([" ".join(table.notes)], indent="")])


def _texts(row: Row) -> list[str]:
    """Numbers get an ASCII minus, which prints on any console."""
    cells = (item if isinstance(item, Cell) else Cell(item) for item in row)
    return [
        text.replace("\u2212", "-").replace("\u2013", "-") if cell.latex else text
        for cell in cells
        for text in (cell.text, *[""] * (cell.span - 1))
    ]
