"""Group effects that two forms share, which serve to reproduce the paper's column (e)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.groups import Partition
from noisylinks.method.moments.cross_products import Strata, Summand, rate_slopes
from noisylinks.method.moments.form import Form
from noisylinks.method.moments.regressors import peer_blocks
from noisylinks.method.rates.closed_form import Rates
from noisylinks.method.surveys.arranged import Arranged


@dataclass(frozen=True, eq=False)
class Contrast:
    """What one set of group effects adds when each form has its own group dummies as instruments.

    The effects absorb the average of the two forms' group means of Wy. The difference d stays in
    the fit as d d' in R'Z (Z'Z)^-1 Z'R. It is pure noise, so it pulls the estimate toward zero.
    """

    summands: tuple[Summand, ...]  # by group, not by cluster: each group has its own d
    clusters: Partition  # of the groups

    @classmethod
    def of(cls, sample: Arranged, forms: Sequence[Form]) -> "Contrast":
        roots, summands = np.sqrt(sample.within.shares / 2)[:, None], []
        for sign, form in zip((1, -1), forms, strict=True):
            ((columns, block),) = peer_blocks(sample, form.peers, form.terms)
            strata = Strata(sample.row_groups, block.profiles)
            cross = strata.products(sign * roots, block.sums)
            summands.append(Summand(form.peers.rates, strata, cross, block.weights, columns))
        return cls(tuple(summands), sample.group_clusters)

    def at(self, rates: Array) -> Array:
        """d as [draw, group, variable], from rates [draw, measure, a, b, 2]."""
        parts = []
        for term in self.summands:
            weights = term.weights_at(rates)[:, term.strata.profile]
            by_stratum = np.einsum("dcm,cmv->cdv", weights, term.cross[:, :, 0])
            parts.append(term.strata.of_cluster.sum(by_stratum))
        return np.add(*parts).transpose(1, 0, 2)

    def first_step_shift(self, rates: Rates) -> Array | None:
        """How each cluster moves d' d through the rates in its second factor."""
        if rates.influence is None:
            return None
        point = rates.by_measure()
        slopes = self.at(point[None])[0].T @ rate_slopes(self.at, point)
        return np.tensordot(rates.tau.reshape(len(rates.tau), -1), slopes, 1)
