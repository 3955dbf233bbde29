"""The outcome that a design's model gives on a network."""

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.simulation.design import Design
from noisylinks.simulation.effects import OUTCOME, TREATED, Effect


def outcome(
    rng: np.random.Generator,
    design: Design,
    x: Array,
    kind: Array,
    treated: Array | None,
    ties: Array,
) -> Array:
    """`ties` is the true network, with a weight for each link if some matter more."""
    weights = _weights(design, ties, averaged=design.peers != "sum")
    own = x @ np.array(design.beta)
    effects = 5 * own.mean(axis=1) - 1.5 + rng.standard_normal(design.groups)
    if not design.group_effects:
        effects = np.ones(design.groups)
    shocks = (own + effects[:, None] + rng.standard_normal(own.shape))[..., None]
    if any(design.contextual):
        shocks += weights @ (x @ np.array(design.contextual))[..., None]
    if design.cluster_shock:
        # A shock to the level would vanish in the group effects, so it is to a contextual effect.
        shared = design.cluster_shock * rng.standard_normal(design.groups)
        shocks += shared[clusters(design), None, None] * (weights @ x[..., 1:])
    if design.cell_effects:
        of_cell = design.cell_effects * rng.standard_normal((design.groups, 2))
        shocks += np.take_along_axis(of_cell, kind, axis=1)[..., None]
    if design.concave:
        shocks += design.concave * np.log1p(ties.sum(axis=-1, keepdims=True))
    weights *= -design.peer
    variables = {"x1": x[..., :1], "x2": x[..., 1:], "": np.ones_like(shocks)}
    variables["kind"] = 1.0 * kind[..., None]
    if treated is not None:
        variables[TREATED] = 1.0 * treated[..., None]
    for name, coefficient in design.effects.items():
        effect = Effect.named(name)
        scale = coefficient * variables[effect.own]
        if effect.variable == OUTCOME:
            weights -= scale * _weights(design, ties, averaged=effect.function == "mean")
        else:
            shocks += scale * _peer_term(design, effect.function, ties, variables[effect.variable])
    if not weights.any():
        return shocks[..., 0]
    weights += np.eye(design.size)
    try:
        if not design.cross_links:
            return np.linalg.solve(weights, shocks)[..., 0]
        return _with_cross_links(rng, design, np.linalg.inv(weights), shocks)
    except np.linalg.LinAlgError:
        raise InputError("The design's model has no solution. Lower `peer`.") from None


def _weights(design: Design, ties: Array, averaged: bool) -> Array:
    weights = ties.astype(float)
    if not averaged:
        return weights
    if design.peers == "mean_filled":
        weights += ~ties.any(axis=-1, keepdims=True) & ~np.eye(design.size, dtype=bool)
    totals = weights.sum(axis=-1, keepdims=True)
    weights /= np.where(totals > 0, totals, 1)
    return weights


def _peer_term(design: Design, function: str, ties: Array, values: Array) -> Array:
    if not function:
        return values
    term = _weights(design, ties, averaged=function == "mean") @ values
    if function == "sum" and design.diminishing and np.isin(values, (0, 1)).all():
        return (1 - (1 - design.diminishing) ** term) / design.diminishing
    return term > 0 if function == "any" else term


def clusters(design: Design) -> Array:
    return np.arange(design.groups) // design.cluster_size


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
