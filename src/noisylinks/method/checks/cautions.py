"""The warnings about an estimate. Each is a function of the fit, which returns its text or none."""

from collections.abc import Callable

import numpy as np

from noisylinks.errors import listed
from noisylinks.method.checks import count_control, link_controls, rate_checks, strength
from noisylinks.method.checks.against_naive import imprecision
from noisylinks.method.checks.noise import noisy_terms
from noisylinks.method.checks.remaining_bias import remaining_bias
from noisylinks.method.estimator import Estimate

FEW_GROUPS = 20
_UNEQUAL = 5  # the largest group over the smallest
# After a warning of these kinds, the estimate is no finding.
UNTRUSTED = ("absurd_rates", "weak_instruments", "noisy_adjustment")


def by_kind(fit: Estimate) -> dict[str, str]:
    checks: dict[str, Callable[[Estimate], str]] = {
        "rates": rate_checks.poorly_determined,
        "absurd_rates": rate_checks.absurd_rates,
        "resampling": _resampling,
        "few_groups": _few_groups,
    }
    if fit.model.method != "ols":
        checks |= {
            "weak_instruments": strength.weak_instruments,
            "unknown_strength": strength.unknown_strength,
            "many_instruments": strength.many_instruments,
            "count": count_control.count_matters,
            "outcome_zero": count_control.zero_is_untested,
        }
    if fit.model.method == "adjusted":
        checks |= {
            "noisy_adjustment": _noisy_adjustment,
            "approximate": remaining_bias,
            "assumed_p0": rate_checks.assumed_p0,
            "unknown_under_cap": rate_checks.unknown_under_cap,
            "any_rests_on_links": link_controls.any_rests_on_links,
            "names_as_covariate": link_controls.names_as_covariate,
            "names_as_weights": link_controls.names_as_weights,
            "imprecise": imprecision,
        }
    return {kind: text for kind, check in checks.items() if (text := check(fit))}


def _few_groups(fit: Estimate) -> str:
    if fit.sample.clusters >= FEW_GROUPS:
        return ""
    advice = "" if fit.model.vcov == "jackknife" else " The jackknife's are the least affected."
    return (
        f"There are only {fit.sample.clusters} {fit.sample.unit}s, and clustered errors are too "
        f"small with so few.{advice}"
    )


def _noisy_adjustment(fit: Estimate) -> str:
    if not (terms := noisy_terms(fit)):
        return ""
    sizes, split = fit.sample.group_sizes, ""
    if (
        sizes.max() > _UNEQUAL * sizes.min()
        and fit.rates.moments is not None
        and not fit.model.rates_by_size
    ):
        split = " Or try `rates_by_size`: one rate for groups so unequal may be the cause."
    what, remedy = (text.format(terms[0].name) for text in terms[0].kind.noise_advice)
    return (
        f"At these rates and group sizes the {what} is too noisy to trust: the estimate can be far "
        "off, or collapse to zero with a small standard error. Rely on the weak-instrument set. "
        f"{remedy}: that has no such trouble.{split}"
    )


def lost_draws(fit: Estimate) -> list[str]:
    lost = np.isnan(fit.bootstrapped.params[:, 0]).sum() if fit.model.vcov == "bootstrap" else 0
    return [f"{lost} of {fit.model.draws} bootstrap draws have no estimate."] if lost else []


def _resampling(fit: Estimate) -> str:
    vcov = fit.model.vcov
    if vcov not in ("jackknife", "bootstrap"):
        return ""
    lost = np.isnan((fit.left_out if vcov == "jackknife" else fit.bootstrapped).params).sum(axis=0)
    found = lost_draws(fit)
    if rare := [name for name, count in zip(fit.names, lost, strict=True) if count > lost[0]]:
        effect = "has no jackknife error" if vcov == "jackknife" else "is absent from some draws"
        found.append(
            f"The coefficient of {listed(rare)} rests on very few {fit.sample.unit}s and {effect}."
        )
    return " ".join(found)
