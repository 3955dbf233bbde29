"""What every kind of peer term knows: its regressor, its instrument and its words."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.groups import LazyRows
from noisylinks.method.peers.reports import PeerReports, Profiles
from noisylinks.method.peers.shuffle import Shuffle, sources

Weights = Callable[[Array], Array]  # the reports' rates [draw, a, b, 2] -> [draw, profile, slot]


@dataclass(frozen=True, eq=False)
class Block:
    """Regressors that share their weights: a row's value is the sum over slots of weight * sum."""

    sums: Array | LazyRows  # [row, slot, column]
    profiles: Profiles
    weights: Weights
    row_shares: Array | None = None  # [row, slot]: the same `weights` make of it the row weight s

    def at(self, rates: Array) -> Array:
        """[row, column], at the reports' rates [a, b, 2]."""
        weights = self.weights(rates[None])[0][self.profiles.of_row]
        return np.einsum("im,imv->iv", weights, self.sums[:])


class Kind(ABC):
    """How the peers' values become one number. `values` are [node, term] throughout."""

    name: str  # in stored results
    symbol: str  # in the names of instruments
    label: str  # of a row in a table, around the variable's
    meaning: str  # what a coefficient is the effect of
    model = ""  # what a regression on this kind of the peers' outcome is called
    averages = False  # over the peers, so that a false link dilutes the true ones
    weights_rows = False  # it needs the whole equation multiplied by a weight s that depends on p0
    yes_or_no = False  # it takes no other variable
    # The mean square of the product of 1 - W_ij, where the adjustment is one, at which the bias
    # reached a few percent in simulations; and what to say of a term beyond it.
    too_noisy, noise_advice = np.inf, ("", "")

    def __repr__(self) -> str:
        return self.name

    @property
    def as_reported(self) -> "Kind":
        """The kind that the naive fit uses in its place."""
        return self

    @abstractmethod
    def block(self, reports: PeerReports, values: Array, weighted: bool) -> Block:
        """The adjusted terms. If `weighted`, their mean is the true term times that of s."""

    def observed(self, reports: PeerReports, values: Array, rates: Array) -> Array:
        """The terms as [row, term] for fitted values, at the reports' rates [a, b, 2]."""
        return self.block(reports, values, weighted=False).at(rates)

    def factors(self, reports: PeerReports, values: Array) -> tuple[Profiles, float]:
        """The peers whose 1 - c W_ij the adjustment multiplies, and c."""
        return reports.by_counts, 1.0

    def divisor(self, names: Array) -> Array | float:
        return 1.0

    def aggregate(self, totals: Array, names: Array) -> Array:
        """The instrument, from the total of the values that a node names and their number."""
        return totals / self.divisor(names) if self.averages else totals

    def recentred(
        self, shuffle: Shuffle, links: sparse.csr_array, values: Array
    ) -> tuple[Array, Array]:
        """One variable's instrument less its expectation; and for each link, that without it."""
        source, names = sources(links), np.diff(links.indptr)
        each = shuffle.surprises(links, values)
        totals = np.bincount(source, each, len(names))
        without = self.aggregate(totals[source] - each, names[source] - 1)
        return self.aggregate(totals, names), without

    def without_one_link(self, totals: Array, names: Array) -> tuple[Array | None, Array | float]:
        """a and b such that dropping the link from i to j adds a_i + b_i * values_j to it."""
        after = 1 / self.divisor(names - 1)
        return totals * (after - 1 / self.divisor(names)) if self.averages else None, -after
