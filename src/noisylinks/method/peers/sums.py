"""The sum over peers, W v: the paper's equation (6)."""

from functools import partial

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.peers.kind import Block, Kind
from noisylinks.method.peers.reports import PeerReports, Profiles, slot_values


class PaperKind(Kind):
    """One adjusted network times any variable, for which the paper's instruments are valid."""

    def profiles(self, reports: PeerReports) -> Profiles:
        return reports.by_category

    def weights(self, profiles: Profiles, rates: Array) -> Array:
        """W as [draw, profile, slot], from rates [draw, a, b, (p0, p1)]."""
        return slot_values(rates)[0][:, profiles.category]

    def block(self, reports: PeerReports, values: Array, weighted: bool) -> Block:
        sums, profiles = reports.informants.for_all_peers(values), self.profiles(reports)
        return Block(reports.slot_sums(sums), profiles, partial(self.weights, profiles))

    def covariance_weights(self, profiles: Profiles, rates: Array) -> Array:
        """With `covariance_sums`, an unbiased estimate of sum_j a_j Cov(H_ij, (W v)_i | G)."""
        plain, scale = (each[:, profiles.category] for each in slot_values(rates))
        return scale * (plain - 1) * plain

    def covariance_sums(
        self, reports: PeerReports, a: Array, values: Array, among: sparse.csr_array | None
    ) -> Array:
        return reports.slot_sums(a[:, None] * values, among)


class Sum(PaperKind):
    name, symbol, model = "sum", "", "linear-in-sums"
    label, meaning = "Peers' sum of {}", "the sum of the peers' {}"

    def block(self, reports: PeerReports, values: Array, weighted: bool) -> Block:
        plain = super().block(reports, values, weighted)
        if not weighted:
            return plain
        return Block(plain.sums, reports.by_counts, partial(_beside_a_mean, reports.by_counts))


def slot_numerators(rates: Array) -> Array:
    """H_ij - p0 as [draw, own category, slot], from rates [draw, a, b, (p0, p1)].

    Where the rates vary, peers who are named less often than those of one's own category count
    for more. Otherwise p1 plays no part.
    """
    values, scales = slot_values(rates)
    return values * np.diagonal(scales, axis1=-2, axis2=-1)[..., None]


def _beside_a_mean(profiles: Profiles, rates: Array) -> Array:
    """Weights [draw, profile, slot] whose mean is c_i G_ij, in the terms of `means`.

    c_i is the true degree times the mean of t_ij, so the weight is t_ij for j itself plus, for each
    other k, W_ik times what t_ij would be on average if k were a true peer.
    """
    slots = profiles.counts.shape[1]
    linked = np.arange(slots) < slots // 2
    without_j = (profiles.counts @ linked)[:, None] - linked
    without_both = np.maximum(without_j[:, :, None] - linked, 0)
    others = np.maximum(profiles.counts[:, None, :] - np.eye(slots), 0)  # [profile, j's slot, k's]
    plain = slot_values(rates)[0][:, profiles.category]
    missed = np.tile(rates[..., 1], 2)[:, profiles.category]
    through_others = np.einsum("pjk,dpk->dpj", others / (without_both + 1), plain * missed)
    through_others += np.einsum("pjk,dpk->dpj", others / (without_both + 2), plain * (1 - missed))
    itself = 1 / (np.maximum(without_j, 0) + 1)
    return slot_numerators(rates)[:, profiles.category] * (itself + through_others)


SUM = Sum()
