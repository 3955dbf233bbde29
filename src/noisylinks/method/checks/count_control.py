"""Whether the number of links has an effect of its own, in a model that sums the outcome.

Adding a constant to the outcome adds a multiple of that number to the model. So without it as a
regressor, the estimate depends on where the outcome's zero is.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from noisylinks.errors import NoisyLinksError
from noisylinks.method.estimator import Estimate, estimate, first_step
from noisylinks.method.model import Model
from noisylinks.method.refusals import check_model
from noisylinks.method.sample import Sample, per_sample
from noisylinks.method.surveys.arrangement import as_fitted
from noisylinks.method.terms import COUNT, Of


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
    return control_for(fit.given, fit.model)


@per_sample
def control_for(given: Sample, model: Model) -> CountControl | None:
    """Only the figures are kept, since this fit takes as much memory as the main one."""
    terms = model.terms(given)
    counted = any(term.variable is Of.LINKS and term.times is None for term in terms)
    if counted or not any(term.sums_outcome for term in terms):
        return None
    try:
        check_model(as_fitted(given, model), model)
        sample = replace(as_fitted(given, model), terms=(*terms, COUNT))
        refit = estimate(sample, model, first_step(given, model))
        errors = refit.std_errors[[0, len(terms)]]
    except (NoisyLinksError, np.linalg.LinAlgError):
        return None
    if not (np.isfinite(errors) & (errors > 0)).all():
        return None
    first, count = refit.params[[0, len(terms)]]
    # Clustered errors are too small with few clusters, which the t distribution allows for.
    pvalue = 2 * special.stdtr(sample.clusters - 1, -abs(count / errors[1]))
    return CountControl(*map(float, (first, errors[0], count, errors[1], pvalue)))
