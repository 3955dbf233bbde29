"""The estimates and the predictions: the paper's Tables 4 and 5."""

from collections.abc import Sequence

from noisylinks.output.caveats import brief_warnings, distrust
from noisylinks.output.cells import columns_of, rows_of
from noisylinks.output.coefficients import coefficient_panels, terms_of
from noisylinks.output.layout import (
    STARS_NOTE,
    Cell,
    PrintedTable,
    Row,
    cell,
    math_cell,
    measure_symbol,
)
from noisylinks.output.nouns import capitalised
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


def _as_in_paper(found: Findings) -> bool:
    """Whether each measure's own links are adjusted, with the other's as instruments."""
    adjusted = found.options.method == "adjusted" and not found.options.cap
    return found.two_measures and adjusted and not found.written_terms


def columns_note(found: Findings) -> str:
    note = (
        "A naive column takes the reported links as the truth, and an adjusted one corrects for "
        "false and missed links."
    )
    if "e" not in found.columns:
        return note
    options, group = found.options, found.words.group
    how = f"{options.stacked_effects} {group} effects" if options.fixed_effects else "one intercept"
    if options.stacked_covariates == "shared":
        how += " and each covariate as one instrument for both"
    return f"{note} Column (e) stacks the equations of both measures, with {how}."


def column_kinds(columns: Sequence[str], stacked: str) -> list[str]:
    kinds = {"ols": "", "a": "Naive", "c": "Naive", "e": stacked.title()}
    return [kinds.get(column, "Adjusted") for column in columns]


def estimates_table(found: Findings) -> PrintedTable:
    cells, words, controls = found.cells, found.words, found.spec.controls
    columns = columns_of(cells, "4", "obs")
    shown = [term for term in terms_of(cells) if term not in words.hidden]
    labels: dict[str, Cell | str] = {term: found.glossary.label(term) for term in shown}
    labels["peer"] = words.row_labels.get("peer", LAMBDA)
    more = not words.fixed_decimals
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
            [math_cell("R^2", "R\u00b2"), *r2],
            ["Observations", *(cell(cells, ("4", "obs", c, "value"), 0) for c in columns)],
        ]
    )
    header: list[Row] = [
        ["", *(HEADINGS[column] for column in columns)],
        ["", *column_kinds(columns, found.options.method)],
    ]
    if _as_in_paper(found):
        header.append(["Peer regressor", *(_SYMBOLS[column][0] for column in columns)])
        header.append(["Instruments", *(_SYMBOLS[column][1] for column in columns)])
    elif found.two_measures and found.written_terms:
        first, second = words.measures
        links = {"a": first, "b": first, "c": second, "d": second, "e": "Both"}
        header.append(["Links", *(links.get(column, "") for column in columns)])
    stages = "two-stage " if found.of_outcome or found.options.method == "adjusted" else ""
    caption = f"{found.options.method.title()} {stages}least squares estimates"
    align = "l" + "c" * len(columns)
    return PrintedTable(
        "table4", "4", caption, align, header, panels, _estimate_notes(found), padding=10
    )


def _links_and_instruments(found: Findings) -> str:
    words, sources = found.words, found.words.instruments
    if any(not t["of_outcome"] and t["variable"] for t in found.details["peer_terms"]):
        sources += " and the contextual variables, of peers and of peers' peers"
    if any(term["variable"] is None for term in found.details["peer_terms"]):
        sources += ", and the number of reported peers"
    if _as_in_paper(found):
        return (
            f"H(1) holds the links of {words.measures[0]}, H(2) those of {words.measures[1]}, and "
            f"W is H once adjusted. Z holds {sources}."
        )
    measures = f"The links are those of {', '.join(words.measures)}."
    if found.of_outcome:
        return f"{measures} The instruments are built from {sources}."
    if found.options.method == "naive":
        return measures
    if not found.two_measures:  # the note on the last column names its instruments
        return f"{measures} The naive column is least squares."
    return (
        f"{measures} An adjusted peer term is instrumented by the same term from the other "
        "report, and a naive column is least squares."
    )


def _estimate_notes(found: Findings) -> list[str]:
    spec, options, words = found.spec, found.options, found.words
    survey = (options.respondent, options.missing_outcome == "fill", options.degree_instrument)
    unusual = any(survey) or not _as_in_paper(found)
    symbol = "" if found.written_terms else f", and \u03bb is the effect of {found.meaning}"
    notes = [distrust(found.details, found.effect)] if found.details["untrusted"] else []
    notes += [
        f"The outcome is {words.outcome}{symbol}.",
        f"Peers are {words.peers}. {_links_and_instruments(found)}",
        columns_note(found),
    ]
    if unusual:
        notes.append(f"The last column is {found.details['description']['estimator']}.")
    notes.append(f"Standard errors, in parentheses, are {found.errors()}.")
    if spec.ols_vcov == "classical":
        notes.append("Those of OLS are classical, not clustered.")
    notes.append(STARS_NOTE)
    if spec.controls:
        notes.append(f"Controls: {', '.join(spec.controls)}.")
    return notes + brief_warnings(found.details)


def prediction_table(found: Findings, remarks: list[str]) -> PrintedTable:
    cells, group, fixed_effects = found.cells, found.words.group, found.options.fixed_effects
    columns = columns_of(cells, "5", "mean")

    def line(row: str) -> Row:
        if ("5", row, columns[0], "percent") in cells:
            numbers = [cell(cells, ("5", row, c, "percent"), 2, "{}%") for c in columns]
        elif "correct" in rows_of(cells, "5"):  # probabilities, of which 1e-30 is 0
            numbers = [cell(cells, ("5", row, c, "value"), 4) for c in columns]
        else:
            numbers = [found.cell(("5", row, c, "value")) for c in columns]
        return [_PREDICTIONS[row], *numbers]

    rows = [line(row) for row in rows_of(cells, "5")]
    effects = f"the {group} effects and " if fixed_effects else ""
    stacked = ". Those of (e) are over both of its equations" if "e" in columns else ""
    notes = [f"Fitted values include {effects}the observed peer term{stacked}."]
    if any(term["kind"] == "mean" for term in found.details["peer_terms"]):
        notes.append("A mean is over the reported peers.")
    if "probit" in columns:
        dummies = f"{group} dummies and " if fixed_effects else ""
        notes.append(f"Probit and logit have the same covariates, {dummies}no peer term.")
    if "correct" in rows_of(cells, "5"):
        notes.append("A fitted value above 0.5 predicts 1.")
    notes += remarks
    header = ["Fitted values", *(HEADINGS[column] for column in columns)]
    panels = [panel for panel in (rows[:5], rows[5:]) if panel]
    caption = f"Model validation: predicted {found.words.predicted}"
    align = "l" + "r" * len(columns)
    return PrintedTable("table5", "5", caption, align, [header], panels, notes, "footnotesize", 4)
