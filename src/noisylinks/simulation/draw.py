"""The public simulator: one sample with a known peer effect."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse, special

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.simulation import links
from noisylinks.simulation.design import Design
from noisylinks.simulation.links import bernoulli_links as bernoulli_links
from noisylinks.simulation.outcome import clusters, outcome
from noisylinks.simulation.simulated import COVARIATES as COVARIATES
from noisylinks.simulation.simulated import KINDS
from noisylinks.simulation.simulated import Simulated as Simulated
from noisylinks.simulation.simulated import block_diagonal as block_diagonal

_BY_NODE = (
    "y",
    "x",
    "kind",
    "network",
    "whole_y",
    "asked",
    "listed",
    "treated",
    "level",
    "weight",
    "trait",
)


def simulate(
    design: Design | Mapping[str, Any] | None = None,
    *,
    seed: Any = 0,
    networks: Sequence[Any] | None = None,
    **changes: Any,
) -> Simulated:
    """Draw people, their true links, their outcomes and what a survey of them reports.

    Args:
        design: A `Design`, or its fields by name. By default it is the paper's.
        seed: Any seed of numpy's.
        networks: True networks to use in place of drawn ones: a symmetric 0/1 matrix for each
            group. They decide the number of groups and their sizes.
        changes: Fields of the design to change, as in groups=50. `Design` lists them.

    Returns:
        A `Simulated`.

    Example:
        >>> import noisylinks
        >>> noisylinks.simulate(groups=50, size=20, seed=1).nodes.shape
        (1000, 6)
    """
    if not isinstance(design, Design | Mapping | None):
        raise InputError(
            f"simulate takes a Design, or its fields by name as in groups=50, not {design!r}."
        )
    given = None if networks is None else [_checked_network(*each) for each in enumerate(networks)]
    if given is not None:
        changes |= {"groups": len(given), "sizes": [len(network) for network in given]}
    if not isinstance(design, Design) or changes:
        design = Design.checked(dict(design or {}) | changes, "The design")
    try:
        rng = np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed must be a whole number, zero or more, not {seed!r}.") from None
    if given is None:
        return _joined(design, [_of_one_size(rng, part, None) for part in design.by_size()])
    try:
        design.check_takes_given_links("`networks`")
    except ValueError as error:
        raise InputError(f"The design: {error}.") from None
    if design.cliques or design.cluster_size > 1:
        raise InputError("The design: `networks` go with neither `cliques` nor `cluster_size`.")
    pairs = zip(design.by_size(), given, strict=True)
    return _joined(design, [_of_one_size(rng, part, network[None]) for part, network in pairs])


def _checked_network(number: int, given: Any) -> Array:
    matrix = given.toarray() if sparse.issparse(given) else np.asarray(given)
    square = matrix.ndim == 2 and len(matrix) == matrix.shape[1] and matrix.dtype.kind in "biuf"
    if square:
        network = matrix == 1
        if (network == matrix).all() and (network == network.T).all() and not network.trace():
            return network
    raise InputError(f"networks[{number}] is no symmetric matrix of 0 and 1 with a zero diagonal.")


def _of_one_size(rng: np.random.Generator, design: Design, network: Array | None) -> Simulated:
    shape = (design.groups, design.size)
    x = np.stack([rng.random(shape) < 0.5, rng.standard_normal(shape)], axis=-1)
    kind = rng.integers(len(KINDS), size=shape)
    x[..., 1] += design.kind_shift * kind
    follows_x1 = network is None and not design.cliques
    if network is None:
        network = links.true_network(rng, design, x, kind)
    if not follows_x1:
        x[..., 0] = links.trait_that_follows(rng, network)
    strength = links.tie_strengths(rng, design, network)
    treated = _assignment(rng, design, kind) if design.treatment_comes_first else None
    asked, listed = links.respondents(rng, design, x, treated), None
    if design.unlisted:
        listed = rng.random(shape) >= design.unlisted
        asked = listed if asked is None else asked & listed
    measures = links.reports(rng, design, network, strength, (x[..., 0], kind), asked, treated)
    if design.targeted:
        treated = _lowest(-measures[0].sum(axis=1) + rng.random(shape), design.treated)
    elif design.treated and treated is None:
        treated = _assignment(rng, design, kind)
    ties = network if strength is None else network * (1 + design.strength_effect * strength)
    whole_y = outcome(rng, design, x, kind, treated, ties)
    y = whole_y.copy()
    if design.no_outcome:
        y[rng.random(shape) < design.no_outcome] = np.nan
    for present in (asked if design.absent else None, listed):
        if present is not None:
            y[~present] = np.nan
    return Simulated(
        design=design,
        y=y,
        x=x,
        kind=kind,
        network=network,
        reports=measures,
        rates=links.true_rates(design),
        sizes=np.full(design.groups, design.size),
        cluster=clusters(design),
        whole_y=whole_y,
        asked=asked,
        listed=listed,
        treated=treated,
        level=rng.integers(design.levels, size=shape) if design.levels else None,
        weight=_sampling_weights(rng, design, whole_y) if design.sampling else None,
        trait=_partly_known(rng, design, x[..., 0], network) if design.no_trait else None,
    )


def _assignment(rng: np.random.Generator, design: Design, kind: Array) -> Array:
    of_b = design.treated if design.treated_of_b is None else design.treated_of_b
    return rng.random(kind.shape) < np.where(kind, of_b, design.treated)


def _lowest(score: Array, share: float) -> Array:
    """That share of each group."""
    return score < np.quantile(score, share, axis=1, keepdims=True)


def _partly_known(rng: np.random.Generator, design: Design, trait: Array, network: Array) -> Array:
    """The odds that it is known are in proportion to 1 + the number of true links."""
    known = np.log1p(network.sum(axis=-1)) + rng.logistic(size=trait.shape)
    return np.where(_lowest(known, design.no_trait), np.nan, trait)


def _sampling_weights(rng: np.random.Generator, design: Design, y: Array) -> Array:
    """1 over the chance to be sampled, which follows the outcome and is at least 0.2; else 0."""
    within = y - y.mean(axis=1, keepdims=True)
    chance = 0.2 + 0.8 * special.expit(design.sampling * within / within.std())
    return (rng.random(y.shape) < chance) / chance


def _joined(design: Design, parts: list[Simulated]) -> Simulated:
    """The groups of each size, one size after another. No cluster has groups of two sizes."""
    if len(parts) == 1:
        return replace(parts[0], design=design, rates=links.true_rates(design))
    before = np.cumsum([0, *(part.cluster[-1] + 1 for part in parts[:-1])])
    arrays: dict[str, Any] = {
        name: _padded([getattr(part, name) for part in parts])
        for name in _BY_NODE
        if getattr(parts[0], name) is not None
    }
    return Simulated(
        design=design,
        reports=tuple(map(_padded, zip(*(part.reports for part in parts), strict=True))),
        rates=links.true_rates(design),
        sizes=np.concatenate([part.sizes for part in parts]),
        cluster=np.concatenate([part.cluster + n for part, n in zip(parts, before, strict=True)]),
        **arrays,
    )


def _padded(parts: Sequence[Array]) -> Array:
    widest = np.max([part.shape[1:] for part in parts], axis=0)
    joined, start = np.zeros((sum(map(len, parts)), *widest), parts[0].dtype), 0
    for part in parts:
        joined[(slice(start, start + len(part)), *map(slice, part.shape[1:]))] = part
        start += len(part)
    return joined
