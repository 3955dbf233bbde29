"""What a reader must be told about an estimate: warnings to heed, and notes on what was done."""

from collections.abc import Iterator

import numpy as np

from noisylinks.errors import listed
from noisylinks.method.checks.count_control import count_control
from noisylinks.method.checks.diagnostics import REJECTION_LEVEL, first_stage_f
from noisylinks.method.checks.noise import noisy_terms
from noisylinks.method.checks.remaining_bias import remaining_bias
from noisylinks.method.estimator import Estimate
from noisylinks.method.model import only_means
from noisylinks.method.rates.closed_form import WITHIN_NOISE, labelled, pairs_label
from noisylinks.method.terms import contextual_of, of_outcome

FEW_GROUPS = 20
WEAK_F = 10
# After a warning of these kinds, only the weak-instrument set says what the data show.
UNTRUSTED = ("weak_instruments", "noisy_adjustment")


def by_kind(fit: Estimate) -> dict[str, str]:
    """The warnings about an estimate, with those of one kind joined."""
    found: dict[str, list[str]] = {}
    for kind, text in _warnings(fit):
        found.setdefault(kind, []).append(text)
    return {kind: " ".join(texts) for kind, texts in found.items()}


def _warnings(fit: Estimate) -> Iterator[tuple[str, str]]:
    yield from (("rates", text) for text in _rate_warnings(fit))
    yield from (("resampling", text) for text in _resampling_warnings(fit))
    checks = {"few_groups": _few_groups}
    if fit.model.method != "ols":
        checks |= {
            "weak_instruments": _weak_instruments,
            "noisy_adjustment": _noisy_adjustment,
            "count": _count_matters,
            "approximate": remaining_bias,
        }
    yield from ((kind, text) for kind, check in checks.items() if (text := check(fit)))


def _few_groups(fit: Estimate) -> str:
    if fit.sample.clusters >= FEW_GROUPS:
        return ""
    advice = "" if fit.model.vcov == "jackknife" else " The jackknife's are the least affected."
    return (
        f"There are only {fit.sample.clusters} {fit.sample.unit}s, and clustered errors are too "
        f"small with so few.{advice}"
    )


def _weak_instruments(fit: Estimate) -> str:
    weakest = min((f.value for f in first_stage_f(fit) if not f.reason), default=np.inf)
    if weakest >= WEAK_F:
        return ""
    cause = ""
    if fit.model.method == "adjusted" and len(fit.sample.measures) == 1:
        cause = " With one measure, that is usual where few links are returned."
    return (
        f"The instruments are weak (first-stage F of {weakest:.1f}).{cause} Rely on the "
        "weak-instrument confidence set, not on the standard error."
    )


def _noisy_adjustment(fit: Estimate) -> str:
    if not (terms := noisy_terms(fit)):
        return ""
    what, remedy = (text.format(terms[0].name) for text in terms[0].kind.noise_advice)
    return (
        f"At these rates and group sizes the {what} is too noisy to trust: the estimate can be far "
        "off, or collapse to zero with a small standard error. Rely on the weak-instrument set. "
        f"{remedy}: that has no such trouble."
    )


def _count_matters(fit: Estimate) -> str:
    control = count_control(fit)
    if control is None or control.pvalue >= REJECTION_LEVEL:
        return ""
    how = "Add peer_count() to the formula"
    if not fit.sample.terms:
        how = "Write peer_sum() of the outcome and peer_count() in the formula"
    return (
        f"The number of links has an effect of its own, {control.count_estimate:.3g} "
        f"({control.count_std_error:.2g}), so the estimate depends on where the outcome's zero is. "
        f"With that number as a control, it is {control.estimate:.3g} ({control.std_error:.2g}). "
        f"{how}, unless a peer whose outcome is 0 can have no effect."
    )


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
        for form in fit.equations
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
    found, others = [], fit.model.uses_others_reports(fit.sample)
    if len(fit.forms) == 2:
        found.append(
            "Stacking both ends' forms assumes that true links are mutual, even for a mean."
        )
    elif only_means(fit.sample):
        if fit.rates.influence is not None:
            found.append(
                "A mean needs only p0, which comes out right if one-way links are like the mutual "
                "ones. The rate p1 also counts the true links that are not returned."
            )
    elif others:
        found.append(
            "Under a cap, the true network is taken to be undirected, and the rate of missed "
            "links includes the names that the cap cut off."
        )
    elif fit.rates.influence is not None:
        found.append(
            "Rates from one measure assume that the true network is undirected. If it is "
            "directed, one measure needs known rates."
        )
    if of_outcome(fit.model.terms(fit.sample)):
        differs = "peer term" if others else "instruments"
        found.append(
            f"The naive fit differs in its {differs} as well as its rates: it uses a node's own "
            "reports for both the peer term and the instruments."
        )
    return found


def _survey_notes(fit: Estimate) -> list[str]:
    sample, terms, found = fit.sample, fit.model.terms(fit.sample), []
    if (lone := sample.lone_rows) and sample.effects:
        found.append(
            f"Rows that a fixed effect absorbs, being alone with it, are peers only: {lone:,}."
        )
    elif lone:
        found.append(
            f"{lone:,} {'group has' if lone == 1 else 'groups have'} a single regression row, "
            "which the fixed effect absorbs. Each counts as neither a group nor a row."
        )
    if fit.within is not sample.within:
        found.append(
            "Several fixed effects lie within the groups. With one measure or a mean, a row is "
            "compared only with those that share them all, which costs some precision."
        )
    if fit.model.uses_others_reports(sample) and of_outcome(terms) and contextual_of(terms):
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
