"""The instruments of a randomised variable, less their expectation over the assignments."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.moments.lags import Lag
from noisylinks.method.moments.sides import InstrumentReports
from noisylinks.method.peers.kind import Kind
from noisylinks.method.peers.shuffle import sources
from noisylinks.method.surveys.arranged import Arranged


@dataclass(frozen=True, eq=False, kw_only=True)
class RecentredLag(Lag):
    """One instrument, whose `values` are ready at each node."""

    changes: Array  # for each link, what leaving it out adds

    def columns(self) -> Array:
        return self.values if self.times is None else self.values * self.times

    def pair_changes(self, compared: sparse.csr_array, s: Array) -> Array:
        times = 1.0 if self.times is None else self.times
        parts = compared.data * self.changes, compared.indices, compared.indptr
        changes = sparse.csr_array(parts, compared.shape)
        return times * (changes @ s) - changes.T @ (s * times)


def recentred_lag(
    sample: Arranged, kind: Kind, other: InstrumentReports, variable: str, rates: Array | None
) -> RecentredLag:
    """`rates` [measure, a, b, 2] are given if they depend on the treatment.

    The report itself is then no longer unrelated to the assignment, but the adjusted report is on
    average. Only a sum is linear in it, so the adjusted sum instruments every kind of term.
    """
    links, values = other.links, sample.exogenous[variable]
    if rates is None:
        whole, without = kind.recentred(sample.shuffle, links, values)
        changes = without - whole[sources(links)]
    else:
        own = other.rates(rates)
        slope = 1 / (1 - own.sum(axis=-1))
        changes = -weighted_surprises(sample, links, slope, values)
        whole = over_all_pairs(sample, other.targets, -own[..., 0] * slope, values)
        whole -= np.bincount(sources(links), changes, len(values))
    name = f"{other.symbol}{kind.symbol} {variable}, recentred"
    return RecentredLag(kind, links, whole[:, None], (name,), changes=changes)


def weighted_surprises(
    sample: Arranged, links: sparse.csr_array, weights: Array, values: Array
) -> Array:
    """For each link, its surprise times the weight [a, b] of its two ends' categories."""
    of_link = weights[sample.categories[sources(links)], sample.categories[links.indices]]
    return of_link * sample.shuffle.surprises(links, values)


def over_all_pairs(sample: Arranged, targets: Array, weights: Array, values: Array) -> Array:
    """At each node, the sum of the same over all `targets` of its group, linked or not."""
    total = np.zeros(len(values))
    for b in np.flatnonzero(weights.any(axis=0)):
        among = targets & (sample.categories == b)
        total += weights[sample.categories, b] * sample.shuffle.total_surprise(among, values)
    return total
