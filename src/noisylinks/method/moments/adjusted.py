"""The adjusted network W, never formed.

A node's peers fall into slots, by their category and by whether the measure links them. W is
constant within a slot, so (W v)_i is a weighted sum of v's slot sums. The sums do not depend on the
rates, and the weights depend on the node only through its profile.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.moments.forms import PeerReports
from noisylinks.method.moments.mean_integrals import integrals
from noisylinks.method.sample import Sample, per_sample
from noisylinks.method.terms import Kind


def slot_sums(
    sample: Sample, reports: PeerReports, values: Array, among: sparse.csr_array | None = None
) -> Array:
    """Sums of `values` as [node, slot, variable]; the linked slots come first.

    Over all other members of the group, or over just those that `among` links to the node.
    """
    links, width = reports.links, reports.category_count
    nodes, variables = values.shape
    if width > 1:
        member = reports.categories[:, None] == np.arange(width)
        values = (member[:, :, None] * values[:, None, :]).reshape(nodes, -1)
    if among is None:
        linked, every = links @ values, sample.groups.spread(sample.groups.sum(values)) - values
    else:
        linked, every = links.multiply(among) @ values, among @ values
    return np.hstack([linked, every - linked]).reshape(nodes, 2 * width, variables)


@per_sample
def slot_counts(sample: Sample, reports: PeerReports) -> Array:
    """The number of nodes in each slot, as [row, slot]."""
    return sample.regressed(slot_sums(sample, reports, np.ones((len(sample.y), 1))))[..., 0]


def slot_values(rates: Array) -> tuple[Array, Array]:
    """W and D = 1 - p0 - p1 as [..., own category, slot], from rates [..., a, b, (p0, p1)].

    W_ij = (H_ij - p0) / D: (1 - p0) / D in the linked slots, and -p0 / D in the others.
    """
    p0, scale = rates[..., 0], 1 - rates.sum(axis=-1)
    scales = np.concatenate([scale, scale], axis=-1)
    return np.concatenate([1 - p0, -p0], axis=-1) / scales, scales


@dataclass(frozen=True, eq=False)
class Profiles:
    """The kinds of regression row that share their weights."""

    of_row: Array  # each row's profile
    category: Array  # each profile's
    counts: Array | None  # peers as [profile, slot]; None for linear-in-sums, which needs none
    filled: bool = False  # a node with no true link has its whole group as peers

    def weights(self, rates: Array) -> Array:
        """W as [draw, profile, slot], from rates [draw, a, b, (p0, p1)].

        For linear-in-means it is W_ij times the integral over u of prod_{k != i, j} (1 - u W_ik).
        """
        weights, fill = self._weights_and_fill(slot_values(rates)[0])
        return weights + fill

    def covariance_weights(self, rates: Array) -> Array:
        """Unbiased estimates of Cov(H_ij, W_il | G), by the slots of j and l.

        First for l = j. For linear-in-means, where one report moves the whole row, then for each
        pair of slots with l != j.
        """
        values, scales = slot_values(rates)
        plain, scale = values[:, self.category], scales[:, self.category]
        weights, fill = self._weights_and_fill(values)
        excess, through_fill = scale * (plain - 1), scale * plain * fill
        own = excess * weights + through_fill
        if self.counts is None:
            return own
        other = -(excess * plain)[..., None] * plain[..., None, :] * self._integrals(values, 2)
        other += through_fill[..., None]
        return np.concatenate([own, other.reshape(*own.shape[:2], -1)], axis=-1)

    def _weights_and_fill(self, values: Array) -> tuple[Array, Array | float]:
        weights = values[:, self.category]
        if self.counts is None:
            return weights, 0
        weights = weights * self._integrals(values, 1)
        if not self.filled:
            return weights, 0
        # What a row's sum lacks of 1 is an unbiased estimate of its having no true link.
        unlinked = 1 - (weights * self.counts).sum(axis=-1)
        return weights, (unlinked / self.counts.sum(axis=-1))[..., None]

    def _integrals(self, values: Array, left_out: int) -> Array:
        assert self.counts is not None
        # Profiles are sorted by category.
        parts = [
            integrals(values[:, a], self.counts[self.category == a], left_out)
            for a in np.unique(self.category)
        ]
        return np.concatenate(parts, axis=1)


@per_sample
def profiles(sample: Sample, reports: PeerReports, kind: Kind) -> Profiles:
    if kind in (Kind.PAPER_MEAN, Kind.FILLED_MEAN):
        kinds = profiles_of_counts(sample, reports, slot_counts(sample, reports))
        return replace(kinds, filled=kind is Kind.FILLED_MEAN)
    return Profiles(sample.regressed(reports.categories), np.arange(reports.category_count), None)


def profiles_of_counts(sample: Sample, reports: PeerReports, counts: Array) -> Profiles:
    """A profile for each category and each set of `counts` [row, slot] that occurs in it."""
    keys = np.column_stack([sample.regressed(reports.categories), counts]).astype(np.int64)
    code = keys[:, 0]
    for column in keys.T[1:]:
        _, first, code = np.unique(
            code * (column.max() + 1) + column, return_index=True, return_inverse=True
        )
    return Profiles(code, keys[first, 0], keys[first, 1:])
