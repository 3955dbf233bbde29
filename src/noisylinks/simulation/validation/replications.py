"""Running a trial's fits on its samples, and what those fits come to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special

from noisylinks.api import prepare
from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, InputError, NoisyLinksError, listed
from noisylinks.inputs.assemble import Assembled
from noisylinks.method.checks import cautions, diagnostics
from noisylinks.method.checks.against_naive import against_naive
from noisylinks.method.checks.symptoms import KINDS, symptoms
from noisylinks.method.checks.ties import ties
from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.model import Model
from noisylinks.method.rates.closed_form import NAMES
from noisylinks.options.fit import Options
from noisylinks.simulation.design import Sharding
from noisylinks.simulation.shards import Record, run_shard
from noisylinks.simulation.simulated import COVARIATES, Simulated
from noisylinks.simulation.validation.trials import Fit, Trial

LEVEL = 0.05
SIGNS = (*KINDS, "lost_links")  # the warnings that point to a fault of the survey
_KEYS = ["case", "model", "estimator", "term"]


def run_trials(
    trials: Sequence[Trial], sharding: Sharding, shard: int, networks: list[Array] | None = None
) -> list[Record]:
    records = []
    for trial in trials:
        designs = {trial.label: trial.design}
        records += run_shard(sharding, shard, designs, _Replication(trial), networks)
    return records


class _Replication:
    def __init__(self, trial: Trial) -> None:
        self._trial = trial
        self._refusal = NoisyLinksError if trial.may_be_refused else IdentificationError

    def __call__(self, drawn: Simulated, _: int) -> Iterator[Record]:
        read: dict[str, tuple[Assembled, Model]] = {}  # fits of one sample share their passes
        for name, fit in self._trial.fits.items():
            key = repr((fit.links, fit.options | {"form": None}))
            try:
                if key not in read:
                    read[key] = self._prepared(drawn, fit)
                found = self._judged(fit, *read[key])
            except self._refusal as error:
                found = {term: {"failure": str(error)} for term in self._trial.truth}
            for term, record in found.items():
                yield {"estimator": name, "term": term, "failure": ""} | record

    def _prepared(self, drawn: Simulated, fit: Fit) -> tuple[Assembled, Model]:
        if fit.links == "true":
            drawn = drawn.without_errors()
        links = drawn.links[:2] if fit.links == "first_two" else drawn.links
        options = Options.of({"same": COVARIATES[0]} | fit.options)
        return prepare(self._trial.formula, drawn.nodes, links, options)

    def _judged(self, fit: Fit, data: Assembled, model: Model) -> dict[str, Record]:
        model = replace(model, form=fit.options.get("form"))
        if fit.naive:
            model = replace(model, method="naive", rates=None)
        fitted = estimate(data.sample, model)
        if unknown := self._trial.truth.keys() - set(fitted.names):
            raise InputError(
                f"The design `{self._trial.label}` has the `truth` of {listed(unknown)}, but its "
                f"coefficients are {listed(fitted.names, 12)}."
            )
        shared = {} if fit.naive else _rates(fitted) | _warnings(fitted, data) | _ties(fitted)
        errors = [kind for kind in fit.intervals if kind != "robust"]
        refits: dict[str, Estimate] = {kind: fitted.with_errors(kind) for kind in errors}
        found = {
            term: _intervals(fitted, refits, truth, fitted.names.index(term)) | shared
            for term, truth in self._trial.truth.items()
        }
        if "robust" in fit.intervals and (first := fitted.names[0]) in found:
            robust, truth = diagnostics.weak_instrument_set(fitted), self._trial.truth[first]
            found[first]["covers_robust"] = np.nan if robust.reason else float(truth in robust)
        if fit.against_naive and (first := fitted.names[0]) in found:
            found[first] |= _difference(refits[errors[0]])
        return found


def _ties(fit: Estimate) -> Record:
    if not fit.sample.randomized:
        return {}
    return {"finds_spillover": float(ties(fit).any_spillover.pvalue < LEVEL)}


def _difference(fit: Estimate) -> Record:
    if not (found := against_naive(fit)):
        return {}
    margin = special.stdtrit(fit.dof, 1 - LEVEL / 2) * found[0].std_error
    return {"difference": found[0].estimate, "difference_margin": margin}


def _covers_difference(runs: pd.DataFrame, truth: float) -> float:
    """The true difference is the true effect less the naive estimate's mean."""
    if "difference" not in runs or runs["difference"].isna().all():
        return np.nan
    true_difference = truth - (runs["estimate"] - runs["difference"]).mean()
    return ((runs["difference"] - true_difference).abs() <= runs["difference_margin"]).mean()


