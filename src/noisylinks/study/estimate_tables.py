"""The estimates and the predictions: the paper's Tables 4 and 5."""

from collections.abc import Sequence

from noisylinks.output.cells import columns_of, rows_of
from noisylinks.output.coefficients import coefficient_panels, terms_of
from noisylinks.output.layout import (
    Cell,
    PrintedTable,
    Row,
    cell,
    math_cell,
    measure_symbol,
)
from noisylinks.output.nouns import capitalised
from noisylinks.study.estimate_notes import estimate_notes
from noisylinks.study.findings import Findings

HEADINGS = {"probit": "Probit", "logit": "Logit", "ols": "OLS"} | {c: f"({c})" for c in "abcde"}
LAMBDA = math_cell(r"\widehat{\lambda}", "\u03bb")
_PREDICTIONS = {
    "mean": "Mean",
    "sd": "S.d.",
    "min": "Min",
    "max": "Max",
    "negative": "Below 0",
    "underpredicted": "Underpredicted (1 as 0)",
    "overpredicted": "Overpredicted (0 as 1)",
    "correct": "Correct",
}
# Each column's peer regressor and instruments, with two measures.
_SYMBOLS: dict[str, tuple[Cell | str, Cell | str]] = {
    "ols": ("", ""),
    "a": (measure_symbol("H", 1, "y"), measure_symbol("H", 1, "Z")),
    "b": (measure_symbol("W", 1, "y"), measure_symbol("H", 2, "Z")),
    "c": (measure_symbol("H", 2, "y"), measure_symbol("H", 2, "Z")),
    "d": (measure_symbol("W", 2, "y"), measure_symbol("H", 1, "Z")),
    "e": (measure_symbol("W", "t", "y"), "Both"),
}


def heading(found: Findings, column: str) -> str:
    """A naive column can be least squares too, so a study says what sets the first apart."""
    return "No peers" if column == "ols" and not found.words.like_paper else HEADINGS[column]


def column_kinds(columns: Sequence[str], stacked: str) -> list[str]:
    kinds = {"ols": "", "a": "Naive", "c": "Naive", "e": stacked.title()}
    return [kinds.get(column, "Adjusted") for column in columns]


def estimates_table(found: Findings) -> PrintedTable:
    cells, words, controls = found.cells, found.words, found.spec.controls
    columns = columns_of(cells, "4", "obs")
    shown = [term for term in terms_of(cells) if term not in words.hidden]
    labels: dict[str, Cell | str] = {term: found.glossary.label(term) for term in shown}
    labels["peer"] = LAMBDA if words.like_paper else found.glossary.effect("peer")
    more = not words.like_paper
    panels = coefficient_panels(
        cells, shown, columns, found.glossary, labels, more, found.untrusted
    )
    effects = "Yes" if found.options.fixed_effects else "No"
    r2 = (cell(cells, ("4", "r2", c, "value"), 4) for c in columns)
    footer: list[Row] = [["Controls", *["Yes"] * len(columns)]] if controls else []
    panels.append(
        [
            *footer,
            [f"{capitalised(words.group)} effects", *[effects] * len(columns)],
            *(
                [f"{capitalised(e)} effects", *["Yes"] * len(columns)]
                for e in found.further_effects
            ),
            [math_cell("R^2", "R\u00b2"), *r2],
            ["Observations", *(cell(cells, ("4", "obs", c, "value"), 0) for c in columns)],
        ]
    )
    header: list[Row] = [
        ["", *(heading(found, column) for column in columns)],
        ["", *column_kinds(columns, found.options.method)],
    ]
    if found.in_symbols:
        header.append(["Peer regressor", *(_SYMBOLS[column][0] for column in columns)])
        header.append(["Instruments", *(_SYMBOLS[column][1] for column in columns)])
    elif found.two_measures:
        first, second = words.measures
        links = {"a": first, "b": first, "c": second, "d": second, "e": "Both"}
        header.append(["Links", *(links.get(column, "") for column in columns)])
    stages = "two-stage " if found.of_outcome or found.options.method == "adjusted" else ""
    caption = f"{found.options.method.title()} {stages}least squares estimates"
    align = "l" + "c" * len(columns)
    return PrintedTable(
        "table4", "4", caption, align, header, panels, estimate_notes(found), padding=10
    )


def prediction_table(found: Findings, remarks: list[str]) -> PrintedTable:
    cells, group, fixed_effects = found.cells, found.words.group, found.options.fixed_effects
    columns, binary = columns_of(cells, "5", "mean"), "correct" in rows_of(cells, "5")

    def line(row: str) -> Row:
        if ("5", row, columns[0], "percent") in cells:
            numbers = [cell(cells, ("5", row, c, "percent"), 2, "{}%") for c in columns]
        elif binary:  # probabilities, of which 1e-30 is 0
            numbers = [cell(cells, ("5", row, c, "value"), 4) for c in columns]
        else:
            numbers = [found.cell(("5", row, c, "value")) for c in columns]
        return [_PREDICTIONS[row], *numbers]

    rows = [line(row) for row in rows_of(cells, "5") if binary or row != "negative"]
    effects = f"the {found.effects} and " if found.effects else ""
    stacked = ". Those of (e) are over both of its equations" if "e" in columns else ""
    notes = [f"Fitted values include {effects}the observed peer term{stacked}."]
    if any(term["kind"] == "mean" for term in found.details["peer_terms"]):
        notes.append("A mean is over the reported peers.")
    if "probit" in columns:
        dummies = f"{group} dummies and " if fixed_effects else ""
        notes.append(f"Probit and logit have the same covariates, {dummies}no peer term.")
    if binary:
        notes.append("A fitted value above 0.5 predicts 1.")
    notes += remarks
    header = ["Fitted values", *(heading(found, column) for column in columns)]
    panels = [panel for panel in (rows[:5], rows[5:]) if panel]
    subject = "Model validation: predicted" if found.words.like_paper else "Fitted values of"
    caption = f"{subject} {found.words.predicted}"
    align = "l" + "r" * len(columns)
    return PrintedTable("table5", "5", caption, align, [header], panels, notes, "footnotesize", 4)
