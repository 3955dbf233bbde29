"""The tables of the survey designs: what the options achieve, and how often a fit warns."""

from typing import Any

import pandas as pd

from noisylinks.method.terms import OF_OPTION
from noisylinks.output.layout import Cell, PrintedTable, Row, number
from noisylinks.simulation.validation.surveys import CLEAN, Surveys

_WARNINGS = {
    "warned_non_response": "Not asked",
    "warned_cap": "Cap",
    "warned_same_respondent": "Same resp.",
    "warned_group_size": "Size",
    "warned_lost_links": "Lost links",
    "warned_rejection": "Test",
    "any_warning": "Any",
}


def surveys_tables(surveys: Surveys, summary: pd.DataFrame) -> list[PrintedTable]:
    fits = {(r["case"], r["model"], r["estimator"]): r for r in summary.to_dict("records")}
    count = summary["replications"].max()
    note = (
        f"{count:,} samples of each design, in percent of those with an estimate. A share near "
        f"95% or 5% has a Monte Carlo error of {100 * (0.95 * 0.05 / count) ** 0.5:.1f} points."
    )
    return [_remedies(surveys, fits, note), _warnings(surveys, fits, note)]


def _percent(fit: Any, *columns: str) -> list[Cell]:
    """Blank where there was no such fit. Bias and RMSE are relative to the true peer effect."""
    if fit is None:
        return [Cell()] * len(columns)
    units = [fit["truth"] if column in ("bias", "rmse") else 1 for column in columns]
    return [
        number(100 * fit[column] / unit if unit else None, 1)
        for column, unit in zip(columns, units, strict=True)
    ]


def _remedies(surveys: Surveys, fits: dict[Any, Any], note: str) -> PrintedTable:
    shown, panels = ("bias", "rmse", "covers_jackknife"), []
    designs = {trial.model: trial.design for trial in reversed(surveys.trials())}
    for model in surveys.models:
        design = designs[model]
        title = f"{OF_OPTION[design.peers].model.capitalize()}; peer effect {design.peer:g}"
        rows: list[Row] = [[Cell(title, span=12)]]
        for name, case in surveys.cases.items():
            plain, declared = (fits.get((name, model, e)) for e in ("undeclared", "declared"))
            rows.append(
                [
                    case.title,
                    *_percent(plain, *shown, "warned"),
                    *_percent(declared, *shown, "covers_cluster", "covers_robust", "warned"),
                    ", ".join(str(fit["failed"]) for fit in (plain, declared) if fit),
                ]
            )
        panels.append(rows)
    both = ["Bias", "RMSE", "Jack."]
    header: list[Row] = [
        ["", Cell("Nothing declared", span=4), Cell("Declared", span=6), ""],
        ["Design", *both, "Warned", *both, "Cl.", "AR", "Warned", "Failed"],
    ]
    notes = [
        note,
        "Bias and RMSE are in percent of the true peer effect. Jack., Cl. and AR are the coverage "
        "of 95% intervals from the jackknife, from clustered errors and from the set robust to "
        "weak instruments.",
        "Failed counts the samples with no estimate, undeclared and declared. A design that no "
        "option answers has no declared fit.",
    ]
    caption = "Real surveys, without and with the option that each needs"
    align = "l" + "r" * 11
    return PrintedTable(
        "surveys", "A8", caption, align, header, panels, notes, "scriptsize", 3, long=True
    )


def _warnings(surveys: Surveys, fits: dict[Any, Any], note: str) -> PrintedTable:
    panels: list[list[Row]] = []
    for title, cases, model in (
        ("The surveys", surveys.cases, next(iter(surveys.models))),
        ("Clean designs, where any warning is a false alarm", surveys.clean, CLEAN),
    ):
        rows: list[Row] = [
            [case.title, *_percent(fits[name, model, "undeclared"], *_WARNINGS)]
            for name, case in cases.items()
        ]
        if rows:
            panels.append([[Cell(title, span=1 + len(_WARNINGS))], *rows])
    notes = [
        note,
        "The warnings are of non-response, of a cap on names, of two measures from the same "
        "respondent, of rates that vary with the group's size, "
        "of links lost with peers who have no outcome, and of a test that rejects. "
        "Any counts every warning of a fit, these and others.",
    ]
    caption = "How often a fit that declares nothing warns"
    header = [["Design", *_WARNINGS.values()]]
    return PrintedTable(
        "warnings",
        "A9",
        caption,
        "l" + "r" * len(_WARNINGS),
        header,
        panels,
        notes,
        "scriptsize",
        long=True,
    )
