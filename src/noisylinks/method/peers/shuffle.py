"""An experiment's assignment: treatments shuffled within cells of nodes.

Each expectation is over those shuffles, given the own treatment of the node that names the peers.
It therefore has nothing to do with the network, true or reported (Borusyak and Hull, 2023).
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse, special

from noisylinks.arrays import Array
from noisylinks.method.groups import Groups, Partition


def sources(links: sparse.csr_array) -> Array:
    """The node that names, for each link."""
    return np.repeat(np.arange(links.shape[0]), np.diff(links.indptr))


@dataclass(frozen=True, eq=False)
class Shuffle:
    cells: Partition  # of the nodes; none spans two groups
    groups: Groups

    def varies(self, values: Array) -> bool:
        return bool(np.abs(self._centred(values)[0]).max() > 1e-10 * np.abs(values).max())

    def _centred(self, values: Array) -> tuple[Array, Array]:
        """Each value less its cell's mean, and by how much leaving it out lowers that mean."""
        centred = values - self.cells.spread(self.cells.mean(values))
        return centred, centred / np.maximum(self.cells.spread(self.cells.sizes) - 1, 1)

    def surprises(self, links: sparse.csr_array, values: Array) -> Array:
        """t_j - pi_ij for each link, where pi_ij is the mean over j's cell without i."""
        (centred, own), source, cell = self._centred(values), sources(links), self.cells.codes
        return centred[links.indices] + own[source] * (cell[source] == cell[links.indices])

    def total_surprise(self, among: Array, values: Array) -> Array:
        """At each node, the sum of `surprises` over all others of its group in `among`."""
        (centred, own), groups = self._centred(values), self.groups
        alike = self.cells.spread(self.cells.sum(1.0 * among)) - among
        return groups.spread(groups.sum(among * centred)) - among * centred + own * alike

    def chance_of_none(self, links: sparse.csr_array, marked: Array) -> tuple[Array, Array]:
        """That none of a node's names is marked, and for each link the same without that name.

        It is a product of hypergeometric chances, one for each cell that the node names.
        """
        source, cell, count = sources(links), self.cells.codes, self.cells.count
        pairs, of_link, names = np.unique(
            source * count + cell[links.indices], return_inverse=True, return_counts=True
        )
        node, named_cell = np.divmod(pairs, count)
        inside = cell[node] == named_cell
        size = self.cells.sizes[named_cell] - inside
        unmarked = self.cells.sum(1 - marked)[named_cell] - inside * (1 - marked[node])
        logs, impossible = _log_chance(size, unmarked, names)
        fewer_logs, fewer_impossible = _log_chance(size, unmarked, names - 1)
        log, zeros = (np.bincount(node, each, len(cell)) for each in (logs, impossible))
        log_without = log[source] + (fewer_logs - logs)[of_link]
        zeros_without = zeros[source] + (fewer_impossible - impossible)[of_link]
        return np.exp(log) * (zeros == 0), np.exp(log_without) * (zeros_without == 0)


def _log_chance(size: Array, unmarked: Array, drawn: Array) -> tuple[Array, Array]:
    """Of drawing only unmarked nodes; and 1 where that is impossible, whose log is given as 0."""
    impossible = drawn > unmarked
    drawn = np.where(impossible, 0, drawn)

    def log_ways(count: Array) -> Array:
        return special.gammaln(count + 1) - special.gammaln(count - drawn + 1)

    return log_ways(unmarked) - log_ways(size), 1.0 * impossible
