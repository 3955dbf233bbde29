"""The tests of a fit as rows and notes of a table, from `Result.to_dict()`."""

from collections.abc import Mapping
from typing import Any

from noisylinks.output.caveats import robust_set
from noisylinks.output.layout import PrintedTable, Row, number, shown
from noisylinks.output.terms import Glossary, headline

HEADER: Row = ["Test", "Statistic", "df", "p"]


def rows_of_tests(checks: dict[str, Any]) -> list[Row]:
    return [
        [t["test"], number(t["statistic"], 2), str(t["df"] or ""), number(t["p_value"], 3)]
        for t in checks["diagnostics"]
    ]


def notes_on_tests(fit: dict[str, Any], labels: Mapping[str, str]) -> list[str]:
    notes = [
        "The first-stage F measures the strength of the instruments, and the overidentification "
        "test asks whether they agree with each other. A form is the equation with one report of "
        "the links in the peer term, and the last test asks whether two forms agree.",
        robust_set(fit),
    ]
    if len(fit["peer_terms"]) > 1:
        meaning = Glossary([fit], labels).meaning(headline(fit))
        notes.append(f"That set, the F and the last test are about the effect of {meaning}.")
    if control := fit["count_control"]:
        first, count = (
            f"{shown(control[f'{of}estimate'])} ({shown(control[f'{of}std_error'])})"
            for of in ("", "count_")
        )
        notes.append(
            f"With the number of links as a control, the estimate is {first}, and that number's "
            f"own effect is {count}."
        )
    absent = (test for test in fit["diagnostics"] if test["reason"])
    return notes + [f"{test['test']} is not available ({test['reason']})." for test in absent]


def table_of_tests(checks: dict[str, Any]) -> PrintedTable:
    panels = [rows_of_tests(checks)]
    return PrintedTable("tests", "", "Tests", "lrrr", [HEADER], panels, notes_on_tests(checks, {}))
