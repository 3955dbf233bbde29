"""The paper's instruments: HX, and with contextual effects H^2 X.

With one unsymmetrized measure, row i's instrument H'X holds none of i's own reports, but its group
mean does, and so does i's error. Demeaning therefore shifts the moment by
sum_ij a_ij Cov(H_ij, (W v)_i), where a_ij is the change in the group's mean instrument when H_ij
goes from 0 to 1. The correction adds an unbiased estimate of that shift to Z'W v.
"""

from collections.abc import Hashable, Iterator
from functools import partial

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.moments.cross_products import Strata, Summand
from noisylinks.method.moments.form import Form
from noisylinks.method.moments.lags import Lag
from noisylinks.method.moments.regressors import peer_values
from noisylinks.method.peers.sums import SUM, PaperKind
from noisylinks.method.sample import Columns
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import Of, contextual_of

# a_ij = sum over parts of left_i * right_j * among_ij, for the instruments from `offset` on.
_Part = tuple[int, Array, Array, sparse.csr_array | None]


class PaperForm(Form):
    @property
    def instruments_key(self) -> Hashable:
        """One measure's naive fit and the other's adjusted one share theirs."""
        return self.other, self.terms, self.within, self.degree_instrument

    @property
    def takes_degree(self) -> bool:
        # H'X has to stay linear in H for its correction; the in-degree stands in for normalising.
        stands_in = self.other.mirrored and self.terms[0].kind.averages
        counted = any(term.variable is Of.LINKS for term in self.terms)
        return self.degree_instrument or stands_in or counted

    def lags(self, sample: Arranged) -> Iterator[Lag]:
        """For linear-in-means, another measure's H is row-normalised."""
        links, symbol = self.other.links, self.other.symbol
        kind = SUM if self.other.mirrored else self.terms[0].kind
        near, far = self._sources(sample)
        for each in near:
            yield Lag(kind, links, each.values, tuple(f"{symbol} {name}" for name in each.names))
        for each in far:
            names, level = tuple(f"{symbol} {symbol} {name}" for name in each.names), None
            if self.other.mirrored:
                # A path that returns to its start uses reports that are in the node's error.
                level = -links.multiply(links.T).sum(axis=1)[:, None] * each.values
            yield Lag(kind, links, Lag(kind, links, each.values).columns(), names, level)

    def _sources(self, sample: Arranged) -> tuple[list[Columns], list[Columns]]:
        """The variables that H multiplies, and those that H^2 does."""
        x, one = sample.exogenous, Columns(np.ones((len(sample.y), 1)), (Of.LINKS.value,))
        near = [x, one] if self.takes_degree else [x]
        if not contextual_of(self.terms):
            return near, []
        if not self.other.censored:
            return near, near
        # Uncentred, H^2 X picks out the peers with many links, whose reports the cap censors most.
        # A node's own degree is harmless, and makes up for the variation that centring removes.
        named = sample.respondents if sample.filled is None else sample.respondents & ~sample.filled
        centred = x.values - sample.groups.spread_mean(x.values, named[:, None])
        return [x, one], [Columns(centred, x.names)]

    def correction(
        self, sample: Arranged, strata: Strata, first: int, basis: Array
    ) -> tuple[Summand, ...]:
        """For sums and the instrument H'x it is (D / n) sum_ij x_i (W_ij^2 - W_ij) v_j."""
        kind, lagged = self.terms[0].kind, peer_values(sample, self.terms)
        assert isinstance(kind, PaperKind)
        if not self.compares_own_reports:
            return ()
        cross = np.empty(0)
        for offset, left, right, among in self._parts(sample):
            sums = kind.covariance_sums(self.peers, right, lagged, among)
            if not cross.size:
                cross = np.zeros((len(strata.cluster), sums.shape[1], len(basis), len(self.terms)))
            place = slice(first + offset, first + offset + left.shape[1])
            weighted = sample.regressed(left) * self.within.roots[:, None] ** 2
            cross[:, :, place] += strata.products(weighted, sums)
        if not np.array_equal(basis, np.eye(len(basis))):
            cross = basis.T @ cross
        weights = partial(kind.covariance_weights, kind.profiles(self.peers))
        return (Summand(self.peers.rates, strata, cross, weights, list(range(len(self.terms)))),)

    def _parts(self, sample: Arranged) -> Iterator[_Part]:
        near, far = ([each.values for each in side] for side in self._sources(sample))
        shares, reverse = sample.at_nodes(self.within.shares), self.other.links
        yield 0, np.hstack(near), shares, None
        if not far:
            return
        # H_ij is the first or the second step of a path of two; neither may return to its start.
        offset, source = sum(each.shape[1] for each in near), np.hstack(far)
        ones = np.ones(len(shares))
        yield offset, source, reverse.T @ shares, None
        yield offset, -source * shares[:, None], ones, reverse
        yield offset, reverse @ source, shares, None
        for k, column in enumerate(source.T):
            yield offset + k, -ones[:, None], shares * column, reverse
