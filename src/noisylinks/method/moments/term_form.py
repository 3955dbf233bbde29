"""The instruments of any peer terms: each term, unadjusted, from the other report.

For a term of the outcome the covariates take its place. With one measure, k's reports are in k's
error and in i's instrument, so where the two rows are compared, each one's instrument leaves out
the link to the other.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.moments.form import Form
from noisylinks.method.moments.lags import Lag
from noisylinks.method.moments.recentred import recentred_lag
from noisylinks.method.peers.kind import Kind
from noisylinks.method.sample import Columns
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import COUNT, Of, contextual_of, of_outcome


class TermForm(Form):
    def lags(self, sample: Arranged) -> Iterator[Lag]:
        terms = (*self.terms, COUNT) if self.degree_instrument else self.terms
        endogenous = dict.fromkeys((term.kind, term.times) for term in of_outcome(terms))
        for kind, times in endogenous:
            yield from self._first_lags(sample, kind, sample.exogenous, times)
            if contextual_of(terms):
                yield self._second_lag(sample, kind).times_own(sample, times)
        for kind, times, variable in dict.fromkeys((t.kind, t.times, t.variable) for t in terms):
            covered = isinstance(variable, str) and (kind, times) in endogenous
            if variable is not Of.OUTCOME and not covered:
                yield from self._first_lags(sample, kind, _columns(sample, [variable]), times)

    def instrument_changes(self, sample: Arranged, s: Array) -> Array | None:
        if not self.compares_own_reports:
            return None
        shares = sample.at_nodes(s * self.within.shares)[:, None]
        compared = self.within.compared(self.other.links, sample.regressed(np.arange(len(shares))))
        changes = [lag.pair_changes(compared, shares) for lag in self.lags(sample)]
        return sample.regressed(np.hstack(changes))

    def _first_lags(
        self, sample: Arranged, kind: Kind, source: Columns, times: str | None
    ) -> Iterator[Lag]:
        if plain := [name for name in source.names if name not in sample.randomized]:
            yield self._lag(sample, kind, source.only(plain)).times_own(sample, times)
        width = len(sample.category_names)
        rates = np.reshape(self.rates, (-1, width, width, 2)) if self.rates else None
        for name in source.names:
            if name in sample.randomized:
                yield recentred_lag(sample, kind, self.other, name, rates).times_own(sample, times)

    def _lag(self, sample: Arranged, kind: Kind, source: Columns) -> Lag:
        values = source.values if kind.yes_or_no else self.peers.informants.as_seen(source.values)
        names = tuple(f"{self.other.symbol}{kind.symbol} {name}" for name in source.names)
        if not kind.weights_rows:
            return Lag(kind, self.other.links, values, names)
        level = sample.groups.spread_mean(values, self._usable(sample))
        return Lag(kind, self.other.links, values - level, names, level)

    def _second_lag(self, sample: Arranged, kind: Kind) -> Lag:
        """Of the peers' own terms of the contextual variables, centred, which move their outcomes.

        With one measure a peer's term is from its row of the peer term's H, which is in no other
        row's error.
        """
        first = self._lag(sample, kind, _columns(sample, contextual_of(self.terms)))
        usable = self._usable(sample)
        centred = (first.values - sample.groups.spread_mean(first.values, usable)) * usable
        inner = Lag(kind, self.peers.links if self.other.mirrored else self.other.links, centred)
        names = tuple(f"{self.other.symbol} {name}" for name in first.names)
        return Lag(kind, self.other.links, inner.columns(), names)

    def _usable(self, sample: Arranged) -> Array:
        """The nodes whose values instruments may hold, as [node, 1]."""
        if sample.filled is None or self.witnesses is not None:
            return np.ones((len(sample.y), 1), bool)
        return ~sample.filled[:, None]


def _columns(sample: Arranged, variables: Sequence[Of | str]) -> Columns:
    names = tuple(each.value if isinstance(each, Of) else each for each in variables)
    return Columns(np.column_stack([sample.variable(each) for each in variables]), names)
