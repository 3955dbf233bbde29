"""The tables that a referee turns to: the rates, and other standard errors and tests."""

from typing import Any

from noisylinks.output.cells import rows_of
from noisylinks.output.check_rows import HEADER, notes_on_tests, rows_of_tests
from noisylinks.output.layout import RATE_SYMBOLS, PrintedTable, Row, math_cell, number
from noisylinks.output.nouns import plural
from noisylinks.study.estimate_tables import HEADINGS
from noisylinks.study.findings import Findings

_RATES = {
    "pi": "true link",
    "pi1": "true link, pairs alike in {same}",
    "pi0": "true link, other pairs",
    "p0_1": "false link in {first}",
    "p1_1": "missed link in {first}",
    "p0_2": "false link in {second}",
    "p1_2": "missed link in {second}",
}
_FORMS = "In them, each form has its own group effects and coefficients on the covariates."
_PI = math_cell(r"\pi", "\u03c0")
_UNKNOWN = {
    "different": "counts as different",
    "class": "counts as alike only if both are unknown",
    "drop": "is left out",
}


def rates_table(found: Findings) -> PrintedTable:
    estimated = found.estimates_rates
    measures = ["the merged questions"] if found.options.merge else found.words.measures
    same = found.words.label(found.options.same or "")
    names = {"same": same, "first": measures[0], "second": measures[-1]}
    rows: list[Row] = []
    for row in rows_of(found.cells, "rates"):
        name, bracket, pair = row.partition("[")
        label = f"{_RATES[name].format(**names)} {bracket}{pair}".strip()
        numbers = (found.cell(("rates", row, "", s)) for s in ("estimate", "std_error"))
        rows.append([RATE_SYMBOLS.get(name, _PI), label, *numbers])
    header = ["", "Probability of a", *(("Estimate", "S.e.") if estimated else ("Given", ""))]
    notes = _rate_notes(found) if estimated else []
    panels = [rows] if rows else []
    return PrintedTable("rates", "A2", "Misclassification rates", "llrr", [header], panels, notes)


def _rate_notes(found: Findings) -> list[str]:
    options, words = found.options, found.words
    resampled = options.vcov in ("jackknife", "bootstrap")
    errors = found.errors(first_step=False) if resampled else f"clustered by {words.cluster}"
    weights = {
        "paper": f"A {words.group} of n has the weight 1/(n(n\u22121)).",
        "equal": f"The shares of links are averaged over {plural(words.group)}.",
    }
    notes = [f"The rates come from the pairs within a {words.group}, among {words.peers}."]
    if options.respondent:
        notes.append(f"They are {found.details['description']['rates']}.")
    notes.append(weights[options.rate_weights])
    if options.same:
        same = words.label(options.same)
        notes.append(f"Where {same} is unknown, a pair {_UNKNOWN[options.unknown]}.")
    if options.one_sided:
        notes.append("False links are ruled out by assumption.")
    if any("[" in name for name in rows_of(found.cells, "rates")):
        notes.append(f"Brackets say which kinds of {plural(words.node)} form the pair.")
    return [*notes, f"Standard errors are {errors}."]


def diagnostics_table(found: Findings, tests: dict[str, Any]) -> PrintedTable:
    words, peer = found.words, tests["peer"]
    kinds = {
        "estimate": found.effect,
        "second_step": "S.e., clustered, rates held fixed",
        "cluster": "S.e., clustered, allowing for the rates' error",
        "jackknife": "S.e., jackknife",
        "bootstrap": f"S.e., bootstrap of {found.options.draws:,} draws",
    }
    if not found.estimates_rates:
        del kinds["cluster"]
    more, blanks = not words.like_paper, [""] * (3 - len(peer))
    errors: list[Row] = [
        [label, *(number(peer[c][k], 4, more=more) for c in peer), *blanks]
        for k, label in kinds.items()
    ]
    notes = [
        *notes_on_tests(found.details, words.row_labels),
        f"The tests are clustered by {words.cluster}.",
    ]
    if "e" in peer:
        notes.append(_FORMS)
    notes += dict.fromkeys(note for column in peer.values() for note in column["notes"])
    panels: list[list[Row]] = [errors, [HEADER], rows_of_tests(tests)]
    header = ["", *(HEADINGS[column] for column in peer), *blanks]
    return PrintedTable(
        "diagnostics", "A3", "Standard errors and tests", "lrrr", [header], panels, notes
    )
