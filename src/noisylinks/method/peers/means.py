"""The mean over peers, from a multiple of the whole equation. It is not in the paper.

With d_i names in i's report, t_ij = (H_ij - p0) / (d_i - H_ij + 1) has the mean 0 for a stranger,
and one and the same mean for each true peer, since its denominator does not involve H_ij. So with
s_i = sum_j t_ij and c_i = E(s_i), sum_j t_ij v_j has the mean c_i times the peers' mean of v. The
outcome and the covariates are multiplied by s_i, and the equation holds on average.
"""

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.peers.kind import Block, Kind
from noisylinks.method.peers.paper_means import PAPER_MEAN
from noisylinks.method.peers.reports import PeerReports
from noisylinks.method.peers.sums import slot_numerators

# An instrument's mean is pulled toward the group's, as if there were this many more names. Any
# number is valid, and only precision is at stake. Two is what a typical survey leaves unseen: a
# third of six links.
UNSEEN_PEERS = 2.0


class Mean(Kind):
    name, symbol, model = "mean", PAPER_MEAN.symbol, PAPER_MEAN.model
    label, meaning = PAPER_MEAN.label, PAPER_MEAN.meaning
    averages = weights_rows = True

    @property
    def as_reported(self) -> Kind:
        """With no errors the paper's mean is the reported one, and 0 if nobody is named."""
        return PAPER_MEAN

    def block(self, reports: PeerReports, values: Array, weighted: bool) -> Block:
        names = reports.regressed(np.diff(reports.links.indptr))
        shares = 1 / np.column_stack([np.maximum(names, 1), names + 1])  # 1 / (d_i - H_ij + 1)
        shares = shares.repeat(reports.category_count, axis=1)
        sums = reports.slot_sums(values)
        sums *= shares[..., None]
        return Block(sums, reports.by_category, slot_numerators, shares * reports.slot_counts)

    def observed(self, reports: PeerReports, values: Array, rates: Array) -> Array:
        """s may be near 0, so this is the reported mean, or the group's if nobody is named."""
        names, groups = np.diff(reports.links.indptr)[:, None], reports.groups
        reported = reports.links @ values / np.maximum(names, 1)
        return reports.regressed(np.where(names > 0, reported, groups.spread(groups.mean(values))))

    def divisor(self, names: Array) -> Array:
        return np.maximum(names + UNSEEN_PEERS, 1)


MEAN = Mean()
