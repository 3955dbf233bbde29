"""Whether the rates that a fit used can be believed."""

import numpy as np

from noisylinks.errors import IdentificationError, listed
from noisylinks.method.estimator import Estimate
from noisylinks.method.rates.closed_form import WITHIN_NOISE, estimate_rates, labelled, pairs_label
from noisylinks.method.rates.pairs import FIRST, PAIRS

_ABSURD = 0.2  # the distance from [0, 1] that no usable sample's noise reaches
_MATERIAL = 0.03  # of the reported links; a mean is off by about three times that share
_MANY_UNKNOWN = 0.2


def outside_unit_interval(fit: Estimate, margin: float) -> list[str]:
    """`margin` is in standard errors."""
    rates = fit.rates
    slack = margin * np.nan_to_num(rates.std_errors) + 1e-12
    outside = (rates.values < -slack) | (rates.values > 1 + slack)
    return [name for name, flag in labelled(fit.sample, rates, outside).items() if flag]


def poorly_determined(fit: Estimate) -> str:
    rates = fit.rates
    found: list[str] = []
    if rates.influence is None:
        return ""
    if not rates.one_sided:
        gap = np.abs(rates.values[..., 0] - rates.values[..., 1])
        error = np.linalg.norm(rates.influence[..., 0] - rates.influence[..., 1], axis=0)
        found += [
            f"The rates{pairs_label(fit.sample, a, b)} are weakly identified: pi1 - pi0 is "
            f"{gap[a, b] / error[a, b]:.1f} standard errors from zero. Choose as `same` a variable "
            "that predicts links more strongly."
            for a, b in np.argwhere(gap < WITHIN_NOISE * error)
        ]
    if outside := outside_unit_interval(fit, WITHIN_NOISE):
        found.append(
            f"{listed(outside)} lies outside [0, 1] by more than noise, so the model of the "
            "errors does not fit these measures. Check how the estimate moves with the rates."
        )
    return " ".join(found)


def absurd_rates(fit: Estimate) -> str:
    """A p0 below minus the density doubles every node's links, however small it looks."""
    rates = fit.rates
    if rates.moments is None:
        return ""
    totals = rates.moments.sum(axis=(0, 3))
    absurd = (rates.values < -_ABSURD) | (rates.values > 1 + _ABSURD)
    absurd[..., 2::2] |= rates.values[..., 2::2] * totals[..., PAIRS:] < -totals[..., :2]
    values = labelled(fit.sample, rates, rates.values)
    flagged = [name for name, flag in labelled(fit.sample, rates, absurd).items() if flag]
    if not flagged:
        return ""
    worst = next((name for name in flagged if name.startswith(("p0", "p1"))), flagged[0])
    return (
        f"The estimate rests on a rate that no survey can have: {worst} is {values[worst]:.3g}. "
        "Choose as `same` a variable that predicts links more strongly, or give `one_sided` or "
        "known `rates`."
    )


def assumed_p0(fit: Estimate) -> str:
    """A sum bears a wrong p0 well, but a false link weighs fully in a mean or in "any"."""
    sample, model = fit.sample, fit.model
    delicate = any(term.kind.averages or term.kind.yes_or_no for term in model.terms(sample))
    if not delicate or sample.same is None or not (model.one_sided or model.rates is not None):
        return ""
    try:
        free = estimate_rates(sample, model.unknown, False, model.rate_weights)
    except IdentificationError:
        return ""
    assert free.moments is not None
    assert free.influence is not None
    totals = free.moments.sum(axis=(0, 3))
    shares = totals[..., PAIRS] / totals[..., PAIRS].sum()
    found, used, influence = (
        (free.by_measure(each)[..., 0] * shares).sum(axis=(-1, -2)).mean(axis=-1)
        for each in (free.values, fit.rates.values, free.influence)
    )
    error, density = np.linalg.norm(influence), totals[..., FIRST].sum() / totals[..., PAIRS].sum()
    gap = found - used if model.one_sided else abs(found - used)
    if gap <= max(WITHIN_NOISE * error, _MATERIAL * density):
        return ""
    return (
        f"The fit takes the rate of false links, p0, to be {used:.2g}, but `same` puts it at "
        f"{found:.2g} ({error:.2g}). That is {found / density:.0%} of all names, and a wrong p0 "
        f"biases a mean or peer_any. Leave out `{'one_sided' if model.one_sided else 'rates'}`."
    )


def unknown_under_cap(fit: Estimate) -> str:
    """Those whose `same` is unknown often have other degrees, and so lose other shares to a cap."""
    sample, model = fit.sample, fit.model
    estimated = fit.rates.moments is not None and not model.one_sided
    if model.cap is None or not estimated or model.unknown == "drop" or sample.same is None:
        return ""
    if (share := np.mean(sample.same[sample.respondents] < 0)) < _MANY_UNKNOWN:
        return ""
    return (
        f"`same` is unknown for {share:.0%} of the respondents. If they have more or fewer links "
        "than the others, the cap cuts off another share of their names, which biases the rates "
        "and the estimate: give unknown='drop'."
    )
