"""From the records of one group of designs to its summary, and that summary as plain text."""

import pandas as pd

from noisylinks.simulation.validation import estimators
from noisylinks.simulation.validation.config import ESTIMATORS, SWEEP, Validation, ValidationPart
from noisylinks.simulation.validation.replications import summarise_trials
from noisylinks.simulation.validation.verdicts import summarise_sweep

_NAMING = ["combination", "case", "model", "rates", "size", "groups", "estimator", "term"]
_RELATIVE = ["true_network", "estimate", "std_error", "bias", "spread", "rmse"]
_SHARES = {"covers_jackknife": "coverage", "any_warning": "warned"}
_SHARES |= {"finds_spillover": "spillover", "covers_difference": "difference"}


def summary_of(
    study: Validation, parts: list[ValidationPart], records: pd.DataFrame
) -> pd.DataFrame:
    if parts[0].group == ESTIMATORS:
        return estimators.summarise(records, study.of_estimators([part.case for part in parts]))
    trials = [trial for part in parts for trial in part.trials]
    if study.sweep and parts[0].group == SWEEP:
        return summarise_sweep(records, trials, study.sweep.tolerance)
    return summarise_trials(records, trials)


def as_text(summary: pd.DataFrame) -> str:
    truth = summary["truth"].where(summary["truth"] != 0, 1)
    columns = [
        summary.filter(_NAMING),
        100 * summary.filter(_RELATIVE).div(truth, axis=0),
        100 * summary.filter(list(_SHARES)).rename(columns=_SHARES),
        summary.filter(["failed", "verdict"]),
    ]
    table = pd.concat(columns, axis=1)
    table = table.loc[:, (table.notna() & (table != "")).any()]
    text = table.to_string(index=False, na_rep="", float_format="{:.1f}".format)
    return f"{text}\nIn percent of the true effect, or of 1; the rest in percent of samples.\n"
