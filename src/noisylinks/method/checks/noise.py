"""Whether an adjustment that multiplies the factors 1 - W_ij is too noisy to trust."""

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.estimator import Estimate
from noisylinks.method.moments.regressors import peer_values
from noisylinks.method.peers.reports import PeerReports, slot_values
from noisylinks.method.sample import Sample
from noisylinks.method.terms import PeerTerm


def noisy_terms(fit: Estimate) -> list[PeerTerm]:
    if fit.model.method != "adjusted":
        return []
    return [
        term
        for term in fit.model.terms(fit.sample)
        if term.kind.too_noisy < np.inf and noise(fit, term) > term.kind.too_noisy
    ]


def noise(fit: Estimate, term: PeerTerm) -> float:
    """In the noisiest form."""
    return max(
        _mean_square(fit.sample, form.peers, term, fit.rates.by_measure()) for form in fit.forms
    )


def _mean_square(sample: Sample, reports: PeerReports, term: PeerTerm, rates: Array) -> float:
    """Of the product, which estimates whether a node has no peer, or none with a yes: 1 or 0.

    The rows that carry most of the variance are rare, and a sample may hold none of them, so this
    is the larger of the realised value and the one that the rates and the density predict.
    """
    kinds, scale = term.kind.factors(reports, peer_values(sample, [term]))
    values = scale * slot_values(reports.rates(rates))[0][kinds.category]
    factors = np.maximum((1 - values) ** 2, 1e-300)[kinds.of_row]
    counts, groups = kinds.counts[kinds.of_row], sample.row_groups
    length = groups.mean(counts.sum(axis=1))
    per_factor = groups.mean((counts * factors).sum(axis=1))[length > 0] / length[length > 0]
    with np.errstate(over="ignore"):
        realised = np.exp((counts * np.log(factors)).sum(axis=1)).mean()
        predicted = np.exp(length[length > 0] @ np.log(per_factor) / sample.fitted_groups)
    return float(max(realised, predicted))
