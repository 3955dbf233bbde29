"""Where the right options are given, and are known to leave a bias.

The thresholds and the sizes come from the validation study's designs and its sweep.
"""

import numpy as np

from noisylinks.method.checks.noise import noise
from noisylinks.method.estimator import Estimate
from noisylinks.method.peers.sums import SUM
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import contextual_of, of_outcome, weights_rows

_MATERIAL = 0.04  # of the effect
_MANY_FILLED = 0.2  # of the names
_SMALL_GROUP = 25
_HALF_CAPPED, _MOST_CAPPED = 0.4, 0.7
_CLUSTERED = 0.09
_PATHS = 20_000


def remaining_bias(fit: Estimate) -> str:
    causes = _of_filling, _of_cap, _of_mean_by_arm, _of_stacking
    return " ".join(filter(None, (each(fit) for each in causes)))


def _of_stacking(fit: Estimate) -> str:
    """2SLS gives more weight to the form whose peer term came out larger by chance."""
    marks = [term for term in fit.model.terms(fit.sample) if term.kind.yes_or_no]
    if len(fit.forms) < 2 or fit.model.form == "both" or not marks:
        return ""
    if noise(fit, marks[0]) < marks[0].kind.too_noisy / 2:
        return ""
    return (
        f"At these rates the adjustment of {marks[0].name} is noisy, and stacking two measures "
        "then pulls the estimate toward zero, in our simulations by 5% or more. Give form=1."
    )


def _of_mean_by_arm(fit: Estimate) -> str:
    if not (fit.sample.rates_follow_treatment and weights_rows(fit.model.terms(fit.sample))):
        return ""
    return (
        "Where the rates follow the treatment, so does the weight that peer_mean() gives each row, "
        "and recentring no longer protects it fully. In our simulations it was then off by about "
        "10% where the outcome depended on the number of links. peer_sum() has no such trouble."
    )


def _of_filling(fit: Estimate) -> str:
    sample, terms = fit.sample, fit.model.terms(fit.sample)
    if sample.no_outcome is None:
        return ""
    filled = sample.no_outcome
    if witnesses := fit.forms[0].witnesses:
        filled = filled & witnesses.unseen
    share = float(filled[sample.measures[0].indices].mean())
    said = f"{share:.0%} of the names are of peers whose outcome is filled in"
    # A filled peer responds to the known peers that it shares with the node, and they instrument.
    feedback = min(abs(_feedback(fit)), 0.8)
    if (size := share * clustering(fit) * feedback / (1 - feedback)) > _MATERIAL:
        return (
            f"{said}, and a node's peers are often linked to each other. Their outcomes then move "
            f"together, and in our simulations the estimate was too large by about "
            f"{5 * np.ceil(20 * size):.0f}%."
        )
    if share < _MANY_FILLED or np.median(sample.group_sizes) > _SMALL_GROUP:
        return ""
    if fit.model.peers != "sum" and fit.model.fixed_effects:
        return (
            f"{said}, in small groups. In our simulations, `peers` was then off by "
            "about 10%, or 25% with contextual effects. peer_mean() in the formula leaves less."
        )
    if contextual_of(terms) and of_outcome(terms)[0].kind.averages:
        return (
            f"{said}, in small groups. In our simulations a mean with contextual effects was then "
            "off by 10%."
        )
    return ""


def _feedback(fit: Estimate) -> float:
    """By how much a node's outcome rises if all its peers' rise by 1."""
    terms, links = fit.model.terms(fit.sample), fit.sample.measures[0]
    first = of_outcome(terms)[0]
    degree = links.nnz / fit.sample.respondents.sum() / _recall(fit)
    return float(fit.params[terms.index(first)] * (1 if first.kind.averages else degree))


def _of_cap(fit: Estimate) -> str:
    cap, terms = fit.model.cap, fit.model.terms(fit.sample)
    if cap is None or not fit.model.uses_others_reports(fit.sample):
        return ""
    share = _share_at_cap(fit.sample, cap)
    # One sum with fixed effects bears a cap best.
    sturdy = len(terms) == 1 and terms[0].kind is SUM and fit.model.fixed_effects
    if share < _HALF_CAPPED or (sturdy and share < _MOST_CAPPED and clustering(fit) < _CLUSTERED):
        return ""
    return (
        f"{share:.0%} of the respondents give as many names as the cap allows. Peers with many "
        "links are then still missed more often than others, and in our simulations the estimate "
        "was off by about 10% either way."
    )


def _share_at_cap(sample: Arranged, cap: int) -> float:
    own = sample.measures[sample.by_source]
    return float((np.diff(own.indptr)[sample.respondents] >= cap).mean())


def clustering(fit: Estimate) -> float:
    """How much more likely a peer's peer is to be a peer than any other member of the group.

    It is taken over a fixed random choice of the paths of two reported links.
    """
    sample, rng = fit.sample, np.random.default_rng(0)
    links = sample.measures[0]
    names = np.diff(links.indptr)
    picks = rng.integers(links.nnz, size=_PATHS)
    start, middle = np.searchsorted(links.indptr, picks, "right") - 1, links.indices[picks]
    start, middle = start[names[middle] > 0], middle[names[middle] > 0]
    end = links.indices[links.indptr[middle] + rng.integers(names[middle])]
    start, end = start[start != end], end[start != end]
    if not len(start):
        return 0.0
    # Given the first link, the start has one name and one node fewer to choose from.
    chance = (names[start] - 1) / (sample.group_sizes[sample.group[start]] - 2)
    return float(np.clip((links[start, end] - chance).mean() / _recall(fit), 0, 1))


def _recall(fit: Estimate) -> float:
    missed = fit.rates.values[..., 3]
    return float(np.clip(1 - np.nanmean(missed), 0.1, 1))
