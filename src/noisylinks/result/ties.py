"""An experiment's effects by kind of tie, labelled."""

from typing import Any

import pandas as pd

from noisylinks.errors import IdentificationError, InputError
from noisylinks.method.checks import ties
from noisylinks.method.checks.diagnostics import Statistic
from noisylinks.method.estimator import Estimate
from noisylinks.result.checks import records


def checked_ties(fit: Estimate) -> ties.Ties:
    if not fit.sample.randomized:
        raise InputError("ties() is for an experiment. Give `randomized`, the treatment's column.")
    return ties.ties(fit)


def tie_frame(found: ties.Ties) -> pd.DataFrame:
    fit, own = found.fit, slice(len(found.kinds))
    low, high = fit.conf_int()[own].T
    columns = {"estimate": fit.params[own], "std_error": fit.std_errors[own]}
    columns |= {"p_value": fit.pvalues[own], "conf_low": low, "conf_high": high}
    kinds = dict.fromkeys([ties.BOTH, ties.OWN, ties.OTHER, *found.kinds])
    return pd.DataFrame(columns, found.kinds).reindex(list(kinds)).rename_axis("tie")


def ties_as_dict(fit: Estimate) -> dict[str, Any] | None:
    """None outside an experiment."""
    if not fit.sample.randomized:
        return None
    try:
        found = ties.ties(fit)
        rows = records(tie_frame(found).reset_index())
    except IdentificationError as error:
        return {"variable": fit.sample.treatments[0], "reason": str(error)}
    return {
        "variable": found.variable,
        "reason": "",
        "two_ends": found.two_ends,
        "kinds": rows,
        "any_spillover": _test(found.any_spillover),
        "ends_alike": _test(found.ends_alike),
    }


def _test(test: Statistic) -> dict[str, Any]:
    row = {"statistic": test.value, "df": test.df, "p_value": test.pvalue, "reason": test.reason}
    return records(pd.DataFrame([row]))[0]
