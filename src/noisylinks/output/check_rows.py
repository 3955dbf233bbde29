"""The tests of a fit as rows and notes of a table, from `Checks.to_dict()`."""

from typing import Any

from noisylinks.output.layout import PrintedTable, Row, number

HEADER: Row = ["Test", "Statistic", "df", "p"]


def rows_of_tests(checks: dict[str, Any]) -> list[Row]:
    return [
        [t["test"], number(t["statistic"], 2), str(t["df"] or ""), number(t["p_value"], 3)]
        for t in checks["diagnostics"]
    ]


def notes_on_tests(checks: dict[str, Any]) -> list[str]:
    tests, robust = checks["diagnostics"], checks["weak_instrument_set"]["text"]
    notes = [
        "The first-stage F measures the strength of the instruments, and the overidentification "
        "test asks whether they agree with each other. A form is the equation with one report of "
        "the links in the peer term, and the last test asks whether two forms agree.",
        f"The 95% confidence set that is robust to weak instruments is {robust}.",
    ]
    if "rejection" in checks["symptoms"]:
        notes.append(
            "A test rejects the model, which shrinks that set: it is no sign of precision."
        )
    return notes + [f"{test['test']}: {test['reason']}." for test in tests if test["reason"]]


def table_of_tests(checks: dict[str, Any]) -> PrintedTable:
    panels = [rows_of_tests(checks)]
    return PrintedTable("tests", "", "Tests", "lrrr", [HEADER], panels, notes_on_tests(checks))