def _rates(fit: Estimate) -> Record:
    """Of the first measure, as the mean over the pairs of categories that have any."""
    values = fit.rates.values
    return {rate: np.nanmean(values[..., NAMES.index(f"{rate}_1")]) for rate in ("p0", "p1")}


def _warnings(fit: Estimate, data: Assembled) -> Record:
    signs = set(symptoms(fit))
    if data.warnings:  # simulated tables have no other fault that reading them could warn of
        signs.add("lost_links")
    others = cautions.by_kind(fit)
    return {
        "noisy_means": float("noisy_adjustment" in others),
        "warned": float(bool(signs)),
        **{f"warned_{kind}": float(kind in signs) for kind in SIGNS},
        **{f"warned_{kind}": 1.0 for kind in others},
        "any_warning": float(bool(signs or others)),
    }


def intervals(fit: Estimate, truth: float, kinds: Sequence[str]) -> Record:
    """Of the first coefficient."""
    return _intervals(fit, {kind: fit.with_errors(kind) for kind in kinds}, truth, 0)


def _intervals(fit: Estimate, refits: dict[str, Estimate], truth: float, index: int) -> Record:
    record = {"estimate": fit.params[index]}
    for kind, refit in refits.items():
        try:
            low, high = refit.conf_int(1 - LEVEL)[index]
            record[f"error_{kind}"] = refit.std_errors[index]
            record[f"covers_{kind}"] = float(low <= truth <= high)
        except IdentificationError:
            # No interval counts as a miss, and is tallied.
            record |= {f"covers_{kind}": 0.0, "no_interval": 1.0}
    return record


def summarise_trials(records: pd.DataFrame, trials: Sequence[Trial]) -> pd.DataFrame:
    """One row a design, fit and term. Means are over the replications that have an estimate."""
    averaged = ["covers_cluster", "covers_jackknife", "covers_robust", "noisy_means", "warned"]
    averaged += [f"warned_{kind}" for kind in SIGNS]
    averaged += sorted(set(records.filter(like="warned_")) - set(averaged))
    averaged += ["any_warning", "p0", "p1", "finds_spillover"]
    records = records.reindex(columns=records.columns.union(["estimate", *averaged]))
    # A warning that did not come has left no mark.
    for column in records.filter(like="warned_"):
        records[column] = records[column].fillna(0 * records["any_warning"])
    by_fit, rows = records.groupby(["design", "estimator", "term"]), []
    for trial in trials:
        for estimator in sorted(trial.fits):
            for term, truth in trial.truth.items():
                runs = by_fit.get_group((trial.label, estimator, term))
                miss = runs["estimate"] - truth
                row = dict(zip(_KEYS, (trial.case, trial.model, estimator, term), strict=True))
                rows.append(
                    row
                    | {
                        "truth": truth,
                        "replications": len(runs),
                        "failed": int((runs["failure"] != "").sum()),
                        "bias": miss.mean(),
                        "bias_error": miss.sem(),
                        "spread": miss.std(),
                        "rmse": np.sqrt((miss**2).mean()),
                    }
                    | runs[averaged].mean().to_dict()
                    | {"covers_difference": _covers_difference(runs, truth)}
                )
    return pd.DataFrame(rows)
