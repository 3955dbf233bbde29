"""The instruments of any peer terms in one group, with each link left out in turn."""

from collections.abc import Iterator

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.moments.form import Form
from noisylinks.method.peers.any_peer import ANY
from noisylinks.method.peers.kind import Kind
from noisylinks.method.peers.means import MEAN, UNSEEN_PEERS
from noisylinks.method.peers.sums import SUM
from noisylinks.method.terms import COUNT, Of, contextual_of, of_outcome
from noisylinks.study.dense.group import DenseGroup
from noisylinks.study.dense.recentred import recentred


def term_instruments(group: DenseGroup, form: Form, s: Array) -> tuple[Array, Array]:
    """z and z*, as [node, instrument], for the row weights `s`."""
    plain, differenced = [], []
    for (whole, without), times in _instruments(group, form):
        without = times[:, None] * (without if group.mirrored else whole[:, None] + 0 * without)
        plain.append(times * whole)
        differenced.append(((without - without.T) * group.shares) @ s)
    return np.column_stack(plain), np.column_stack(differenced)


def _aggregate(kind: Kind, total: Array, names: Array) -> Array:
    if kind is SUM:
        return total
    if kind is ANY:
        return 1.0 * (total > 0)
    return total / (names + UNSEEN_PEERS if kind is MEAN else np.maximum(names, 1))


def _instruments(group: DenseGroup, form: Form) -> Iterator[tuple[tuple[Array, Array], Array]]:
    """For each one: z [i], the same without the link to k as [i, k], and its multiplier."""
    sample, witnesses = group.sample, group.witnesses
    terms = [*form.terms, COUNT] if form.degree_instrument else form.terms
    usable = np.ones(len(group.links), bool)
    if sample.filled is not None and witnesses is None:
        usable = ~sample.filled[group.nodes]

    def seen(values: Array, kind: Kind) -> Array:
        if witnesses is not None and kind is not ANY:
            values = witnesses.as_seen(values[:, None])[:, 0]
        return values[group.nodes]

    def level_of(values: Array) -> float:
        return values[usable].sum() / max(usable.sum(), 1)

    def lag(kind: Kind, values: Array, level: float = 0.0) -> tuple[Array, Array]:
        total, names = group.other @ values, group.other.sum(axis=1)
        without = total[:, None] - group.other * values, names[:, None] - group.other
        return level + _aggregate(kind, total, names), level + _aggregate(kind, *without)

    def first_step(kind: Kind, name: Of | str) -> tuple[Array, Array]:
        if name in sample.randomized:
            return recentred(group, kind, str(name))
        values = seen(
            sample.variable(name) if name is Of.LINKS else sample.exogenous[str(name)], kind
        )
        level = level_of(values) if kind is MEAN else 0.0
        return lag(kind, values - level, level)

    endogenous = dict.fromkeys((term.kind, term.times) for term in of_outcome(terms))
    onward = group.links if group.mirrored else group.other
    for kind, multiplier in endogenous:
        times = sample.multiplier(multiplier)[group.nodes]
        yield from ((first_step(kind, name), times) for name in sample.exogenous.names)
        for name in contextual_of(terms):
            values = seen(sample.variable(name), kind)
            centred = (values - level_of(values)) * usable
            yield lag(kind, _aggregate(kind, onward @ centred, onward.sum(axis=1))), times
    for kind, multiplier, variable in dict.fromkeys((t.kind, t.times, t.variable) for t in terms):
        if variable is Of.LINKS or (
            variable is not Of.OUTCOME and (kind, multiplier) not in endogenous
        ):
            yield first_step(kind, variable), sample.multiplier(multiplier)[group.nodes]
