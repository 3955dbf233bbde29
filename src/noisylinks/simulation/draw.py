"""The public simulator: one sample with a known peer effect."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.method.sample import Columns, Sample
from noisylinks.simulation.design import Design
from noisylinks.simulation.links import bernoulli_links as bernoulli_links
from noisylinks.simulation.links import reports, respondents, true_network, true_rates
from noisylinks.simulation.outcome import clusters, outcome

if TYPE_CHECKING:
    import pandas as pd

COVARIATES = ("x1", "x2")
KINDS = ("a", "b")


@dataclass(frozen=True, eq=False)
class Simulated:
    """`nodes` and `links` go to `noisylinks.fit`. The arrays are indexed by group first."""

    design: Design
    y: Array  # NaN where the outcome is missing
    x: Array
    kind: Array
    network: Array  # the true links within groups
    reports: tuple[Array, ...]
    rates: Array  # the true ones, as [measure, kind of i, kind of j, (p0, p1)]
    asked: Array | None = None  # None: every node

    @cached_property
    def nodes(self) -> "pd.DataFrame":
        import pandas as pd

        ids = np.arange(self.y.size)
        columns = {"id": ids, "group": ids // self.design.size, "y": self.y.ravel()}
        columns |= dict(zip(COVARIATES, self.x.reshape(-1, 2).T, strict=True))
        columns["kind"] = np.array(KINDS)[self.kind.ravel()]
        if self.asked is not None:
            columns["asked"] = self.asked.ravel().astype(int)
        if self.design.cluster_size > 1:
            columns["cluster"] = clusters(self.design)[columns["group"]]
        return pd.DataFrame(columns)

    @cached_property
    def links(self) -> "list[pd.DataFrame]":
        import pandas as pd

        pairs = (block_diagonal(report).nonzero() for report in self.reports)
        return [pd.DataFrame({"source": i, "target": j}, dtype="int64") for i, j in pairs]

    def sample(self, oracle: bool = False) -> Sample:
        """What the estimator takes; for the oracle, with the true network as the one measure.

        It declares who was asked and the clusters, and keeps nodes without an outcome as peers.
        """
        design, x = self.design, Columns(self.x.reshape(-1, 2), COVARIATES)
        lagged = np.flatnonzero(design.contextual)
        contextual = Columns(x.values[:, lagged], tuple(COVARIATES[k] for k in lagged))
        known = ~np.isnan(self.y.ravel())
        return Sample(
            y=self.y.ravel(),
            covariates=x,
            instruments=x,
            group_sizes=np.full(design.groups, design.size),
            measures=tuple(map(block_diagonal, [self.network] if oracle else self.reports)),
            rows=None if known.all() else known,
            contextual=contextual if len(lagged) else None,
            same=x.values[:, 0].astype(int),
            category=self.kind.ravel() if design.rate_spread else None,
            category_names=KINDS if design.rate_spread else ("",),
            asked=None if oracle or self.asked is None else self.asked.ravel(),
            cluster=clusters(design) if design.cluster_size > 1 else None,
        )


def block_diagonal(blocks: Array) -> sparse.csr_array:
    groups, size, _ = blocks.shape
    nodes = groups * size
    flat = np.flatnonzero(blocks)
    bounds = np.searchsorted(flat, np.arange(nodes + 1) * size)
    rows = np.arange(nodes)
    columns = flat - np.repeat((rows - rows // size) * size, np.diff(bounds))
    return sparse.csr_array((np.ones(len(flat)), columns, bounds), shape=(nodes, nodes))


def simulate(
    design: Design | Mapping[str, Any] | None = None, *, seed: Any = 0, **changes: Any
) -> Simulated:
    """Draw from `design`, or from the paper's with `changes`. `seed` is any seed of numpy's."""
    if not isinstance(design, Design | Mapping | None):
        raise InputError(
            f"simulate takes a Design, or its fields by name as in groups=50, not {design!r}."
        )
    if not isinstance(design, Design) or changes:
        design = Design.checked(dict(design or {}) | changes, "The design")
    try:
        rng = np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed must be a whole number, zero or more, not {seed!r}.") from None
    shape = (design.groups, design.size)
    x = np.stack([rng.random(shape) < 0.5, rng.standard_normal(shape)], axis=-1)
    kind = rng.integers(len(KINDS), size=shape)
    network = true_network(rng, design, x)
    asked = respondents(rng, design, x)
    measures = reports(rng, design, network, kind, asked)
    y = outcome(rng, design, x, network)
    if design.no_outcome:
        y[rng.random(shape) < design.no_outcome] = np.nan
    if design.absent and asked is not None:
        y[~asked] = np.nan
    return Simulated(design, y, x, kind, network, measures, true_rates(design), asked)
