"""What a reader must be told about an estimate: warnings to heed, and notes on what was done."""

import numpy as np

from noisylinks.errors import listed
from noisylinks.method.checks.diagnostics import first_stage_f
from noisylinks.method.estimator import Estimate
from noisylinks.method.moments.adjusted import row_sum_noise
from noisylinks.method.rates.closed_form import WITHIN_NOISE, labelled, pairs_label
from noisylinks.method.surveys.arrangement import lone_rows

FEW_GROUPS = 20
WEAK_F = 10
# Of row_sum_noise: rules of thumb from the paper's design, at which bias is already a few percent.
# Filled rows sum to 1 exactly, which removes the noise that multiplies the outcome's level.
NOISY_MEANS = {"mean": 1.0, "mean_filled": 30.0}


def warnings_for(fit: Estimate) -> list[str]:
    found = [*_rate_warnings(fit), *_resampling_warnings(fit)]
    if fit.sample.clusters < FEW_GROUPS:
        found.append(
            f"There are only {fit.sample.clusters} {fit.sample.unit}s, and clustered errors are "
            "too small with so few. The jackknife's are the least affected."
        )
    if fit.model.method == "ols":
        return found
    weakest = min((f.value for f in first_stage_f(fit) if not f.reason), default=np.inf)
    if weakest < WEAK_F:
        found.append(
            f"The instruments are weak (first-stage F of {weakest:.1f}). Rely on the "
            "weak-instrument confidence set, not on the standard error."
        )
    if noisy_means(fit):
        found.append(
            "At these rates and group sizes the linear-in-means adjustment is too noisy to trust: "
            "the estimate can be far off, or collapse to zero with a small standard error. Rely "
            "on the weak-instrument set. peers='mean_filled' is less noisy than 'mean', and the "
            "same model if every node has a link; peers='sum' has no such trouble."
        )
    return found


def noisy_means(fit: Estimate) -> bool:
    if fit.model.peers == "sum" or fit.model.method != "adjusted":
        return False
    sample, peers, rates = fit.sample, fit.model.peers, fit.rates.by_measure()
    forms = fit.model.structural_forms(sample)
    return max(row_sum_noise(sample, f.peers, peers, rates) for f in forms) > NOISY_MEANS[peers]


def _outside_unit_interval(fit: Estimate, margin: float) -> list[str]:
    rates = fit.rates
    slack = margin * np.nan_to_num(rates.std_errors) + 1e-12
    outside = (rates.values < -slack) | (rates.values > 1 + slack)
    return [name for name, flag in labelled(fit.sample, rates, outside).items() if flag]


def _rate_warnings(fit: Estimate) -> list[str]:
    rates = fit.rates
    found: list[str] = []
    if rates.influence is None:
        return found
    if not rates.one_sided:
        gap = np.abs(rates.values[..., 0] - rates.values[..., 1])
        error = np.linalg.norm(rates.influence[..., 0] - rates.influence[..., 1], axis=0)
        found += [
            f"The rates{pairs_label(fit.sample, a, b)} are weakly identified: pi1 - pi0 is "
            f"{gap[a, b] / error[a, b]:.1f} standard errors from zero. Choose as `same` a variable "
            "that predicts links more strongly."
            for a, b in np.argwhere(gap < WITHIN_NOISE * error)
        ]
    if outside := _outside_unit_interval(fit, WITHIN_NOISE):
        found.append(
            f"{listed(outside)} lies outside [0, 1] by more than noise, so the model of the "
            "errors does not fit these measures. Check how the estimate moves with the rates."
        )
    return found


def lost_draws(fit: Estimate) -> list[str]:
    lost = np.isnan(fit.bootstrapped.params[:, 0]).sum() if fit.model.vcov == "bootstrap" else 0
    return [f"{lost} of {fit.model.draws} bootstrap draws have no estimate."] if lost else []


def _resampling_warnings(fit: Estimate) -> list[str]:
    vcov = fit.model.vcov
    if vcov not in ("jackknife", "bootstrap"):
        return []
    lost = np.isnan((fit.left_out if vcov == "jackknife" else fit.bootstrapped).params).sum(axis=0)
    found = lost_draws(fit)
    if rare := [name for name, count in zip(fit.names, lost, strict=True) if count > lost[0]]:
        effect = "has no jackknife error" if vcov == "jackknife" else "is absent from some draws"
        found.append(
            f"The coefficient of {listed(rare)} rests on very few {fit.sample.unit}s and {effect}."
        )
    return found


def notes_for(fit: Estimate) -> list[str]:
    found = _survey_notes(fit)
    found += [
        f"Instruments that add nothing to the others were left out: {listed(form.z.redundant)}."
        for form in fit.forms
        if form.z.redundant
    ]
    if outside := _outside_unit_interval(fit, 0):
        found.append(f"{listed(outside)} is outside [0, 1] and is used as it is.")
    if fit.model.method == "adjusted" and fit.rates.measures == 1:
        found += _one_measure_notes(fit)
    if fit.model.shares_effects(fit.sample):
        found.append("Group effects shared by both forms pull the peer effect toward zero.")
    return found


def _one_measure_notes(fit: Estimate) -> list[str]:
    found = []
    if fit.model.cap is not None:
        found.append(
            "Under a cap, the true network is taken to be undirected, and the rate of missed "
            "links includes the names that the cap cut off."
        )
    elif fit.rates.influence is not None:
        found.append(
            "Rates from one measure assume that the true network is undirected. If it is "
            "directed, one measure needs known rates."
        )
    differs = "peer term" if fit.model.cap is not None else "instruments"
    return [
        *found,
        f"The naive fit differs in its {differs} as well as its rates: it uses a node's own "
        "reports for both the peer term and the instruments.",
    ]


def _survey_notes(fit: Estimate) -> list[str]:
    sample, found = fit.sample, []
    if lone := lone_rows(fit.given, sample).sum():
        found.append(
            f"{lone:,} {'group has' if lone == 1 else 'groups have'} a single regression row, "
            "which the fixed effect absorbs. Each counts as neither a group nor a row."
        )
    if fit.model.uses_others_reports and sample.contextual is not None:
        found.append(
            "A cap leaves more bias with contextual effects than without, and the more so the "
            "more nodes are at the cap."
        )
    if sample.turned:
        numbers = " and ".join(str(t + 1) for t in sample.turned)
        found.append(
            f"Measure {numbers} was reported by the links' targets. It is read the other way "
            "round, as their reports of their own links, which assumes that links are mutual."
        )
    if sample.by_asked and fit.model.method == "adjusted" and fit.rates.influence is None:
        found.append(
            "A symmetrized pair has two reporters or one, so its rates differ. To give known "
            "rates for each kind of pair, make the `respondent` column `rates_by` too."
        )
    if sample.filled is not None and fit.model.method != "ols":
        given = ", given the covariates" if sample.predicted else ""
        found.append(f"Filling in outcomes assumes that they are missing at random{given}.")
    return found
