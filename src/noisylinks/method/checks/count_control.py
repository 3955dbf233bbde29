"""Whether the number of links has an effect of its own, in a model that sums the outcome.

Adding a constant to the outcome adds a multiple of that number to the model. So without it as a
regressor, the estimate depends on where the outcome's zero is.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from noisylinks.errors import NoisyLinksError
from noisylinks.method.estimator import Estimate
from noisylinks.method.terms import rests_on_zero


@dataclass(frozen=True)
class CountControl:
    """The first term and the count, in the same model with `peer_count()` added."""

    estimate: float
    std_error: float
    count_estimate: float
    count_std_error: float
    pvalue: float  # of the count


def count_control(fit: Estimate) -> CountControl | None:
    """None if the model needs no such control, or has no estimate with it."""
    count = len(terms := fit.model.terms(fit.sample))
    if not rests_on_zero(terms):
        return None
    try:
        refit = fit.with_count
        errors = refit.std_errors[[0, count]]
    except (NoisyLinksError, np.linalg.LinAlgError):
        return None
    if not (np.isfinite(errors) & (errors > 0)).all():
        return None
    first, of_count = refit.params[[0, count]]
    # Clustered errors are too small with few clusters, which the t distribution allows for.
    pvalue = 2 * special.stdtr(fit.sample.clusters - 1, -abs(of_count / errors[1]))
    return CountControl(*map(float, (first, errors[0], of_count, errors[1], pvalue)))
