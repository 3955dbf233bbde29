"""Tables 4 and 5, the rates and the diagnostics."""

from typing import Any

from noisylinks.microfinance.specification import Spec
from noisylinks.microfinance.variables import terms
from noisylinks.output.cells import Cells, columns_of, rows_of
from noisylinks.output.layout import (
    RATE_SYMBOLS,
    STARS_NOTE,
    Cell,
    Row,
    Table,
    cell,
    math_cell,
    measure_symbol,
    number,
    starred,
)
from noisylinks.output.wording import PEERS, errors_phrase
from noisylinks.study.data_tables import peers_phrase

HEADINGS = {"probit": "Probit", "logit": "Logit", "ols": "OLS"} | {c: f"({c})" for c in "abcde"}
LAMBDA = math_cell(r"\widehat{\lambda}", "\u03bb")
_PAGE_ROWS = 44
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
_RATES = {
    "pi1": "true link, same {same}",
    "pi0": "true link, other pairs",
    "p0_1": "false link in {first}",
    "p1_1": "missed link in {first}",
    "p0_2": "false link in {second}",
    "p1_2": "missed link in {second}",
}


def coefficient_rows(cells: Cells, label: Cell | str, term: str, columns: list[str]) -> list[Row]:
    estimates = [
        starred(cell(cells, ("4", term, c, "estimate"), 4), cells.get(("4", term, c, "p_value")))
        for c in columns
    ]
    errors = [cell(cells, ("4", term, c, "std_error"), 4, "({})") for c in columns]
    return [[label, *estimates], ["", *errors]]


def _errors(spec: Spec, first_step: bool) -> str:
    return errors_phrase(spec.vcov, "village", first_step, spec.small_sample, spec.draws)


def stacking_note(spec: Spec) -> str:
    effects = f"{spec.stacked_effects} village effects" if spec.fixed_effects else "one intercept"
    pooled = " and each covariate as one instrument for both" * (
        spec.stacked_covariates == "shared"
    )
    return f"(e) stacks (b) and (d), with {effects}{pooled}."


def estimates_table(spec: Spec, cells: Cells, remarks: dict[str, Any]) -> Table:
    columns = columns_of(cells, "4", "obs")
    hidden = {"r2", "obs", *(term for name in spec.controls for term in terms(name))}
    shown = [term for term in rows_of(cells, "4") if term not in hidden]
    peer = [term for term in shown if term.startswith("peer")]
    panels = [
        [
            row
            for t in part
            for row in coefficient_rows(cells, LAMBDA if t == "peer" else t, t, columns)
        ]
        for part in (peer, [term for term in shown if term not in peer])
        if part
    ]
    panels.append(
        [
            *[["Controls", *["Yes"] * len(columns)]] * bool(spec.controls),
            ["Village effects", *["Yes" if spec.fixed_effects else "No"] * len(columns)],
            [
                math_cell("R^2", "R\u00b2"),
                *(cell(cells, ("4", "r2", c, "value"), 4) for c in columns),
            ],
            ["Observations", *(cell(cells, ("4", "obs", c, "value"), 0) for c in columns)],
        ]
    )
    regressors = [measure_symbol(letter, t, "y") for t in (1, 2) for letter in "HW"]
    header: list[Row] = [
        ["", *(HEADINGS[column] for column in columns)],
        ["Peer regressor", "", *regressors, measure_symbol("W", "t", "y")],
        ["Instruments", "", *(measure_symbol("H", t, "Z") for t in (1, 2, 2, 1)), "Both"],
    ]
    caption = "Adjusted two-stage least squares estimates"
    notes = _estimate_notes(spec, cells, remarks)
    long = sum(map(len, panels)) > _PAGE_ROWS
    return Table(
        "table4", "4", caption, "l" + "c" * 6, header, panels, notes, padding=11, long=long
    )


def _estimate_notes(spec: Spec, cells: Cells, remarks: dict[str, Any]) -> list[str]:
    sources = (
        "every covariate" if spec.instruments == spec.covariates else ", ".join(spec.instruments)
    )
    if spec.contextual:
        sources += "; with the contextual variables, and with the measure applied twice as well"
    return [
        f"The outcome is {spec.outcome}, and the model {PEERS[spec.peers]}.",
        f"Measure 1 is {spec.measures[0]} and measure 2 {spec.measures[1]}; W is H adjusted.",
        f"Peers are {peers_phrase(spec, cells)}. Z holds {sources}.",
        f"(a) and (c) are naive. {stacking_note(spec)}",
        f"Standard errors, in parentheses, are {_errors(spec, spec.rates is None)}.",
        *["Those of OLS are classical, not clustered."] * (spec.ols_vcov == "classical"),
        STARS_NOTE,
        *[f"Controls: {', '.join(spec.controls)}."] * bool(spec.controls),
        *remarks["notes"],
        *(f"Warning: {warning}" for warning in remarks["warnings"]),
    ]


