"""Outcomes for the peers that have none."""

from dataclasses import replace

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.sample import Columns, Sample

_SELECTIVE = 3.0  # standard errors
_ROUNDING = 1e-12


def with_outcomes_filled(sample: Sample) -> Sample:
    """A peer without an outcome takes its group's mean, and so for a contextual variable.

    What that misses stays in the error, once for each such peer. So it must be zero on average:
    if those peers differ from the rest in their covariates, the difference is predicted too.
    """
    unknown = np.isnan(sample.y)
    if not unknown.any():
        return sample
    y = _or_group_mean(sample, sample.y[:, None])[:, 0]
    gaps = _predicted_gaps(sample, unknown)
    contextual = sample.contextual
    if contextual is not None:
        contextual = Columns(_or_group_mean(sample, contextual.values), contextual.names)
    return replace(
        sample, y=y + gaps, contextual=contextual, filled=unknown, predicted=bool(gaps.any())
    )


def _or_group_mean(sample: Sample, values: Array) -> Array:
    known = ~np.isnan(values)
    return np.where(known, values, sample.groups.spread_mean(values, known))


def _predicted_gaps(sample: Sample, unknown: Array) -> Array:
    """(x_i - group mean of x)'b at the unknown outcomes, with b from OLS within groups.

    All zero unless their mean is clearly not: the plain group mean is then as good, and
    resampling, which holds b fixed, is exact.
    """
    gaps, x = np.zeros(len(unknown)), sample.covariates.values
    complete = np.ones(len(x), bool) if sample.incomplete is None else ~sample.incomplete
    seen = complete & ~unknown
    wanted = complete & unknown & sample.groups.spread(sample.groups.sum(1.0 * seen) > 0)
    if not wanted.any() or not x.size:
        return gaps
    within = x - sample.groups.spread_mean(x, seen[:, None])
    norms = np.linalg.norm(within[seen], axis=0)
    within /= np.where(norms > _ROUNDING * np.linalg.norm(x[seen], axis=0), norms, np.inf)
    known = within[seen]
    index = within @ np.linalg.lstsq(known.T @ known, known.T @ sample.y[seen], rcond=1e-12)[0]
    error = index[seen].std() * np.sqrt(1 / wanted.sum() + 1 / seen.sum())
    if abs(index[wanted].mean()) > _SELECTIVE * error:
        gaps[wanted] = index[wanted]
    return gaps
