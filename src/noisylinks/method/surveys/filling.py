"""Outcomes, and other values, for the peers that have none.

What a filled value misses stays in the error, once for each such peer. So it must be zero on
average, and unrelated to the covariates of the known peers, which are the instruments. The group's
plain mean fails the second test, since it holds those peers' outcomes. The part of it that their
covariates explain is therefore replaced by the part that the filled peer's own would.
"""

from dataclasses import replace

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError
from noisylinks.method.groups import Groups
from noisylinks.method.sample import Columns
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import of_outcome

# In standard errors. Gaps at random pass it once in 400 samples, so they keep the plain mean.
_SELECTIVE = 3.0
_ROUNDING = 1e-12


def with_gaps_filled(sample: Arranged, plain: bool) -> Arranged:
    """`plain` keeps the group's mean unless the gaps are selective. In the paper's model, fixed
    effects remove nearly all that it has in common with the instruments."""
    filled = np.zeros(len(sample.y), bool)
    if (no_outcome := np.isnan(sample.y)).any() and (not sample.terms or of_outcome(sample.terms)):
        shifts = _predicted_gaps(sample, no_outcome, plain)
        y = np.where(no_outcome, sample.groups.spread_mean(sample.y, ~no_outcome), sample.y)
        sample = replace(sample, y=y + shifts, no_outcome=no_outcome, predicted=bool(shifts.any()))
        filled |= no_outcome
    if sample.contextual and (unknown := np.isnan(sample.contextual.values)).any():
        _refuse_unknown_marks(sample)
        values, gaps = sample.contextual.values, unknown.any(axis=1)
        expected = Groups.spread_mean if plain else _expected
        values = np.where(unknown, expected(sample.groups, values, ~unknown), values)
        incomplete = gaps if sample.incomplete is None else gaps | sample.incomplete
        contextual = Columns(values, sample.contextual.names)
        sample = replace(sample, contextual=contextual, incomplete=np.asarray(incomplete))
        filled |= gaps
    return replace(sample, filled=filled) if filled.any() else sample


def _refuse_unknown_marks(sample: Arranged) -> None:
    for term in sample.terms:
        if term.kind.yes_or_no and (count := np.isnan(sample.variable(term.variable)).sum()):
            raise IdentificationError(
                f"{term.name} needs a yes or a no for every peer, and a group's mean is neither. "
                f"It is unknown for {count:,} of them, counting names outside the node table. Give "
                "them rows with that value, or leave out missing_outcome='fill' to drop them."
            )


def _expected(groups: Groups, values: Array, known: Array) -> Array:
    """At each node, the best linear prediction of `values` for one more member of its group.

    That is the group's mean, pulled to the overall one as far as groups differ only by chance.
    """
    known = np.broadcast_to(known, values.shape)
    counts = groups.sum(1.0 * known)
    total, present = counts.sum(axis=0), np.count_nonzero(counts, axis=0)
    overall = np.where(known, values, 0).sum(axis=0) / total
    centred = np.where(known, values - overall, 0)
    means = groups.sum(centred) / np.maximum(counts, 1)
    between = (counts * means**2).sum(axis=0)
    within = np.maximum((centred**2).sum(axis=0) - between, 0) / np.maximum(total - present, 1)
    spare = np.maximum(total - (counts**2).sum(axis=0) / total, 1)
    signal = counts * np.maximum(between - (present - 1) * within, 0) / spare
    return overall + groups.spread(means * signal / np.where(signal > 0, signal + within, 1))


def _predicted_gaps(sample: Arranged, unknown: Array, plain: bool) -> Array:
    """(x_i - group mean of x)'b at the unknown outcomes, with b from OLS within groups.

    Unknown covariates are expected ones. With `plain` they leave no gap, and there is none at all
    unless the mean gap is clearly not zero.
    """
    gaps, groups, x = np.zeros(len(unknown)), sample.groups, sample.covariates.values
    complete = np.ones(len(x), bool) if sample.incomplete is None else ~sample.incomplete
    seen = complete & ~unknown
    wanted = unknown & groups.spread(groups.sum(1.0 * seen) > 0)
    if plain:
        wanted &= complete
    if not wanted.any() or not x.size:
        return gaps
    if not plain and not complete.all():
        x = np.where(complete[:, None], x, _expected(groups, x, complete[:, None]))
    within = x - groups.spread_mean(x, seen[:, None])
    norms = np.linalg.norm(within[seen], axis=0)
    within /= np.where(norms > _ROUNDING * np.linalg.norm(x[seen], axis=0), norms, np.inf)
    known = within[seen]
    index = within @ np.linalg.lstsq(known.T @ known, known.T @ sample.y[seen], rcond=1e-12)[0]
    error = index[seen].std() * np.sqrt(1 / wanted.sum() + 1 / seen.sum())
    if not plain or abs(index[wanted].mean()) > _SELECTIVE * error:
        gaps[wanted] = index[wanted]
    return gaps
