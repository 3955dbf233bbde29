"""The tables of the suites and of the sweep."""

from typing import Any

import pandas as pd

from noisylinks.output.layout import Cell, PrintedTable, Row, number
from noisylinks.simulation.validation.suites import DECLARED, NAIVE, Suite
from noisylinks.simulation.validation.sweep import Sweep
from noisylinks.simulation.validation.verdicts import REFUSED, RIGHT, VERDICTS


def _relative(value: float, truth: float) -> Cell:
    return number(100 * value / (truth or 1), 1)


def _suite_line(title: str, fit: Any, naive: Any) -> Row:
    truth = fit["truth"]
    return [
        title,
        fit["term"],
        _relative(fit["bias"], truth),
        *(_relative(fit[column], abs(truth)) for column in ("spread", "rmse")),
        *(number(100 * fit[column], 1) for column in ("covers_jackknife", "any_warning")),
        str(fit["failed"]),
        _relative(naive["bias"], truth),
        _relative(naive["rmse"], abs(truth)),
    ]


def suite_table(name: str, label: str, suite: Suite, summary: pd.DataFrame) -> PrintedTable:
    fits = {(r["case"], r["estimator"], r["term"]): r for r in summary.to_dict("records")}
    rows, named = [], set()
    for (case, estimator, term), fit in sorted(fits.items(), key=_in_order(suite)):
        if estimator != NAIVE:
            title = suite.cases[case].title
            if estimator != DECLARED:
                title = f"The same, {estimator.replace('_', ' ')}"
            first = (case, estimator) not in named
            named.add((case, estimator))
            rows.append(_suite_line(title if first else "", fit, fits[case, NAIVE, term]))
    header: list[Row] = [
        ["", "", Cell("Adjusted", span=6), Cell("Naive", span=2)],
        ["Design", "Term", "Bias", "Spread", "RMSE", "Jack.", "Warned", "Failed", "Bias", "RMSE"],
    ]
    notes = [
        "Bias, spread and RMSE are in percent of the true effect, or in hundredths where there is "
        "none. Jack. is the coverage of the jackknife's 95% interval, and Warned the share of fits "
        "with any warning, in percent. Failed counts the samples with no estimate."
    ]
    if fits:
        fewest, most = summary["replications"].agg(["min", "max"])
        count = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
        notes.insert(0, f"{count} samples of each design.")
    if suite.cases.keys() - {case for case, _, _ in fits}:
        notes.append("The designs on the microfinance networks are left out, for want of the data.")
    align = "ll" + "r" * 8
    return PrintedTable(
        name, label, suite.title, align, header, [rows], notes, "scriptsize", 3, long=True
    )


def _in_order(suite: Suite) -> Any:
    cases = list(suite.cases)
    return lambda item: (cases.index(item[0][0]), item[0][1] != DECLARED)


def sweep_table(label: str, sweep: Sweep, summary: pd.DataFrame) -> PrintedTable:
    """The combinations that are neither right nor refused, and a count of all."""
    rank = summary["verdict"].map(VERDICTS.index)
    worst = rank.groupby(summary["combination"]).max()
    counts = ", ".join(f"{(worst == k).sum()} {name.lower()}" for k, name in enumerate(VERDICTS))
    rows: list[Row] = [
        [
            fit["combination"],
            fit["term"],
            *(_relative(fit[column], fit["truth"]) for column in ("true_network", "estimate")),
            _relative(fit["std_error"], abs(fit["truth"])),
            fit["verdict"],
        ]
        for fit in summary[~summary["verdict"].isin([RIGHT, REFUSED])].to_dict("records")
    ]
    header = [["Combination", "Term", "True network", "Adjusted", "S.e.", "Verdict"]]
    notes = [
        f"Of {len(worst)} combinations, each on one very large sample: {counts}. The table has "
        "those that are neither right nor refused, and sweep.csv has all.",
        "Estimates are in percent of the true effect. One is right if it lies within "
        f"{sweep.tolerance:.0%} of that effect, or three standard errors, of the fit on the true "
        "network or of what one of its features gives alone. It is unclear if it is too noisy "
        "to tell.",
    ]
    panel = rows or [[Cell("None", span=6)]]
    caption = "Options together"
    return PrintedTable(
        "sweep", label, caption, "llrrrl", header, [panel], notes, "scriptsize", long=True
    )
