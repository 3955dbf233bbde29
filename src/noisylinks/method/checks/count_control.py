"""Whether the number of links has an effect of its own, in a model that sums the outcome.

Adding a constant to the outcome adds a multiple of that number to the model. So without it as a
regressor, the estimate depends on where the outcome's zero is.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from noisylinks.errors import NoisyLinksError
from noisylinks.method.checks.diagnostics import REJECTION_LEVEL
from noisylinks.method.checks.strength import WEAK_F, weakest_f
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


def count_matters(fit: Estimate) -> str:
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


def zero_is_untested(fit: Estimate) -> str:
    """The instruments may predict nothing of the peers' outcomes but their number."""
    if count_control(fit) is None or count_matters(fit) or not weakest_f(fit) >= WEAK_F:
        return ""
    if not (controlled := weakest_f(fit.with_count)) < WEAK_F:
        return ""
    return (
        "The estimate rests on where the outcome's zero is, and the data cannot test that: with "
        f"the number of links as a control, the first-stage F falls to {controlled:.1f}. Shifting "
        "or reversing the outcome's scale would change it, and maybe its sign. Unless a peer whose "
        "outcome is 0 can have no effect, write peer_sum() of the outcome and peer_count() in the "
        "formula, and add covariates that predict the outcome."
    )
