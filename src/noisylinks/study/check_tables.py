"""The tables that a referee turns to: the rates, and other standard errors and tests."""

from typing import Any

from noisylinks.output.cells import rows_of
from noisylinks.output.layout import RATE_SYMBOLS, Row, Table, number
from noisylinks.output.nouns import plural
from noisylinks.study.estimate_tables import HEADINGS
from noisylinks.study.findings import Findings

_RATES = {
    "pi1": "true link, same {same}",
    "pi0": "true link, other pairs",
    "p0_1": "false link in {first}",
    "p1_1": "missed link in {first}",
    "p0_2": "false link in {second}",
    "p1_2": "missed link in {second}",
}
_UNKNOWN = {
    "different": "counts as different",
    "class": "is a class of its own",
    "drop": "is left out",
}


def rates_table(found: Findings) -> Table:
    measures, estimated = found.words.measures, found.estimates_rates
    names = {"same": found.options.same, "first": measures[0], "second": measures[-1]}
    rows: list[Row] = []
    for row in rows_of(found.cells, "rates"):
        name, bracket, pair = row.partition("[")
        label = f"{_RATES[name].format(**names)} {bracket}{pair}".strip()
        numbers = (found.cell(("rates", row, "", s)) for s in ("estimate", "std_error"))
        rows.append([RATE_SYMBOLS[name], label, *numbers])
    header = ["", "Probability of a", "Estimate" if estimated else "Given", "S.e." * estimated]
    notes = _rate_notes(found) if estimated else []
    return Table("rates", "A2", "Misclassification rates", "llrr", [header], [rows], notes)


def _rate_notes(found: Findings) -> list[str]:
    options, words = found.options, found.words
    resampled = options.vcov in ("jackknife", "bootstrap")
    errors = found.errors(first_step=False) if resampled else f"clustered by {words.cluster}"
    weights = {
        "paper": f"a {words.group} of n weighing 1/(n(n\u22121))",
        "equal": f"as the plain mean over {plural(words.group)}",
    }
    return [
        f"Over the pairs within a {words.group} of {words.peers}, {weights[options.rate_weights]}. "
        f"An unknown {options.same} {_UNKNOWN[options.unknown]}.",
        *["False links are ruled out by assumption."] * options.one_sided,
        *[f"Brackets hold the {options.rates_by} of both {plural(words.node)}."]
        * bool(options.rates_by),
        f"Standard errors are {errors}.",
    ]


def diagnostics_table(found: Findings, tests: dict[str, Any]) -> Table:
    words, peer = found.words, tests["peer"]
    kinds = {
        "estimate": "Peer effect",
        "second_step": "S.e., clustered, rates held fixed",
        "cluster": "S.e., clustered, with the first step",
        "jackknife": "S.e., jackknife",
        "bootstrap": f"S.e., bootstrap of {found.options.draws:,} draws",
    }
    if not found.estimates_rates:
        del kinds["cluster"]
    more, blanks = not words.fixed_decimals, [""] * (3 - len(peer))
    errors: list[Row] = [
        [label, *(number(peer[c][k], 4, more=more) for c in peer), *blanks]
        for k, label in kinds.items()
    ]
    results: list[Row] = [
        [t["test"], number(t["statistic"], 2), str(t["df"] or ""), number(t["p_value"], 3)]
        for t in tests["diagnostics"]
    ]
    notes = [
        f"Forms 1 and 2 are (b) and (d). The tests are clustered by {words.cluster}, and give "
        f"each form its own {words.group} effects and coefficients on the covariates.",
        f"95% confidence set robust to weak instruments: {tests['weak_instrument_set']['text']}.",
        *(f"{test['test']}: {test['reason']}." for test in tests["diagnostics"] if test["reason"]),
        *dict.fromkeys(note for column in peer.values() for note in column["notes"]),
    ]
    panels: list[list[Row]] = [errors, [["Test", "Statistic", "df", "p"]], results]
    header = ["", *(HEADINGS[column] for column in peer), *blanks]
    return Table("diagnostics", "A3", "Standard errors and tests", "lrrr", [header], panels, notes)
