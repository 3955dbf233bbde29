"""True links and reports of them, as [group, i, j].

A feature that a design leaves out draws no random number, so it does not change a seed's sample.
"""

import numpy as np
from scipy import special

from noisylinks.arrays import Array
from noisylinks.simulation.design import Design


def bernoulli_links(rng: np.random.Generator, chance: Array, symmetric: bool) -> Array:
    """Independent links between different nodes, drawn once per pair if `symmetric`."""
    drawn = rng.random(chance.shape, dtype=np.float32) < chance
    size = chance.shape[-1]
    if not symmetric:
        return drawn & ~np.eye(size, dtype=bool)
    drawn &= np.tri(size, k=-1, dtype=bool)
    return drawn | drawn.swapaxes(-1, -2)


def _shared(trait: Array) -> Array:
    return trait[:, :, None] == trait[:, None, :]


def true_network(rng: np.random.Generator, design: Design, x: Array, kind: Array) -> Array:
    if design.cliques:
        circle = rng.integers(max(round(design.size / design.cliques), 1), size=kind.shape)
        return _shared(circle) & ~np.eye(design.size, dtype=bool)
    chance = np.float32(design.pi0) + _shared(x[..., 0]) * np.float32(design.pi1 - design.pi0)
    if design.kind_homophily != 1:
        chance[_shared(kind)] *= design.kind_homophily
    if spread := design.degree_spread:
        sociability = rng.lognormal(-(spread**2) / 2, spread, x.shape[:2]).astype(np.float32)
        chance *= sociability[:, :, None] * sociability[:, None, :]
    if design.mutual is None:
        return bernoulli_links(rng, chance, design.network == "undirected")
    mutual: float | Array = design.mutual
    if design.mutual_across is not None:
        mutual = np.where(_shared(x[..., 0]), design.mutual, design.mutual_across)
    # Link more pairs, then cut one direction of some, so that each link keeps its chance.
    linked = bernoulli_links(rng, chance * (2 - mutual), symmetric=True)
    lot = rng.random(chance.shape, dtype=np.float32)
    lot = np.where(np.tri(design.size, dtype=bool), lot, 1 - lot.swapaxes(1, 2))
    return linked & (lot < 1 / (2 - mutual))


def trait_that_follows(rng: np.random.Generator, network: Array) -> Array:
    """A fair coin on which linked nodes tend to agree, for links that no trait has made."""
    own = rng.standard_normal((*network.shape[:2], 1), dtype=np.float32)
    degrees = np.maximum(network.sum(axis=-1, keepdims=True), 1)
    return (own + (network @ own) / (2 * np.sqrt(degrees)) > 0)[..., 0]


def tie_strengths(rng: np.random.Generator, design: Design, network: Array) -> Array | None:
    """Uniform from -1 to 1, and the same in both directions; None if nothing depends on them."""
    if not (design.strength_effect or design.strength_recall or design.cap_keeps == "strongest"):
        return None
    drawn = np.triu(2 * rng.random(network.shape, dtype=np.float32) - 1, 1)
    return drawn + drawn.swapaxes(1, 2)


def true_rates(design: Design) -> Array:
    """With a spread, errors are rarer between two nodes of kind a and commoner between two of b."""
    rates = np.array(design.rates) * [design.false_links, 1]
    factors = 1 + design.rate_spread * np.array([[-1, 0], [0, 1]])
    return rates[:, None, None, :] * (factors if design.rate_spread else np.ones((1, 1)))[..., None]


def respondents(
    rng: np.random.Generator, design: Design, x: Array, treated: Array | None
) -> Array | None:
    """Who is asked, or None for everyone. The log odds rise by `selection` with each covariate."""
    if not design.not_asked:
        return None
    if treated is not None and design.treated_not_asked is not None:
        chance = np.where(treated, design.treated_not_asked, design.not_asked)
        return rng.random(chance.shape) >= chance
    willing = design.selection * x.sum(axis=-1) + rng.logistic(size=x.shape[:2])
    return willing > np.quantile(willing, design.not_asked)


def reports(
    rng: np.random.Generator,
    design: Design,
    network: Array,
    strength: Array | None,
    traits: tuple[Array, Array],
    asked: Array | None,
    treated: Array | None,
) -> tuple[Array, ...]:
    """One for each question. `traits` are x1 and the kind."""
    x1, kind = traits
    carelessness = rng.random(kind.shape)[..., None] if design.effort_spread else None
    lavish = rng.random(kind.shape)[..., None] < design.lavish if design.lavish else None
    measures = []
    for question, by_kind in enumerate(true_rates(design).astype(np.float32)):
        pairs = by_kind[kind[:, :, None], kind[:, None, :]] if design.rate_spread else by_kind[0, 0]
        p0, p1 = pairs[..., 0], pairs[..., 1]
        if carelessness is not None:
            p1 = _own_miss_rate(p1, design.effort_spread, carelessness)
        by_target = design.reported_by == "each_end" and question == 1
        truth = network.swapaxes(1, 2) if by_target else network
        if any(factor != 1 for factor in design.alike_factors):
            false, missed = (np.where(_shared(x1), factor, 1) for factor in design.alike_factors)
            p0, p1 = p0 * false, p1 * missed
        if treated is not None:
            named, naming = treated[:, None, :], treated[:, :, None]
            pairs = {"target": named, "source": naming, "both": named & naming}[design.treated_end]
            false, missed = (np.where(pairs, factor, 1) for factor in design.treated_factors)
            p0, p1 = p0 * false, p1 * missed
        if design.friends_of_friends:
            p0 = p0 * _toward_friends_of_friends(truth, design.friends_of_friends)
        if lavish is not None:
            strangers = np.maximum(design.size - 1 - truth.sum(axis=-1, keepdims=True), 1)
            p0 = p0 + lavish * design.lavish_names / strangers
        if strength is not None:
            p1 = p1 * (1 - design.strength_recall * strength)
        named = bernoulli_links(rng, p0 + truth * (1 - p0 - p1), design.symmetrized)
        if design.cap and design.cap < design.size:
            order = rng.random(named.shape)
            if strength is not None and design.cap_keeps == "strongest":
                order = np.where(truth, -strength, 1 + order)  # false names come last
            named = _capped(named, order, design.cap)
        if asked is not None:
            named &= asked[..., None]
        if design.reported_by == "either_end":
            named = named | named.swapaxes(1, 2)
        measures.append(named.swapaxes(1, 2) if by_target else named)
    return tuple(measures)


def _own_miss_rate(p1: Array, spread: float, quantile: Array) -> Array:
    """From a beta distribution with mean p1, under which two misses have correlation `spread`."""
    weight = 1 / spread - 1
    return np.where(p1 > 0, special.betaincinv(p1 * weight, (1 - p1) * weight, quantile), 0)


def _toward_friends_of_friends(network: Array, share: float) -> Array:
    """Factors of p0 that send a share of the false links there, and keep their number."""
    strangers = ~network & ~np.eye(network.shape[-1], dtype=bool)
    links = network.astype(np.float32)
    near = strangers & (links @ links > 0)
    return 1 - share + near * np.float32(share * strangers.sum() / max(near.sum(), 1))


def _capped(named: Array, order: Array, cap: int) -> Array:
    """Whoever has more names than the cap gives those that come first in `order`."""
    given = np.flatnonzero(named)
    person = given // named.shape[-1]
    given = given[np.lexsort((order.ravel()[given], person))]
    kept = np.zeros(named.size, bool)
    kept[given[np.arange(len(given)) - np.searchsorted(person, person) < cap]] = True
    return kept.reshape(named.shape)
