"""The adjusted network W, never formed.

A node's peers fall into slots, by their category and by whether the measure links them. W is
constant within a slot, so (W v)_i is a weighted sum of v's slot sums. The sums do not depend on the
rates, and the weights depend on the node only through its profile.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.groups import Groups, combined


class Informants:
    """Whose links the reports hold. Here everyone's, so no peer has to stand for another."""

    def for_all_peers(self, values: Array) -> Array:
        """Values whose sum over a node's informants estimates that over all its peers."""
        return values

    def among(self, marked: Array) -> tuple[Array, float]:
        """A yes/no variable among the informants, and how many with a yes each one stands for."""
        return marked, 1.0

    def as_seen(self, values: Array) -> Array:
        """An instrument's variables."""
        return values


@dataclass(frozen=True, eq=False)
class Profiles:
    """The kinds of regression row that share their weights, sorted by category."""

    of_row: Array  # each row's profile
    category: Array  # each profile's
    counts: Array  # the peers that tell profiles apart, as [profile, slot]; for a sum, none


@dataclass(frozen=True, eq=False)
class PeerReports:
    """The H behind W, and which rates belong to each of its entries."""

    links: sparse.csr_array
    groups: Groups
    rows: Array | None
    categories: Array  # of the nodes: the rates of H[i, j] depend on those of i and j alone
    rate_index: Sequence[Array]  # (measure, a, b), each as [category of i, category of j]
    informants: Informants = Informants()

    @property
    def category_count(self) -> int:
        return len(self.rate_index[0])

    def rates(self, by_measure: Array) -> Array:
        """[..., category of i, category of j, (p0, p1)] from [..., measure, a, b, (p0, p1)]."""
        measure, a, b = self.rate_index
        return by_measure[..., measure, a, b, :]

    def regressed(self, values: Array) -> Array:
        return values if self.rows is None else values[self.rows]

    def slot_sums(self, values: Array, among: sparse.csr_array | None = None) -> Array:
        """Sums of `values` as [row, slot, variable]; the linked slots come first.

        Over all other members of the group, or over just those that `among` links to the node.
        """
        links, width = self.links, self.category_count
        nodes, variables = values.shape
        if width > 1:
            member = self.categories[:, None] == np.arange(width)
            values = (member[:, :, None] * values[:, None, :]).reshape(nodes, -1)
        if among is None:
            linked, every = links @ values, self.groups.spread(self.groups.sum(values)) - values
        else:
            linked, every = links.multiply(among) @ values, among @ values
        every -= linked
        return self.regressed(np.hstack([linked, every])).reshape(-1, 2 * width, variables)

    @cached_property
    def slot_counts(self) -> Array:
        """The number of nodes in each slot, as [row, slot]."""
        return self.slot_sums(np.ones((len(self.categories), 1)))[..., 0]

    @cached_property
    def by_category(self) -> Profiles:
        width = self.category_count
        return Profiles(self.regressed(self.categories), np.arange(width), np.empty((width, 0)))

    @cached_property
    def by_counts(self) -> Profiles:
        return self.profiles(self.slot_counts)

    def profiles(self, counts: Array) -> Profiles:
        """A profile for each category and each set of `counts` [row, slot] that occurs in it."""
        keys = np.column_stack([self.regressed(self.categories), counts]).astype(np.int64)
        codes = combined(keys.T)
        of_profile = np.zeros((codes.max() + 1, keys.shape[1]), np.int64)
        of_profile[codes] = keys
        return Profiles(codes, of_profile[:, 0], of_profile[:, 1:])


def slot_values(rates: Array) -> tuple[Array, Array]:
    """W and D = 1 - p0 - p1 as [..., own category, slot], from rates [..., a, b, (p0, p1)].

    W_ij = (H_ij - p0) / D: (1 - p0) / D in the linked slots, and -p0 / D in the others.
    """
    p0, scale = rates[..., 0], 1 - rates.sum(axis=-1)
    scales = np.concatenate([scale, scale], axis=-1)
    return np.concatenate([1 - p0, -p0], axis=-1) / scales, scales
