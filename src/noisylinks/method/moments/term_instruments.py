"""The excluded instruments of any peer terms: each term, unadjusted, from the other report.

For a term of the outcome the covariates take its place. An instrument depends on a report of the
link from i to j only through j's own value, so one link can be left out of it in closed form.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.moments.forms import Form
from noisylinks.method.moments.regression import Regression
from noisylinks.method.peers.kind import Kind
from noisylinks.method.sample import Columns
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import COUNT, Of, contextual_of, of_outcome


@dataclass(frozen=True, eq=False)
class Lag:
    """`kind` of `values` over the nodes that `links` names, plus `level`, all times `times`."""

    kind: Kind
    links: sparse.csr_array
    values: Array  # [node, instrument]
    names: tuple[str, ...]
    level: Array | float = 0.0
    times: Array | float = 1.0  # [node, 1]

    def times_own(self, sample: Arranged, multiplier: str | None) -> "Lag":
        if multiplier is None:
            return self
        names = tuple(f"{name} times {multiplier}" for name in self.names)
        return replace(self, names=names, times=sample.multiplier(multiplier)[:, None])

    def columns(self) -> Array:
        return (self.level + self.kind.aggregate(self._totals, self._names)) * self.times

    def without_one_link(self) -> tuple[Array | None, Array]:
        """a and b such that dropping the link from i to j adds a_i + b_i * values_j to row i."""
        level, slope = self.kind.without_one_link(self._totals, self._names)
        return None if level is None else level * self.times, np.asarray(slope * self.times)

    @cached_property
    def _totals(self) -> Array:
        return self.links @ self.values

    @property
    def _names(self) -> Array:
        return np.diff(self.links.indptr)[:, None]


def lags(sample: Arranged, form: Form, regression: Regression) -> Iterator[Lag]:
    terms = list(regression.terms)
    if regression.degree_instrument:
        terms.append(COUNT)
    endogenous = dict.fromkeys((term.kind, term.times) for term in of_outcome(terms))
    for kind, times in endogenous:
        yield _lag(sample, form, kind, sample.exogenous).times_own(sample, times)
        if contextual_of(terms):
            yield _second_lag(sample, form, kind, contextual_of(terms)).times_own(sample, times)
    for kind, times, variable in dict.fromkeys((t.kind, t.times, t.variable) for t in terms):
        covered = isinstance(variable, str) and (kind, times) in endogenous
        if variable is not Of.OUTCOME and not covered:
            yield _lag(sample, form, kind, _columns(sample, [variable])).times_own(sample, times)


def term_instruments(sample: Arranged, form: Form, regression: Regression) -> Columns:
    """On the regression rows."""
    values: list[Array] = []
    names: list[str] = []
    for lag in lags(sample, form, regression):
        values.append(sample.regressed(lag.columns()))
        names += lag.names
    return Columns(np.hstack(values), tuple(names))


def _columns(sample: Arranged, variables: Sequence[Of | str]) -> Columns:
    names = tuple(each.value if isinstance(each, Of) else each for each in variables)
    return Columns(np.column_stack([sample.variable(each) for each in variables]), names)


def _lag(sample: Arranged, form: Form, kind: Kind, source: Columns) -> Lag:
    values, reports = source.values, form.instruments
    if not kind.yes_or_no:
        values = form.peers.informants.as_seen(values)
    names = tuple(f"{reports.symbol}{kind.symbol} {name}" for name in source.names)
    if not kind.weights_rows:
        return Lag(kind, reports.links, values, names)
    level = _group_level(sample, form, values)
    return Lag(kind, reports.links, values - level, names, level)


def _second_lag(sample: Arranged, form: Form, kind: Kind, variables: list[str]) -> Lag:
    """Of the peers' own terms of the contextual variables, centred, which move their outcomes.

    With one measure a peer's term is from its row of the peer term's H, which is in no other
    row's error.
    """
    first, reports = _lag(sample, form, kind, _columns(sample, variables)), form.instruments
    centred = first.values - _group_level(sample, form, first.values)
    if sample.filled is not None and not form.by_witnesses:
        centred[sample.filled] = 0
    inner = Lag(kind, form.peers.links if reports.mirrored else reports.links, centred, ())
    names = tuple(f"{reports.symbol} {name}" for name in first.names)
    return Lag(kind, reports.links, inner.columns(), names)


def _group_level(sample: Arranged, form: Form, values: Array) -> Array:
    """At each node, the mean over its group's nodes that instruments may hold."""
    if sample.filled is None or form.by_witnesses:
        return sample.groups.spread(sample.groups.mean(values))
    return sample.groups.spread_mean(values, ~sample.filled[:, None])
