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


def term_instruments(group: DenseGroup, form: Form, s: Array) -> tuple[Array, Array]:
    """z and z*, as [node, instrument], for the row weights `s`."""
    plain, differenced = [], []
    for kind, values, level, times in _sources(group, form):
        total, names = group.other @ values, group.other.sum(axis=1)
        plain.append(times * (level + _aggregate(kind, total, names)))
        left_out = group.other * group.mirrored  # from row i, when it is compared with row k
        without = _aggregate(kind, total[:, None] - left_out * values, names[:, None] - left_out)
        without = times[:, None] * (level + without)
        differenced.append(((without - without.T) * group.shares) @ s)
    return np.column_stack(plain), np.column_stack(differenced)


def _aggregate(kind: Kind, total: Array, names: Array) -> Array:
    if kind is SUM:
        return total
    if kind is ANY:
        return 1.0 * (total > 0)
    return total / (names + UNSEEN_PEERS if kind is MEAN else np.maximum(names, 1))


def _sources(group: DenseGroup, form: Form) -> Iterator[tuple[Kind, Array, float, Array]]:
    """For each instrument: its kind, the values that it is of, a constant, and its multiplier."""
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

    def first_step(kind: Kind, values: Array, times: Array) -> tuple[Kind, Array, float, Array]:
        values = seen(values, kind)
        level = level_of(values) if kind is MEAN else 0.0
        return kind, values - level, level, times

    endogenous = dict.fromkeys((term.kind, term.times) for term in of_outcome(terms))
    onward = group.links if group.mirrored else group.other
    for kind, multiplier in endogenous:
        times = sample.multiplier(multiplier)[group.nodes]
        yield from (first_step(kind, column, times) for column in sample.exogenous.values.T)
        for name in contextual_of(terms):
            values = seen(sample.variable(name), kind)
            centred = (values - level_of(values)) * usable
            yield kind, _aggregate(kind, onward @ centred, onward.sum(axis=1)), 0.0, times
    for kind, multiplier, variable in dict.fromkeys((t.kind, t.times, t.variable) for t in terms):
        if variable is Of.LINKS or (
            variable is not Of.OUTCOME and (kind, multiplier) not in endogenous
        ):
            yield first_step(
                kind, sample.variable(variable), sample.multiplier(multiplier)[group.nodes]
            )
