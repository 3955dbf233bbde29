"""Whether any peer has a yes: 1 - prod_j (1 - W_ij) over those with one. It is not in the paper."""

from functools import partial

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.peers.kind import Block, Kind
from noisylinks.method.peers.reports import PeerReports, Profiles, slot_values
from noisylinks.method.peers.shuffle import Shuffle, sources


class AnyPeer(Kind):
    """The terms of one block are all of one variable."""

    name, symbol, yes_or_no = "any", " any", True
    label, meaning = "Any peer: {}", "having any peer for whom {} is true"
    too_noisy = 5.0
    noise_advice = "adjustment of {}", "Use peer_sum() or peer_mean() in its place"

    def factors(self, reports: PeerReports, values: Array) -> tuple[Profiles, float]:
        marked, scale = reports.informants.among(values[:, 0])
        return reports.profiles(reports.slot_sums(marked[:, None])[..., 0]), scale

    def block(self, reports: PeerReports, values: Array, weighted: bool) -> Block:
        profiles, scale = self.factors(reports, values)
        ones = np.ones((len(profiles.of_row), 1, values.shape[1]))
        return Block(ones, profiles, partial(_weights, profiles, scale))

    def aggregate(self, totals: Array, names: Array) -> Array:
        return 1.0 * (totals > 0)

    def recentred(
        self, shuffle: Shuffle, links: sparse.csr_array, values: Array
    ) -> tuple[Array, Array]:
        totals, (chance, without) = links @ values, shuffle.chance_of_none(links, values)
        return chance - (totals == 0), without - (totals[sources(links)] == values[links.indices])

    def without_one_link(self, totals: Array, names: Array) -> tuple[None, Array]:
        return None, -1.0 * (totals == 1)


def _weights(profiles: Profiles, scale: float, rates: Array) -> Array:
    factors = 1 - scale * slot_values(rates)[0][:, profiles.category]
    with np.errstate(over="ignore", invalid="ignore"):
        return 1 - (factors**profiles.counts).prod(axis=-1, keepdims=True)


ANY = AnyPeer()
