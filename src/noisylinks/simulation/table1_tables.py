"""Table 1."""

from noisylinks.output.cells import Cells
from noisylinks.output.layout import (
    RATE_SYMBOLS,
    Cell,
    PrintedTable,
    Row,
    cell,
    math_cell,
    measure_symbol,
    number,
)
from noisylinks.simulation.design import Design, Table1

_ESTIMATORS = ("naive_1", "naive_2", "adjusted_1", "adjusted_2", "oracle")
_PARAMETERS = {
    "peer": (r"\lambda", "\u03bb"),
    "x1": (r"\beta_1", "\u03b2\u2081"),
    "x2": (r"\beta_2", "\u03b2\u2082"),
}


def table1_tables(study: Table1, cells: Cells) -> list[PrintedTable]:
    return [
        _rates(study, cells),
        _effects(study, cells, "small", "b"),
        _effects(study, cells, "large", "c"),
    ]


def _design(study: Table1, rates: str) -> Design:
    return study.designs()[study.label(rates, study.groups[0], study.sizes[0])]


def _notes(study: Table1, cells: Cells, rates: str, estimators: tuple[str, ...]) -> list[str]:
    failures = [
        f"{count:.0f} for {estimator} at {design}"
        for (table, design, estimator, statistic), count in cells.items()
        if (table, statistic) == ("runs", "failed")
        and count
        and estimator in estimators
        and design.startswith(rates)
    ]
    changes = ", ".join(f"{key} = {value}" for key, value in study.design.items())
    return [
        f"Means over {study.replications:,} simulated samples of S groups of n, with standard "
        "deviations in parentheses.",
        *([f"The design differs from the paper's: {changes}."] if changes else []),
        f"Samples with no estimate, left out of these: {'; '.join(failures)}."
        if failures
        else "Every sample has an estimate.",
    ]


def _rates(study: Table1, cells: Cells) -> PrintedTable:
    panels: list[list[Row]] = []
    for rates in ("small", "large"):
        design = _design(study, rates)
        pairs = [(p0 * design.false_links, p1) for p0, p1 in design.rates]
        truth = [design.pi1, design.pi0, *pairs[0], *pairs[1]]
        panels.append([[Cell(f"True, {rates} rates", span=2), *(number(v, 4) for v in truth)]])
        rows: list[Row] = []
        for groups in study.groups:
            for size in study.sizes:
                label = study.label(rates, groups, size)
                keys = [("1a", label, name) for name in RATE_SYMBOLS]
                rows.append([str(groups), str(size), *(cell(cells, (*k, "mean"), 4) for k in keys)])
                rows.append(["", "", *(cell(cells, (*k, "sd"), 4, "({})") for k in keys)])
        panels.append(rows)
    header = [math_cell("S", "S"), math_cell("n", "n"), *RATE_SYMBOLS.values()]
    caption = "Estimates of misclassification rates and network parameters"
    return PrintedTable(
        "table1a",
        "1(a)",
        caption,
        "llcccccc",
        [header],
        panels,
        _notes(study, cells, "", ("rates",)),
    )


def _effects(study: Table1, cells: Cells, rates: str, part: str) -> PrintedTable:
    design, blocks = _design(study, rates), len(study.groups)
    truths = dict(zip(_PARAMETERS, [design.peer, *design.beta], strict=True))
    panels: list[list[Row]] = []
    for size in study.sizes:
        peers = (size - 1) * (design.pi1 + design.pi0) / 2
        rows: list[Row] = [
            [Cell(f"n = {size}, with {peers:.3g} peers on average", span=1 + 5 * blocks)]
        ]
        for name, (latex, text) in _PARAMETERS.items():
            keys = [
                (f"1{part}", f"{study.label(rates, groups, size)} {name}", estimator)
                for groups in study.groups
                for estimator in _ESTIMATORS
            ]
            label = math_cell(f"{latex} = {truths[name]:g}", f"{text} = {truths[name]:g}")
            rows.append([label, *(cell(cells, (*key, "mean"), 4) for key in keys)])
            rows.append(["", *(cell(cells, (*key, "sd"), 3, "({})") for key in keys)])
        panels.append(rows)
    regressors = [measure_symbol(letter, t, "y") for letter in "HW" for t in (1, 2)]
    instruments = [measure_symbol("H", t, "X") for t in (1, 2, 2, 1)]
    header: list[Row] = [
        ["", *(Cell(f"S = {groups}", span=5) for groups in study.groups)],
        ["", *[Cell("Naive", span=2), Cell("Adjusted", span=2), Cell("Oracle")] * blocks],
        ["Regressor", *[*regressors, math_cell("Gy", "Gy")] * blocks],
        ["Instruments", *[*instruments, math_cell("GX", "GX")] * blocks],
    ]
    notes = [*_notes(study, cells, rates, _ESTIMATORS), "Group effects are removed by demeaning."]
    caption, align = f"Peer effects estimation: {rates} misclassification", "l" + "c" * 5 * blocks
    return PrintedTable(
        f"table1{part}", f"1({part})", caption, align, header, panels, notes, "footnotesize", 3.5
    )
