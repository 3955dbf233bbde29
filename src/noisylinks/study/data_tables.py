"""The descriptive tables (the paper's Tables 2 and 3), and the flow of the sample."""

from dataclasses import replace
from itertools import zip_longest
from math import ceil

from noisylinks.output.cells import REGRESSED, Cells, columns_of, rows_of
from noisylinks.output.layout import Cell, PrintedTable, Row, cell, math_cell, measure_symbol
from noisylinks.output.nouns import capitalised, plural
from noisylinks.study.findings import Findings, degrees_in_use

_DEGREES_A_LINE = 11


def _described(cells: Cells) -> Cells:
    """Where only some nodes are regressed, their statistics replace those of all nodes."""
    regressed = {key: value for key, value in cells.items() if key[3].startswith(REGRESSED)}
    return cells | {(*key[:3], key[3].removeprefix(REGRESSED)): v for key, v in regressed.items()}


def numbers_table(found: Findings) -> PrintedTable:
    found = replace(found, cells=_described(found.cells))
    cells, words = found.cells, found.words
    defined = any(name in words.definitions for name in rows_of(cells, "2a"))
    rows: list[Row] = []
    for name in rows_of(cells, "2a"):
        digits = 3 if cells["2a", name, "", "mean"] >= 10 else 4
        whole = all(cells["2a", name, "", end].is_integer() for end in ("min", "max"))
        ends = dict.fromkeys(("min", "max"), 0 if whole else digits)
        statistics = {"mean": digits, "sd": digits} | ends
        numbers = [found.cell(("2a", name, "", s), d) for s, d in statistics.items()]
        texts = [name, words.definitions.get(name, "")] if defined else [name]
        rows.append([*texts, *numbers])
    headings = ["Variable", "Definition"] if defined else ["Variable"]
    header = [*headings, "Mean", "S.d.", "Min", "Max"]
    notes = [
        words.described,
        f"Statistics are of the known values. The outcome is {words.outcome}.",
    ]
    caption = "Summary of dependent and explanatory variables"
    return PrintedTable(
        "table2a", "2(a)", caption, "l" * len(headings) + "rrrr", [header], [rows], notes
    )


def categories_table(found: Findings) -> PrintedTable:
    cells, words = _described(found.cells), found.words

    def lines(name: str) -> list[Row]:
        return [
            [
                words.label(name) if k == 0 else "",
                label,
                cell(cells, ("2b", name, label, "count"), 0),
                cell(cells, ("2b", name, label, "percent"), 2),
            ]
            for k, label in enumerate(columns_of(cells, "2b", name))
        ]

    names = rows_of(cells, "2b")
    half = (len(names) + 1) // 2
    panels: list[list[Row]] = [
        [[*a, *b] for a, b in zip_longest(lines(left), lines(right), fillvalue=[""] * 4)]
        for left, right in zip_longest(names[:half], names[half:], fillvalue="")
    ]
    notes = [words.described, "Percentages are of the known values."]
    sides = 2 if len(names) > 1 else 1
    panels = [[row[: 4 * sides] for row in panel] for panel in panels]
    header = ["Variable", "Value", "Obs.", "%"] * sides
    caption = "Summary of categorical variables"
    return PrintedTable("table2b", "2(b)", caption, "llrr" * sides, [header], panels, notes)


def degrees_table(found: Findings) -> PrintedTable:
    cells, words = found.cells, found.words
    names = rows_of(cells, "3")
    degrees = degrees_in_use(cells)
    panels: list[list[Row]] = []
    # Lines of equal length, so that no degree is left alone on the last.
    width = ceil(len(degrees) / ceil(len(degrees) / _DEGREES_A_LINE))
    for start in range(0, len(degrees), width):
        part = degrees[start : start + width]
        blanks = [""] * (width - len(part))
        heads = [math_cell(rf"\geq {d[:-1]}", f"\u2265 {d[:-1]}") if "+" in d else d for d in part]
        panels.append([[Cell("Degree", span=2), *heads, *blanks]])
        panels.append(
            [
                [
                    measure_symbol("H", t) if words.like_paper else "",
                    words.measures[t - 1],
                    *(cell(cells, ("3", name, d, "count"), 0) for d in part),
                    *blanks,
                ]
                for t, name in enumerate(names, 1)
            ]
        )
    nodes = capitalised(plural(words.node))
    everyone = " of the sample" if words.like_paper else ""
    which = " that were asked" if ("flow", "respondents", "", "count") in cells else everyone
    notes = [f"{nodes}{which}, counted by degree: their number of links to {words.peers}."]
    measures = "two network measures" if len(words.measures) == 2 else "the reported network"
    caption, align = f"Degree distribution in {measures}", "ll" + "r" * width
    return PrintedTable("table3", "3", caption, align, panels[0], panels[1:], notes, padding=4.5)


def flow_table(found: Findings) -> PrintedTable:
    cells, words = found.cells, found.words
    gaps = [
        f"{words.label(name)} {cells['flow', 'lacking', name, 'count']:,.0f}"
        for name in columns_of(cells, "flow", "lacking")
    ]
    rows: list[Row] = []
    before = 0
    for stage in words.stages:
        dropped = f"{before - stage.count:,}" if before > stage.count else ""
        rows.append([stage.label, f"{stage.count:,}", dropped, stage.reason])
        before = stage.count
    notes = [f"Unknown values: {', '.join(gaps)}."] if gaps else []
    notes.append(f"Peers are {words.peers}.")
    header = ["Stage", capitalised(plural(words.node)), "Dropped", "Reason"]
    align = "lrrl" if any(row[2] for row in rows) else "lr"
    header, rows = header[: len(align)], [row[: len(align)] for row in rows]
    return PrintedTable("sample", "A1", "Flow of the sample", align, [header], [rows], notes)
