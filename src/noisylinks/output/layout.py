"""A table's content, apart from how LaTeX or HTML draws it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from noisylinks.output.cells import Cells, Key

_SMALLEST = 1e-8  # below it, added decimals are too many to count
_PAGE_ROWS = 44


@dataclass(frozen=True)
class Cell:
    """`text` is always escaped. `latex` replaces it in LaTeX, and is written as it is."""

    text: str = ""
    latex: str | None = None
    span: int = 1
    key: Key | None = None  # the number's place in cells.csv


Row = Sequence[Cell | str]


@dataclass(frozen=True)
class PrintedTable:
    name: str
    number: str  # empty if it has none
    caption: str
    align: str
    header: Sequence[Row]
    panels: Sequence[Sequence[Row]]  # set off by rules; with none, the table is not shown
    notes: Sequence[str] = field(default_factory=list)
    size: str = "small"
    padding: float = 6  # points on each side of a column
    long: bool = False  # may run over several pages
    remarks: Sequence[str] = ()  # for the reader of a report, and not of a paper


def paged(table: PrintedTable) -> PrintedTable:
    """Free to run over several pages, if it needs them."""
    return replace(table, long=sum(map(len, table.panels)) > _PAGE_ROWS)


def number(
    value: float | None,
    digits: int,
    template: str = "{}",
    key: Key | None = None,
    more: bool = False,
) -> Cell:
    """`template` wraps the digits, as in "({})". `more` adds any that a small number needs."""
    if value is None or not math.isfinite(value):
        return Cell("\u2013", "--", key=key)
    if more and digits and 0 < abs(value) < _SMALLEST:
        digits_text = f"{value:.1e}"
    else:
        while more and digits and 0 < abs(value) < 10 ** (1 - digits):
            digits += 1
        digits_text = f"{value:.{digits}f}"
    if float(digits_text) == 0:
        digits_text = digits_text.lstrip("-")
    text = template.format(digits_text)
    return Cell(text.replace("-", "\u2212"), text.replace("-", "$-$").replace("%", r"\%"), key=key)


def shown(value: float | None) -> str:
    """An estimate in running text."""
    return number(value, 4, more=True).text


def starred(cell: Cell, pvalue: float | None) -> Cell:
    stars = "*" * sum(pvalue is not None and pvalue < level for level in (0.1, 0.05, 0.01))
    latex = f"{cell.latex}\\rlap{{$^{{{stars}}}$}}" if stars else cell.latex
    return Cell(cell.text + stars, latex, key=cell.key)


STARS_NOTE = "***, ** and * mark p-values below 1%, 5% and 10%."


def cell(cells: Cells, key: Key, digits: int, template: str = "{}", more: bool = False) -> Cell:
    """Blank where there is no such number."""
    return number(cells[key], digits, template, key, more) if key in cells else Cell()


def math_cell(latex: str, text: str) -> Cell:
    return Cell(text, f"${latex}$")


def measure_symbol(letter: str, index: int | str, suffix: str = "") -> Cell:
    raised = str(index).translate(str.maketrans("0123456789t", "⁰¹²³⁴⁵⁶⁷⁸⁹ᵗ"))
    return math_cell(f"{letter}^{{({index})}}{suffix}", f"{letter}\u207d{raised}\u207e{suffix}")


RATE_SYMBOLS = {
    "pi1": math_cell(r"\pi_1", "\u03c0\u2081"),
    "pi0": math_cell(r"\pi_0", "\u03c0\u2080"),
    **{
        f"p{d}_{t}": math_cell(f"p_{d}^{{({t})}}", measure_symbol("p" + chr(0x2080 + d), t).text)
        for t in (1, 2)
        for d in (0, 1)
    },
}
