"""Whether the number of links has an effect of its own, in a model that sums the outcome.

Adding a constant to the outcome adds a multiple of that number to the model. So without it as a
regressor, the estimate depends on where the outcome's zero is.
"""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
from scipy import special

from noisylinks.errors import NoisyLinksError
from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.terms import COUNT, Kind, Of


@dataclass(frozen=True)
class CountControl:
    """The first term and the count, in the same model with `peer_count()` added."""

    estimate: float
    std_error: float
    count_estimate: float
    count_std_error: float
    pvalue: float  # of the count


# Only the figures are kept, since the second fit takes as much memory as the first.
_FOUND: WeakKeyDictionary[Estimate, CountControl | None] = WeakKeyDictionary()


def count_control(fit: Estimate) -> CountControl | None:
    """None if the model needs no such control, or has no estimate with it."""
    if fit not in _FOUND:
        _FOUND[fit] = _with_count(fit)
    return _FOUND[fit]


def _with_count(fit: Estimate) -> CountControl | None:
    terms = fit.model.terms(fit.sample)
    sums = [term for term in terms if term.kind is Kind.SUM]
    counted = {term.times for term in sums if term.variable is Of.LINKS}
    if None in counted or not any(term.variable is Of.OUTCOME for term in sums):
        return None
    try:
        sample = replace(fit.sample, terms=(*terms, COUNT), arranged=True)
        refit = estimate(sample, fit.model, fit.rates)
        errors = refit.std_errors[[0, len(terms)]]
    except NoisyLinksError:
        return None
    if not (np.isfinite(errors) & (errors > 0)).all():
        return None
    first, count = refit.params[[0, len(terms)]]
    # Clustered errors are too small with few clusters, which the t distribution allows for.
    pvalue = 2 * special.stdtr(sample.clusters - 1, -abs(count / errors[1]))
    return CountControl(*map(float, (first, errors[0], count, errors[1], pvalue)))
