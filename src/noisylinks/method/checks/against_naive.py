"""What the correction changes, and whether it is precise enough to say."""

from typing import Literal

from noisylinks.method.checks.restrictions import WaldTest, difference
from noisylinks.method.checks.strength import WEAK_F, weakest_f
from noisylinks.method.estimator import Estimate

Verdict = Literal["changes", "no_clear_difference", "imprecise"]
_LEVEL = 0.05
# The adjusted error over the naive one. With half of all links missed it is about this large.
_FAR_WIDER = 3.0


def against_naive(fit: Estimate) -> tuple[WaldTest, Verdict] | None:
    """None for a fit that is naive itself, or whose naive one has no estimate."""
    if fit.model.method != "adjusted" or fit.naive is None:
        return None
    test = difference(fit, fit.naive)
    if _imprecise(fit, _LEVEL):
        return test, "imprecise"
    return test, "changes" if test.pvalue < _LEVEL else "no_clear_difference"


def _imprecise(fit: Estimate, level: float) -> bool:
    """The interval holds both 0 and a naive estimate that is significant, or far more precise."""
    low, high = fit.conf_int()[0]
    if not low <= 0 <= high or (naive := fit.naive) is None or not low <= naive.params[0] <= high:
        return False
    return naive.pvalues[0] < level or fit.std_errors[0] > _FAR_WIDER * naive.std_errors[0]


def _could_stack(fit: Estimate) -> bool:
    """Two weak forms together are still weak, so stacking is no remedy there."""
    single = len(fit.forms) == len(fit.sample.measures) == 1
    return single and fit.model.cap is None and weakest_f(fit) >= WEAK_F


def imprecision(fit: Estimate) -> str:
    """At 1%, since a naive estimate of a true zero passes 5% too often for a warning."""
    if not _imprecise(fit, 0.01):
        return ""
    remedy = "Report both estimates, and draw no conclusion from the sign of the adjusted one."
    if fit.sample.randomized:
        remedy += " The effects by kind of tie need no correction, and may be sharper."
    elif _could_stack(fit):
        remedy += " If true links are mutual, form='both' narrows the interval."
    return (
        "The adjusted estimate's 95% interval holds both zero and the naive estimate, so it is too "
        f"imprecise to confirm or overturn that. {remedy}"
    )