def prediction_table(spec: Spec, cells: Cells) -> Table:
    columns = columns_of(cells, "5", "mean")

    def line(row: str) -> Row:
        share = ("5", row, columns[0], "percent") in cells
        statistic, digits, template = ("percent", 2, "{}%") if share else ("value", 4, "{}")
        return [
            _PREDICTIONS[row],
            *(cell(cells, ("5", row, c, statistic), digits, template) for c in columns),
        ]

    rows = [line(row) for row in rows_of(cells, "5")]
    effects = "the village effects and " * spec.fixed_effects
    notes = [
        f"Fitted values include {effects}the observed peer term; those of (e) are over both forms."
    ]
    if "probit" in columns:
        dummies = "village dummies and " * spec.fixed_effects
        notes.append(f"Probit and logit have the same covariates, {dummies}no peer term.")
        notes.append("A fitted value above 0.5 predicts 1.")
    else:
        notes.append("The outcome is not binary, so there is no probit, logit or classification.")
    subject = "microfinance participation" if spec.outcome == "y" else spec.outcome
    header = ["Fitted values", *(HEADINGS[column] for column in columns)]
    panels = [panel for panel in (rows[:5], rows[5:]) if panel]
    caption, align = f"Model validation: predicted {subject}", "l" + "r" * len(columns)
    return Table("table5", "5", caption, align, [header], panels, notes, "footnotesize", 4)


def rates_table(spec: Spec, cells: Cells) -> Table:
    words = {"same": spec.same, "first": spec.measures[0], "second": spec.measures[1]}
    rows: list[Row] = []
    for row in rows_of(cells, "rates"):
        name, bracket, pair = row.partition("[")
        label = f"{_RATES[name].format(**words)} {bracket}{pair}".strip()
        numbers = (cell(cells, ("rates", row, "", s), 4) for s in ("estimate", "std_error"))
        rows.append([RATE_SYMBOLS[name], label, *numbers])
    unknown = {
        "different": "counts as different",
        "class": "is a class of its own",
        "drop": "is left out",
    }
    notes = [
        f"Over the pairs within a village of {peers_phrase(spec, cells)}, a village of n "
        f"weighing 1/(n(n\u22121)). An unknown {spec.same} {unknown[spec.unknown]}.",
        *["False links are ruled out by assumption."] * spec.one_sided,
        *[f"Brackets hold the {spec.rates_by} of both households."] * bool(spec.rates_by),
        "Standard errors are "
        + (
            _errors(spec, False)
            if spec.vcov in ("jackknife", "bootstrap")
            else "clustered by village"
        )
        + ".",
    ]
    header = [
        "",
        "Probability of a",
        "Given" if spec.rates else "Estimate",
        "" if spec.rates else "S.e.",
    ]
    notes, long = [] if spec.rates else notes, len(rows) > _PAGE_ROWS
    return Table(
        "rates", "A2", "Misclassification rates", "llrr", [header], [rows], notes, long=long
    )


def diagnostics_table(spec: Spec, tests: dict[str, Any]) -> Table:
    kinds = {
        "estimate": "Peer effect",
        "second_step": "S.e., clustered, rates held fixed",
        "cluster": "S.e., clustered, with the first step",
        "jackknife": "S.e., jackknife",
        "bootstrap": f"S.e., bootstrap of {spec.draws:,} draws",
    }
    if spec.rates:
        del kinds["cluster"]
    peer = tests["peer"]
    errors: list[Row] = [
        [label, *(number(peer[c][k], 4) for c in peer)] for k, label in kinds.items()
    ]
    results: list[Row] = [
        [t["test"], number(t["statistic"], 2), str(t["df"] or ""), number(t["p_value"], 3)]
        for t in tests["diagnostics"]
    ]
    robust = tests["weak_instrument_set"]
    notes = [
        "Forms 1 and 2 are (b) and (d). The tests are clustered by village, and give each form "
        "its own village effects and coefficients on the covariates.",
        f"95% confidence set robust to weak instruments: {robust['text']}.",
        *(f"{test['test']}: {test['reason']}." for test in tests["diagnostics"] if test["reason"]),
        *dict.fromkeys(note for column in peer.values() for note in column["notes"]),
    ]
    panels: list[list[Row]] = [errors, [["Test", "Statistic", "df", "p"]], results]
    header = ["", *(HEADINGS[column] for column in peer)]
    return Table("diagnostics", "A3", "Standard errors and tests", "lrrr", [header], panels, notes)
