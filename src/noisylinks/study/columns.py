"""A specification's estimators: the six columns of Table 4."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from noisylinks.errors import IdentificationError, listed
from noisylinks.method import cautions
from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.groups import Array
from noisylinks.method.model import Model
from noisylinks.method.rates import NAMES, Rates, labelled
from noisylinks.method.sample import Sample
from noisylinks.microfinance.specification import GIVEN_RATES, Spec
from noisylinks.output.cells import Entry

COLUMNS: dict[str, dict[str, Any]] = {
    "ols": {"method": "ols"},
    "a": {"method": "naive", "form": 1},
    "b": {"form": 1},
    "c": {"method": "naive", "form": 2},
    "d": {"form": 2},
    "e": {},
}
_AS_IN_MODEL = (
    *("peers", "fixed_effects", "stacked_effects", "stacked_covariates"),
    *("vcov", "small_sample", "draws", "seed"),
)


def first_step_model(spec: Spec) -> Model:
    given: Array | None = None
    if spec.rates:
        given = np.array([spec.rates[name] for name in GIVEN_RATES]).reshape(2, 1, 1, 2)
    return Model(rates=given, one_sided=spec.one_sided, unknown=spec.unknown)


def column_models(spec: Spec) -> dict[str, Model]:
    base = replace(first_step_model(spec), **{key: getattr(spec, key) for key in _AS_IN_MODEL})
    models = {column: replace(base, **options) for column, options in COLUMNS.items()}
    if spec.ols_vcov == "classical":
        models["ols"] = replace(models["ols"], vcov="classical")
    return models


def fit_columns(sample: Sample, spec: Spec, rates: Rates) -> dict[str, Estimate]:
    return {
        column: estimate(sample, model, rates if model.method == "adjusted" else None)
        for column, model in column_models(spec).items()
    }


def estimate_cells(fits: dict[str, Estimate], given: dict[str, float] | None) -> Iterator[Entry]:
    """The rates, and Table 4 with its controls."""
    stacked = fits["e"]
    sample, rates = stacked.sample, stacked.rates
    if given:
        yield from (("rates", name, "", "estimate", given[name]) for name in NAMES if name in given)
    else:
        for statistic, values in (
            ("estimate", rates.values),
            ("std_error", stacked.rate_std_errors),
        ):
            yield from (
                ("rates", k, "", statistic, v) for k, v in labelled(sample, rates, values).items()
            )
    y = sample.regressed(sample.y)
    for column, fit in fits.items():
        statistics = ("estimate", "std_error", "p_value", "conf_low", "conf_high")
        table = np.column_stack([fit.params, fit.std_errors, fit.pvalues, fit.conf_int()])
        for term, row in zip(fit.names, table, strict=True):
            yield from (("4", term, column, s, v) for s, v in zip(statistics, row, strict=True))
        yield "4", "r2", column, "value", 1 - np.mean((y - fit.fitted()) ** 2) / y.var()
        yield "4", "obs", column, "value", len(y)


def remarks(fits: dict[str, Estimate], empty_terms: list[str]) -> dict[str, list[str]]:
    """What the stacked fit's cautions say, which cover both adjusted forms."""
    notes = cautions.notes_for(fits["e"])
    if empty_terms:
        notes.append(f"For want of households, {listed(empty_terms, 20)} has no coefficient.")
    return {"notes": notes, "warnings": cautions.warnings_for(fits["e"])}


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
