"""Whether the instruments are strong enough, and few enough, for the estimate to be trusted."""

import numpy as np

from noisylinks.method.checks.diagnostics import first_stage_f
from noisylinks.method.estimator import Estimate
from noisylinks.method.moments.instruments import explained_share
from noisylinks.method.terms import of_outcome

WEAK_F = 10  # the rule of Staiger and Stock (1997)
_FEW_RETURNED = 0.4  # of the true links, as reported; the F falls with its square
_LITTLE_EXPLAINED = 0.1
_FEW_INSTRUMENTS = 8  # with the covariates
# In standard errors, the bias of 2SLS is at most about the root of L / F. Below this it is no risk.
_HARMLESS = 0.02
_BIASED = 0.5  # standard errors, at which a 95% interval covers in 92%
_FEWER = (
    "Each covariate is also an instrument. Write a category with many levels after a | in the "
    "formula, which makes it a fixed effect, and name a few strong variables as `instruments`."
)


def weakest_f(fit: Estimate) -> float:
    """NaN if that of some form cannot be computed, and none is known to be weak."""
    values = np.array([test.value for test in first_stage_f(fit)])
    return float(np.nanmin(values) if (values < WEAK_F).any() else values.min())


def weak_instruments(fit: Estimate) -> str:
    if not (weakest := weakest_f(fit)) < WEAK_F:
        return ""
    return (
        f"The instruments are weak (first-stage F of {weakest:.1f}).{_causes(fit)} Rely on the "
        "weak-instrument confidence set, not on the standard error."
    )


def _causes(fit: Estimate) -> str:
    said, recalled = "", 1 - fit.rates.by_measure()[..., 1].mean()
    if recalled < _FEW_RETURNED:
        said += f" A report has only {max(recalled, 0):.0%} of the true links, so two share few."
    explained = explained_share(fit.equations[0].z)
    if of_outcome(fit.model.terms(fit.sample)) and explained < _LITTLE_EXPLAINED:
        said += (
            f" The covariates explain only {explained:.1%} of the outcome, so those of the peers "
            "say little about theirs: add some that predict it."
        )
    return said


def unknown_strength(fit: Estimate) -> str:
    if fit.is_least_squares or not np.isnan(weakest_f(fit)):
        return ""
    reason = next(test.reason for test in first_stage_f(fit) if test.reason)
    remedy = _FEWER if _are_many(fit) else f"It takes more {fit.sample.unit}s."
    return (
        f"The instruments may be weak: their first-stage F cannot be computed ({reason}). {remedy}"
    )


def _are_many(fit: Estimate) -> bool:
    return len(fit.equations[0].z.names) >= _FEW_INSTRUMENTS


def many_instruments(fit: Estimate) -> str:
    """By the jackknife's estimate of the bias, which is run only where there may be one."""
    count = len(fit.equations[0].z.names)
    if fit.is_least_squares or not _are_many(fit) or count < _HARMLESS * weakest_f(fit):
        return ""
    shifts = fit.left_out.params[fit.sample.row_clusters.sizes > 0, 0] - fit.params[0]
    bias = (len(shifts) - 1) * shifts.mean()
    if not abs(bias) > _BIASED * fit.std_errors[0]:
        return ""
    return (
        f"With {count} instruments and controls, the estimate is biased: the jackknife puts the "
        f"bias at {bias:.2g}, or {abs(bias) / fit.std_errors[0]:.1f} standard errors. {_FEWER}"
    )
