"""A specification's estimators: the six columns of the paper's Table 4, or those that apply."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError
from noisylinks.method.checks import cautions
from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.model import Model
from noisylinks.method.rates.closed_form import labelled
from noisylinks.method.sample import Sample
from noisylinks.output.cells import Entry
from noisylinks.result.ties import ties_as_dict

# The naive and the adjusted column that have each measure in the peer term.
_OF_MEASURE = (("a", "b"), ("c", "d"))
_STATISTICS = ("estimate", "std_error", "p_value", "conf_low", "conf_high")


def fit_columns(sample: Sample, model: Model, classical_ols: bool) -> dict[str, Estimate]:
    """OLS, then the 2SLS fits. The last one is always `model` itself."""
    main = estimate(sample, model)
    forms = (0,) if model.form == "both" else main.model.forms(main.sample)
    classical_ols &= sample.weights is None  # sampling weights say nothing of the variance
    ols = replace(model, method="ols", vcov="classical" if classical_ols else model.vcov)
    models = {"ols": ols}
    for measure in forms:
        alone = model if len(forms) == 1 else replace(model, form=2 if measure else 1)
        naive, adjusted = _OF_MEASURE[measure]
        models[naive] = replace(alone, method="naive")
        if model.method == "adjusted":
            models[adjusted] = alone
    if len(forms) == 2:
        models["e"] = model
    *others, last = models
    return {column: estimate(sample, models[column]) for column in others} | {last: main}


def estimate_cells(fits: dict[str, Estimate]) -> Iterator[Entry]:
    """The rates, and Table 4 with its controls."""
    main = list(fits.values())[-1]
    if main.model.method == "adjusted":
        yield from _rate_cells(main)
    for column, fit in fits.items():
        y = fit.sample.regressed(fit.sample.y)
        table = np.column_stack([fit.params, fit.std_errors, fit.pvalues, fit.conf_int()])
        for term, row in zip(fit.names, table, strict=True):
            yield from (("4", term, column, s, v) for s, v in zip(_STATISTICS, row, strict=True))
        yield "4", "r2", column, "value", _r_squared(y, fit.fitted(), fit.sample.within.weights)
        yield "4", "obs", column, "value", len(y)
    yield "flow", "regressed", "", "count", main.sample.nobs


def tie_cells(fit: Estimate) -> Iterator[Entry]:
    """An experiment's effects by kind of tie."""
    for kind in (ties_as_dict(fit) or {}).get("kinds", ()):
        yield from (
            ("ties", kind["tie"], "", s, kind[s]) for s in _STATISTICS if kind[s] is not None
        )


def _r_squared(y: Array, fitted: Array, weights: Array | None) -> float:
    squares = ((y - fitted) ** 2).mean(axis=0), (y - np.average(y, weights=weights)) ** 2
    unexplained, total = np.average(squares, axis=1, weights=weights)
    return 1 - unexplained / total


def _rate_cells(fit: Estimate) -> Iterator[Entry]:
    statistics = {"estimate": fit.rates.values}
    if fit.model.rates is None:
        statistics["std_error"] = fit.rate_std_errors
    for statistic, values in statistics.items():
        for name, value in labelled(fit.sample, fit.rates, values).items():
            yield "rates", name, "", statistic, value


def errors_by_kind(fit: Estimate) -> dict[str, Any]:
    """The peer effect with each kind of standard error; None, with a note, where there is none."""
    found: dict[str, Any] = {"estimate": fit.params[0], "notes": []}
    for kind in ("second_step", "cluster", "jackknife", "bootstrap"):
        refit = fit.with_errors(kind)
        try:
            found[kind] = refit.std_errors[0]
            found["notes"] += cautions.lost_draws(refit)
        except IdentificationError as error:
            found[kind] = None
            found["notes"].append(str(error))
    return found
