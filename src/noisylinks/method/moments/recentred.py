"""The instruments of a randomised variable, less their expectation over the assignments."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.moments.cross_products import Strata, Summand
from noisylinks.method.moments.lags import Lag
from noisylinks.method.moments.sides import InstrumentReports, own_reports
from noisylinks.method.peers.kind import Kind
from noisylinks.method.peers.shuffle import sources
from noisylinks.method.surveys.arranged import Arranged


@dataclass(frozen=True, eq=False)
class MovingColumn:
    """An instrument that depends on the rates: at each node, the sum of weight(p) times `sums`."""

    sums: Array  # [node, part]
    weights: Callable[[Array], Array]  # rates [draw, measure, a, b, 2] -> [draw, a, part]

    def at(self, sample: Arranged, rates: Array) -> Array:
        return (self.weights(rates[None])[0][sample.categories] * self.sums).sum(axis=1)

    def summand(
        self, sample: Arranged, rates: Array, residuals: Array, place: Array, y: int
    ) -> Summand:
        """What other rates would add to Z'y through it, to first order; nothing at `rates`.

        `place` marks it among the instruments, and `y` is the outcome's column.
        """
        strata = Strata(sample.row_clusters, own_reports(sample, 0).by_category)
        cross = strata.products(residuals[:, None], sample.regressed(self.sums)[..., None])
        fitted = self.weights(rates[None])
        return Summand(
            np.asarray, strata, cross * place[:, None], lambda p: self.weights(p) - fitted, [y]
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class RecentredLag(Lag):
    """One instrument, whose `values` are ready at each node."""

    changes: Array  # for each link, what leaving it out adds
    moving: MovingColumn | None = None

    def columns(self) -> Array:
        return self.values if self.times is None else self.values * self.times

    def pair_changes(self, compared: sparse.csr_array, s: Array) -> Array:
        times = 1.0 if self.times is None else self.times
        parts = compared.data * self.changes, compared.indices, compared.indptr
        changes = sparse.csr_array(parts, compared.shape)
        return times * (changes @ s) - changes.T @ (s * times)

    def moving_columns(self) -> dict[str, MovingColumn]:
        if self.moving is None:
            return {}
        times = 1.0 if self.times is None else self.times
        return {self.names[0]: replace(self.moving, sums=self.moving.sums * times)}


def recentred_lag(
    sample: Arranged, kind: Kind, other: InstrumentReports, variable: str, rates: Array | None
) -> RecentredLag:
    """`rates` [measure, a, b, 2] are given if they depend on the treatment.

    The report itself is then no longer unrelated to the assignment, but the adjusted report is on
    average. Only a sum is linear in it, so the adjusted sum instruments every kind of term.
    """
    links, values, source = other.links, sample.exogenous[variable], sources(other.links)
    names = (f"{other.symbol}{kind.symbol} {variable}, recentred",)
    if rates is None:
        whole, without = kind.recentred(sample.shuffle, links, values)
        return RecentredLag(kind, links, whole[:, None], names, changes=without - whole[source])

    def weights(by_measure: Array) -> Array:
        own = other.rates(by_measure)
        slope = 1 / (1 - own.sum(axis=-1))
        return np.concatenate([-own[..., 0] * slope, slope], axis=-1)

    moving = MovingColumn(surprises_by_category(sample, [links], other.targets, values), weights)
    slopes = weights(rates)[:, len(sample.category_names) :]
    of_link = slopes[sample.categories[source], sample.categories[links.indices]]
    changes = -of_link * sample.shuffle.surprises(links, values)
    whole = moving.at(sample, rates)[:, None]
    return RecentredLag(kind, links, whole, names, changes=changes, moving=moving)


def surprises_by_category(
    sample: Arranged, reports: list[sparse.csr_array], targets: Array, values: Array
) -> Array:
    """A node's total surprise in each category of `targets`: over them all, then in each report."""
    width, nodes, shuffle = len(sample.category_names), len(values), sample.shuffle
    everyone = [
        shuffle.total_surprise(targets & (sample.categories == b), values) for b in range(width)
    ]
    parts = [np.column_stack(everyone)]
    for links in reports:
        places = sources(links) * width + sample.categories[links.indices]
        each = shuffle.surprises(links, values) * targets[links.indices]
        parts.append(np.bincount(places, each, nodes * width).reshape(nodes, width))
    return np.hstack(parts)
