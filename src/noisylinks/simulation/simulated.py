"""A simulated sample, as arrays and as the tables that `fit` reads."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.sample import Columns, Sample
from noisylinks.simulation.design import Design
from noisylinks.simulation.effects import TREATED

if TYPE_CHECKING:
    import pandas as pd

COVARIATES = ("x1", "x2")
KINDS = ("a", "b")


@dataclass(frozen=True, eq=False)
class Simulated:
    """What `simulate` returns. `nodes` and `links` go to `fit`.

    Attributes:
        design: The `Design` that was drawn.
        network, reports, rates: The true links, the measures and their true rates, as arrays.
        sizes, cluster: Each group's size and cluster.
        y, whole_y, x, kind, asked, listed, treated, level, weight, trait: The nodes' values, as
            arrays by group and node. A group that is smaller than the largest ends in zeros.
    """

    design: Design
    y: Array  # NaN where the outcome is missing
    x: Array
    kind: Array
    network: Array  # the true links within groups
    reports: tuple[Array, ...]
    rates: Array  # the true ones at `design.size`, as [measure, kind of i, kind of j, (p0, p1)]
    sizes: Array
    cluster: Array  # of each group
    whole_y: Array  # the missing outcomes too
    asked: Array | None = None  # None: every node
    listed: Array | None = None  # the nodes of the node table; None: every node
    treated: Array | None = None
    level: Array | None = None
    weight: Array | None = None
    trait: Array | None = None  # x1, or NaN where it is unknown

    @cached_property
    def nodes(self) -> "pd.DataFrame":
        """A DataFrame of `id`, `group`, `y`, `x1`, `x2`, `kind`, and what the design adds."""
        import pandas as pd

        group = np.repeat(np.arange(len(self.sizes)), self.sizes)
        columns = {"id": np.arange(len(group)), "group": group, "y": self._by_node(self.y)}
        columns |= dict(zip(COVARIATES, self._by_node(self.x).T, strict=True))
        columns["kind"] = np.array(KINDS)[self._by_node(self.kind)]
        if self.treated is not None:
            columns[TREATED] = self._by_node(self.treated).astype(int)
        for name, values in {
            "level": self.level,
            "weight": self.weight,
            "trait": self.trait,
        }.items():
            if values is not None:
                columns[name] = self._by_node(values)
        if self.asked is not None and self.design.not_asked:
            columns["asked"] = self._by_node(self.asked).astype(int)
        if self.design.count_names:
            columns["names"] = self._by_node(self.reports[0].sum(axis=-1))
        if self.design.cluster_size > 1:
            columns["cluster"] = self.cluster[group]
        table = pd.DataFrame(columns)
        if self.listed is None:
            return table
        return table[self._by_node(self.listed)].reset_index(drop=True)

    @cached_property
    def links(self) -> "list[pd.DataFrame]":
        """For each measure, a DataFrame of `source` and `target`."""
        import pandas as pd

        pairs = (block_diagonal(report, self.sizes).nonzero() for report in self.reports)
        return [pd.DataFrame({"source": i, "target": j}, dtype="int64") for i, j in pairs]

    def without_errors(self) -> "Simulated":
        """Survey the same people perfectly.

        Returns:
            A `Simulated` with every outcome, and the true links as its one measure.
        """
        truth, rates = (self.network,), 0 * self.rates[:1]
        return replace(self, y=self.whole_y, reports=truth, rates=rates, asked=None, listed=None)

    def sample(self, oracle: bool = False) -> Sample:
        """Hand the arrays to the estimator, with no tables in between.

        Args:
            oracle: Take the true network as the one measure.

        Returns:
            A sample that declares who was asked and the clusters, and keeps nodes without an
            outcome as peers.
        """
        design, y, values = self.design, self._by_node(self.y), self._by_node(self.x)
        same, outside = values[:, 0].astype(int), None
        lagged = np.flatnonzero(design.contextual)
        contextual = Columns(values[:, lagged], tuple(COVARIATES[k] for k in lagged))
        if self.listed is not None:
            outside = ~self._by_node(self.listed)
            values, same = values * ~outside[:, None], np.where(outside, -1, same)
            contextual.values[outside] = np.nan
        x, known = Columns(values, COVARIATES), ~np.isnan(y)
        measures = [self.network] if oracle else self.reports
        return Sample(
            y=y,
            covariates=x,
            instruments=x,
            group_sizes=self.sizes,
            measures=tuple(block_diagonal(links, self.sizes) for links in measures),
            rows=None if known.all() else known,
            contextual=contextual if len(lagged) else None,
            same=same,
            category=self._by_node(self.kind) if design.rate_spread else None,
            category_names=KINDS if design.rate_spread else ("",),
            incomplete=outside,
            asked=None if oracle or self.asked is None else self._by_node(self.asked),
            cluster=self.cluster if design.cluster_size > 1 else None,
        )

    def _by_node(self, values: Array) -> Array:
        return values[np.arange(values.shape[1]) < self.sizes[:, None]]


def block_diagonal(blocks: Array, sizes: Array | None = None) -> sparse.csr_array:
    """One matrix of all nodes, from the first `sizes` rows and columns of each block."""
    groups, width, _ = blocks.shape
    starts = np.concatenate([[0], np.cumsum(np.full(groups, width) if sizes is None else sizes)])
    nodes = int(starts[-1])
    place, column = np.divmod(np.flatnonzero(blocks), width)
    group, row = np.divmod(place, width)
    start = starts[group]
    bounds = np.concatenate([[0], np.cumsum(np.bincount(start + row, minlength=nodes))])
    return sparse.csr_array((np.ones(len(row)), start + column, bounds), shape=(nodes, nodes))
