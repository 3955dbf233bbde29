"""Making a table with users' labels narrow enough for a page, in LaTeX."""

from dataclasses import replace
from itertools import product

from noisylinks.output.layout import Cell, PrintedTable, Row
from noisylinks.output.render import escape_latex

_PAGE = 480  # points: A4 with margins of 2 cm
_LETTER = {"small": 5.0, "footnotesize": 4.6, "scriptsize": 4.25, "tiny": 3.7}  # points
_CODE_POINT = 10  # letters' widths that [U+4E00] takes
# Letters to a line, of a label and of a heading above numbers.
_LINES = ((60, 30), (40, 16), (28, 12), (20, 10))


def narrowed(table: PrintedTable) -> PrintedTable:
    """As it is if it fits. Otherwise long labels wrap, and then the type gets smaller."""
    if _width(table) <= _PAGE:
        return table
    sizes = list(_LETTER)[list(_LETTER).index(table.size) :]
    for size, lines in product(sizes, _LINES):
        padding = table.padding if size == table.size else min(table.padding, 1.6 * _LETTER[size])
        smaller = replace(table, size=size, padding=round(padding, 1))
        limits = [lines[side != "l"] for side in table.align]
        if _width(smaller, limits) <= _PAGE:
            break

    def wrapped(row: Row) -> Row:
        cells = zip(row, _columns(row), strict=True)
        return [_boxed(item, limits[k], _LETTER[size], table.align[k]) for item, k in cells]

    panels = [list(map(wrapped, panel)) for panel in table.panels]
    return replace(smaller, header=list(map(wrapped, table.header)), panels=panels)


def _as_cell(item: Cell | str) -> Cell:
    return item if isinstance(item, Cell) else Cell(item)


def _columns(row: Row) -> list[int]:
    """The column in which each cell starts."""
    return [sum(_as_cell(item).span for item in row[:k]) for k in range(len(row))]


def _letters(cell: Cell) -> int:
    if cell.latex is not None:
        return len(cell.text.rstrip("*"))  # stars hang in the padding
    return len(cell.text) + (_CODE_POINT - 1) * escape_latex(cell).count("{[}U+")


def _width(table: PrintedTable, limits: list[int] | None = None) -> float:
    """Roughly, in points, if text wraps at `limits`."""
    letters = [0] * len(table.align)
    for row in (row for panel in (table.header, *table.panels) for row in panel):
        for cell, k in zip(map(_as_cell, row), _columns(row), strict=True):
            own = _letters(cell) * (cell.span == 1)
            if limits and cell.latex is None:
                own = min(own, limits[k])
            letters[k] = max(letters[k], own)
    return sum(letters) * _LETTER[table.size] + 2 * table.padding * len(letters)


def _boxed(item: Cell | str, limit: int, letter: float, side: str) -> Cell | str:
    cell = _as_cell(item)
    if cell.latex is not None or cell.span > 1 or _letters(cell) <= limit:
        return item
    text: str = escape_latex(cell)
    for joint in ("{]}", r"\_", ":"):
        text = text.replace(joint, joint + r"\allowbreak{}")
    flush = {"l": "raggedright", "c": "centering", "r": "raggedleft"}[side]
    # Its last line is level with the row, so that an estimate stays just above its error.
    return replace(cell, latex=rf"\parbox[b]{{{limit * letter:.0f}pt}}{{\{flush}\strut {text}}}")
