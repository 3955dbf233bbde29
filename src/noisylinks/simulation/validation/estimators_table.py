"""The table of the validation study."""

from typing import Any

import pandas as pd

from noisylinks.output.layout import Cell, PrintedTable, Row, number
from noisylinks.simulation.validation.config import Validation

_ERRORS = {"cluster": "Cl.", "jackknife": "Jack.", "bootstrap": "Boot."}
_INTERVALS = _ERRORS | {"robust": "AR"}


def _line(adjusted: Any, naive: Any) -> Row:
    return [
        adjusted["rates"],
        str(adjusted["size"]),
        str(adjusted["groups"]),
        number(adjusted["bias"], 4),
        number(adjusted["rmse"], 4),
        *(number(adjusted[f"ratio_{kind}"], 2) for kind in _ERRORS),
        *(number(100 * adjusted[f"covers_{kind}"], 1) for kind in _INTERVALS),
        number(naive["bias"], 4),
        number(naive["rmse"], 4),
        number(100 * naive["covers_cluster"], 1),
        f"{adjusted['failed']}, {adjusted['no_interval']}, {naive['failed']}",
    ]


def validation_table(study: Validation, summary: pd.DataFrame) -> PrintedTable:
    panels: list[list[Row]] = []
    for name, case in study.cases.items():
        rows = summary[summary["case"] == name]
        sides = (rows[rows["estimator"] == e].to_dict("records") for e in ("adjusted", "naive"))
        title = Cell(f"{case.title}; peer effect {rows['truth'].iloc[0]:g}", span=16)
        panels.append([[title], *map(_line, *sides)])
    header: list[Row] = [
        [
            Cell(span=3),
            Cell("Adjusted", span=2),
            Cell("S.e. / spread", span=3),
            Cell("Coverage, %", span=4),
            Cell("Naive", span=3),
            "",
        ],
        [
            "Rates",
            "n",
            "S",
            "Bias",
            "RMSE",
            *_ERRORS.values(),
            *_INTERVALS.values(),
            "Bias",
            "RMSE",
            "Cov.",
            "Failed",
        ],
    ]
    error = 100 * (0.95 * 0.05 / study.replications) ** 0.5
    notes = [
        f"{study.replications:,} samples of S groups of n. Intervals are at 95%, and a coverage "
        f"has a Monte Carlo error of about {error:.1f} points.",
        "Cl. is clustered with the first step, Jack. the jackknife, Boot. the bootstrap of "
        f"{study.draws} draws, and AR the set robust to weak instruments.",
        "Failed counts the samples with no adjusted estimate, with an estimate but no jackknife "
        "or bootstrap interval (a miss), and with no naive estimate. The other columns are over "
        "the samples with an estimate.",
    ]
    caption = "The estimators in designs with a known peer effect"
    return PrintedTable(
        "validation",
        "A5",
        caption,
        "l" + "r" * 15,
        header,
        panels,
        notes,
        "scriptsize",
        3.5,
        long=True,
    )
