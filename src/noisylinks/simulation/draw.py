"""The public simulator: one sample with a known peer effect."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from noisylinks.errors import InputError
from noisylinks.method.groups import Array
from noisylinks.method.sample import Columns, Sample
from noisylinks.simulation.design import Design

if TYPE_CHECKING:
    import pandas as pd

COVARIATES = ("x1", "x2")
KINDS = ("a", "b")


@dataclass(frozen=True, eq=False)
class Simulated:
    """`nodes` and `links` go to `noisylinks.fit`. The arrays are indexed by group first."""

    design: Design
    y: Array
    x: Array
    kind: Array
    network: Array  # the true links within groups
    reports: tuple[Array, ...]
    rates: Array  # the true ones, as [measure, kind of i, kind of j, (p0, p1)]

    @cached_property
    def nodes(self) -> "pd.DataFrame":
        import pandas as pd

        ids = np.arange(self.y.size)
        columns = {"id": ids, "group": ids // self.design.size, "y": self.y.ravel()}
        columns |= dict(zip(COVARIATES, self.x.reshape(-1, 2).T, strict=True))
        return pd.DataFrame(columns | {"kind": np.array(KINDS)[self.kind.ravel()]})

    @cached_property
    def links(self) -> "list[pd.DataFrame]":
        import pandas as pd

        pairs = (block_diagonal(report).nonzero() for report in self.reports)
        return [pd.DataFrame({"source": i, "target": j}, dtype="int64") for i, j in pairs]

    def sample(self, oracle: bool = False) -> Sample:
        """What the estimator takes; for the oracle, with the true network as the one measure."""
        design, x = self.design, Columns(self.x.reshape(-1, 2), COVARIATES)
        lagged = np.flatnonzero(design.contextual)
        contextual = Columns(x.values[:, lagged], tuple(COVARIATES[k] for k in lagged))
        return Sample(
            y=self.y.ravel(),
            covariates=x,
            instruments=x,
            group_sizes=np.full(design.groups, design.size),
            measures=tuple(map(block_diagonal, [self.network] if oracle else self.reports)),
            contextual=contextual if len(lagged) else None,
            same=x.values[:, 0].astype(int),
            category=self.kind.ravel() if design.rate_spread else None,
            category_names=KINDS if design.rate_spread else ("",),
        )


def block_diagonal(blocks: Array) -> sparse.csr_array:
    groups, size, _ = blocks.shape
    nodes = groups * size
    flat = np.flatnonzero(blocks)
    bounds = np.searchsorted(flat, np.arange(nodes + 1) * size)
    rows = np.arange(nodes)
    columns = flat - np.repeat((rows - rows // size) * size, np.diff(bounds))
    return sparse.csr_array((np.ones(len(flat)), columns, bounds), shape=(nodes, nodes))


def bernoulli_links(rng: np.random.Generator, chance: Array, symmetric: bool) -> Array:
    """Independent links between different nodes, drawn once per pair if `symmetric`."""
    drawn = rng.random(chance.shape, dtype=np.float32) < chance
    size = chance.shape[-1]
    if not symmetric:
        return drawn & ~np.eye(size, dtype=bool)
    drawn &= np.tri(size, k=-1, dtype=bool)
    return drawn | drawn.swapaxes(-1, -2)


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
    alike = x[:, :, None, 0] == x[:, None, :, 0]
    chance = np.float32(design.pi0) + alike * np.float32(design.pi1 - design.pi0)
    network = bernoulli_links(rng, chance, design.network == "undirected")
    rates = _true_rates(design)
    reports = []
    for by_kind in rates.astype(np.float32):
        pairs = by_kind[kind[:, :, None], kind[:, None, :]] if design.rate_spread else by_kind[0, 0]
        p0, p1 = pairs[..., 0], pairs[..., 1]
        reports.append(bernoulli_links(rng, p0 + network * (1 - p0 - p1), design.symmetrized))
    return Simulated(
        design, _outcome(rng, design, x, network), x, kind, network, (*reports,), rates
    )


def _true_rates(design: Design) -> Array:
    """With a spread, errors are rarer between two nodes of kind a and commoner between two of b."""
    rates = np.array(design.rates) * [design.false_links, 1]
    factors = 1 + design.rate_spread * np.array([[-1, 0], [0, 1]])
    return rates[:, None, None, :] * (factors if design.rate_spread else np.ones((1, 1)))[..., None]


def _outcome(rng: np.random.Generator, design: Design, x: Array, network: Array) -> Array:
    weights = network.astype(float)
    if design.peers == "mean_filled":
        weights += ~network.any(axis=-1, keepdims=True) & ~np.eye(design.size, dtype=bool)
    if design.peers != "sum":
        weights /= np.maximum(weights.sum(axis=-1, keepdims=True), 1)
    own = x @ np.array(design.beta)
    effects = 5 * own.mean(axis=1) - 1.5 + rng.standard_normal(design.groups)
    shocks = (own + effects[:, None] + rng.standard_normal(own.shape))[..., None]
    if any(design.contextual):
        shocks += weights @ (x @ np.array(design.contextual))[..., None]
    weights *= -design.peer
    weights += np.eye(design.size)
    if not design.cross_links:
        return np.linalg.solve(weights, shocks)[..., 0]
    return _with_cross_links(rng, design, np.linalg.inv(weights), shocks)


def _with_cross_links(
    rng: np.random.Generator, design: Design, inverse: Array, shocks: Array
) -> Array:
    """The outcome on one network, whose cross_links * size * S^0.4 links between blocks no measure
    records. The paper needs their number to grow more slowly than the root of S."""
    nodes = shocks.size
    count = round(design.cross_links * design.size * design.groups**0.4)
    source = rng.integers(nodes, size=count)
    past_own_block = (source // design.size + 1) * design.size
    target = (past_own_block + rng.integers(nodes - design.size, size=count)) % nodes
    between = sparse.csr_array((np.ones(count), (source, target)), shape=(nodes, nodes)) > 0
    if design.network == "undirected":
        between = between + between.T
    y = inverse @ shocks
    for _ in range(500):
        previous, y = y, inverse @ (shocks + design.peer * (between @ y.ravel()).reshape(y.shape))
        if np.abs(y - previous).max() <= 1e-13 * np.abs(y).max():
            return y[..., 0]
    raise InputError("The design has no stable outcome. Lower `peer` or `cross_links`.")
