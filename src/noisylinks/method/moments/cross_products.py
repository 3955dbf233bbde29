"""Z'R(p) kept by cluster and profile, so that any rates and any resample need no further pass."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.groups import Groups, LazyRows, Partition
from noisylinks.method.peers.kind import Weights
from noisylinks.method.peers.reports import Profiles

_STEP = 1e-6  # near the cube root of the machine's precision, where a central difference is best


class Strata:
    """The regression rows, split by cluster and, within each, by profile."""

    def __init__(self, clusters: Partition, kinds: Profiles) -> None:
        self.profile_count = len(kinds.category)
        self._rows, keys = clusters, np.arange(clusters.count)
        if self.profile_count > 1:
            of_row = clusters.codes * self.profile_count + kinds.of_row
            keys, sizes = np.unique(of_row, return_counts=True)
            self._rows = Partition(sizes, np.argsort(of_row, kind="stable"))
        self.cluster, self.profile = np.divmod(keys, self.profile_count)
        self.of_cluster = Groups(np.bincount(self.cluster, minlength=clusters.count))

    def products(self, left: Array | LazyRows, sums: Array | LazyRows) -> Array:
        """`cross` of a summand, from `left` [row, instrument] and `sums` [row, slot, variable]."""
        _, slots, variables = sums.shape
        flat = self._rows.products(sums, left)
        return np.ascontiguousarray(flat.reshape(len(flat), slots, variables, -1).swapaxes(2, 3))


@dataclass(frozen=True, eq=False)
class Summand:
    """One additive part of Z'R(p): the sum over strata and slots of weight(p) times `cross`."""

    rates_of: Callable[[Array], Array]  # picks those of its weights from [..., measure, a, b, 2]
    strata: Strata
    cross: Array  # [stratum, slot, instrument, variable]
    weights: Weights
    columns: list[int]  # the variables' places in R

    @cached_property
    def _by_profile(self) -> Array:
        return Partition.of(self.strata.profile, self.strata.profile_count).sum(self.cross)

    def weights_at(self, by_measure: Array) -> Array:
        """[draw, profile, slot] from rates [draw, measure, a, b, (p0, p1)]."""
        return self.weights(self.rates_of(by_measure))

    def total(self, weights: Array) -> Array:
        """The sum over all clusters, as [draw, instrument, variable]."""
        return np.tensordot(weights, self._by_profile, 2)

    def by_cluster(self, weights: Array) -> Array:
        """[cluster, instrument, variable], for one draw's weights [profile, slot]."""
        by_stratum = np.einsum("cm,cmlv->clv", weights[self.strata.profile], self.cross)
        return self.strata.of_cluster.sum(by_stratum)


def rate_slopes(function: Callable[[Array], Array], rates: Array) -> Array:
    """The derivative in each rate, by central differences, of a function of a batch of rates."""
    steps = _STEP * np.eye(rates.size).reshape(-1, *rates.shape)
    return (function(rates + steps) - function(rates - steps)) / (2 * _STEP)
