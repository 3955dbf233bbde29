"""The peer terms of one group, and the weights of its rows."""

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.peers.any_peer import ANY
from noisylinks.method.peers.means import MEAN
from noisylinks.method.peers.paper_means import FILLED_MEAN
from noisylinks.method.peers.sums import SUM
from noisylinks.method.terms import PeerTerm
from noisylinks.study.dense.group import DenseGroup
from noisylinks.study.dense.paper import row_normalised


def row_weights(group: DenseGroup) -> Array:
    """s"""
    return _shares(group).sum(axis=1)


def adjusted_term(group: DenseGroup, term: PeerTerm, weighted: bool) -> Array:
    """At each node; if `weighted`, the version that goes with the row weights."""
    values, plain, witnesses = group.sample.variable(term.variable), group.adjusted, group.witnesses
    times = group.sample.multiplier(term.times)[group.nodes]
    if term.kind is ANY:
        marked, scale = (values, 1.0) if witnesses is None else witnesses.among(values)
        return times * (1 - (1 - scale * plain * marked[group.nodes]).prod(axis=1))
    values = values[group.nodes]
    if witnesses is not None:
        of_unseen = witnesses.per_unseen[group.nodes] * values[witnesses.unseen[group.nodes]].sum()
        values = (witnesses.is_witness + witnesses.odds)[group.nodes] * values + of_unseen
    if term.kind is SUM:
        return times * ((_sum_beside_mean(group) if weighted else plain) @ values)
    if term.kind is not MEAN:
        return times * (row_normalised(plain, term.kind is FILLED_MEAN) @ values)
    if weighted:
        return times * (_shares(group) @ values)
    names = group.links.sum(axis=1)
    return times * np.where(names > 0, group.links @ values / np.maximum(names, 1), values.mean())


def _other_names(group: DenseGroup) -> Array:
    """d_i - H_ij"""
    return group.links.sum(axis=1, keepdims=True) - group.links


def _shares(group: DenseGroup) -> Array:
    """t"""
    return group.own_scale[:, None] * group.adjusted / (_other_names(group) + 1)


def _sum_beside_mean(group: DenseGroup) -> Array:
    plain, p1, others = group.adjusted, group.rates[..., 1], _other_names(group)
    through_others = np.zeros_like(plain)
    for linked in (0, 1):
        rest = np.maximum(others - linked, 0)  # names apart from j and k, as [i, k]
        each = plain * (p1 / (rest + 1) + (1 - p1) / (rest + 2))
        through_others += (group.links == linked) * (each.sum(axis=1, keepdims=True) - each)
    return group.own_scale[:, None] * plain * (1 / (others + 1) + through_others)
