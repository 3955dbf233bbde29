"""An excluded instrument: a kind of peer term, unadjusted, from the other report."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.peers.kind import Kind
from noisylinks.method.sample import Sample


@dataclass(frozen=True, eq=False)
class Lag:
    """`kind` of `values` over the nodes that `links` names, plus `level`, all times `times`."""

    kind: Kind
    links: sparse.csr_array
    values: Array  # [node, instrument]
    names: tuple[str, ...] = ()
    level: Array | None = None
    times: Array | None = None  # [node, 1]

    def times_own(self, sample: Sample, multiplier: str | None) -> "Lag":
        if multiplier is None:
            return self
        names = tuple(f"{name} times {multiplier}" for name in self.names)
        return replace(self, names=names, times=sample.multiplier(multiplier)[:, None])

    def columns(self) -> Array:
        values = self.kind.aggregate(self._totals, self._names)
        if self.level is not None:
            values = values + self.level
        return values if self.times is None else values * self.times

    def pair_changes(self, compared: sparse.csr_array, s: Array) -> Array:
        """sum_k s_k (d_ik - d_ki), where leaving out the link from i to k adds d_ik to row i.

        `compared` holds the links that are left out, and `s` is [node, 1].
        """
        level, slope = self.kind.without_one_link(self._totals, self._names)
        times = 1.0 if self.times is None else self.times
        slope = slope * times
        change = slope * (compared @ (s * self.values)) - self.values * (compared.T @ (s * slope))
        if level is not None:
            change += level * times * (compared @ s) - compared.T @ (s * level * times)
        return change

    @property
    def _totals(self) -> Array:
        return self.links @ self.values

    @property
    def _names(self) -> Array:
        return np.diff(self.links.indptr)[:, None]
