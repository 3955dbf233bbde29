"""Tables 2 and 3, and the flow of the sample."""

from itertools import zip_longest

from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.variables import VARIABLES
from noisylinks.output.cells import Cells, columns_of, rows_of
from noisylinks.output.layout import Cell, Row, Table, cell, math_cell, measure_symbol

_DEGREES_A_LINE = 11


def _count(cells: Cells, stage: str) -> int:
    return int(cells["flow", stage, "", "count"])


def _sample_note(cells: Cells) -> str:
    return f"{_count(cells, 'merged'):,} households in {_count(cells, 'villages')} villages."


def numbers_table(spec: Spec, cells: Cells) -> Table:
    rows: list[Row] = []
    for name in rows_of(cells, "2a"):
        digits = 3 if cells["2a", name, "", "mean"] >= 10 else 4
        statistics = {"mean": digits, "sd": digits, "min": 0, "max": 0}
        numbers = [cell(cells, ("2a", name, "", s), d) for s, d in statistics.items()]
        rows.append([name, VARIABLES[name].description, *numbers])
    header = ["Variable", "Definition", "Mean", "S.d.", "Min", "Max"]
    notes = [
        _sample_note(cells),
        f"Statistics are of the known values. The outcome is {spec.outcome}.",
    ]
    caption = "Summary of dependent and explanatory variables"
    return Table("table2a", "2(a)", caption, "llrrrr", [header], [rows], notes)


def categories_table(cells: Cells) -> Table:
    def lines(name: str) -> list[Row]:
        return [
            [
                name if k == 0 else "",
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
    notes = [_sample_note(cells), "Percentages are of the known values."]
    if "roof" in names:
        notes.append("A household can have two kinds of roof; Other is the total less the five.")
    if "own" in names:
        notes.append("Rented stands for every house that is not recorded as owned.")
    panels = panels or [[[Cell("No covariate is a category.", span=4)]]]
    sides = 2 if len(names) > 1 else 1
    panels = [[row[: 4 * sides] for row in panel] for panel in panels]
    header = ["Variable", "Value", "Obs.", "%"] * sides
    caption = "Summary of categorical variables"
    return Table("table2b", "2(b)", caption, "llrr" * sides, [header], panels, notes)


def degrees_table(spec: Spec, cells: Cells) -> Table:
    degrees = columns_of(cells, "3", spec.measures[0])
    panels: list[list[Row]] = []
    for start in range(0, len(degrees), _DEGREES_A_LINE):
        part = degrees[start : start + _DEGREES_A_LINE]
        heads = [math_cell(rf"\geq {d[:-1]}", f"\u2265 {d[:-1]}") if "+" in d else d for d in part]
        panels.append([[Cell("Degree", span=2), *heads]])
        panels.append(
            [
                [
                    measure_symbol("H", t),
                    name,
                    *(cell(cells, ("3", name, d, "count"), 0) for d in part),
                ]
                for t, name in enumerate(spec.measures, 1)
            ]
        )
    notes = [f"Households of the sample by their number of links to {peers_phrase(spec, cells)}."]
    caption = "Degree distribution in two network measures"
    align = "ll" + "r" * _DEGREES_A_LINE
    return Table("table3", "3", caption, align, panels[0], panels[1:], notes, padding=4.5)


def peers_phrase(spec: Spec, cells: Cells) -> str:
    peers = _count(cells, "peers")
    if spec.links == "sample":
        return f"the {peers:,} households of the regression"
    if peers < _count(cells, "census"):
        return f"the {peers:,} households whose outcome is known"
    return f"all {peers:,} census households"


def flow_table(spec: Spec, cells: Cells) -> Table:
    gaps = [
        f"{name} {cells['flow', 'lacking', name, 'count']:,.0f}"
        for name in columns_of(cells, "flow", "lacking")
    ]
    stages = {
        "census": (f"Census of {_count(cells, 'villages')} villages", ""),
        "surveyed": ("With a surveyed head", "no head in the survey"),
        "merged": ("Tables 2 and 3", "election or ration card recorded as Missing"),
        "regressed": ("Tables 4 and 5", "a variable is unknown" * bool(gaps)),
    }
    rows: list[Row] = []
    before = 0
    for stage, (label, reason) in stages.items():
        count = _count(cells, stage)
        rows.append([label, f"{count:,}", f"{before - count:,}" if before else "", reason])
        before = count
    notes = [f"Unknown values: {', '.join(gaps)}."] * bool(gaps)
    notes.append(f"Peers are {peers_phrase(spec, cells)}.")
    notes.append("Where a household lists several heads, the first is taken.")
    header = ["Stage", "Households", "Dropped", "Reason"]
    return Table("sample", "A1", "Flow of the sample", "lrrl", [header], [rows], notes)
