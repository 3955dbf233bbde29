"""The adjusted peer terms, each as sums that do not depend on the rates and weights that do."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.groups import LazyRows
from noisylinks.method.moments import row_weights
from noisylinks.method.moments.adjusted import (
    Profiles,
    profiles,
    profiles_of_counts,
    slot_counts,
    slot_sums,
    slot_values,
)
from noisylinks.method.moments.cross_products import Strata, Summand
from noisylinks.method.moments.forms import PeerReports
from noisylinks.method.moments.regression import Regression
from noisylinks.method.sample import per_sample
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import Kind, Of, PeerTerm

Weights = Callable[[Array], Array]  # the reports' rates [draw, a, b, 2] -> [draw, profile, slot]


@dataclass(frozen=True, eq=False)
class Block:
    """Regressors that share their weights: a row's value is the sum over slots of weight * sum."""

    columns: list[int]  # their places among the regressors
    sums: Array | LazyRows  # [row, slot, column]
    profiles: Profiles
    weights: Weights

    def at(self, rates: Array) -> Array:
        """[row, column], at the reports' rates [a, b, 2]."""
        weights = self.weights(rates[None])[0][self.profiles.of_row]
        return np.einsum("im,imv->iv", weights, self.sums[:])

    def summand(self, reports: PeerReports, strata: Strata, z: Array | LazyRows) -> Summand:
        """Their products with the instruments `z`."""
        return Summand(reports, strata, strata.products(z, self.sums), self.weights, self.columns)


@per_sample
def peer_blocks(sample: Arranged, reports: PeerReports, regression: Regression) -> list[Block]:
    """The terms, by kind. Beside a mean, each has c_i times the true term as its expectation."""
    places: dict[tuple[Kind, Of | str], list[int]] = {}
    for place, term in enumerate(regression.terms):
        shared = term.variable if term.kind is Kind.ANY else ""
        places.setdefault((term.kind, shared), []).append(place)
    return [_block(sample, reports, regression, columns) for columns in places.values()]


def _block(
    sample: Arranged, reports: PeerReports, regression: Regression, columns: list[int]
) -> Block:
    terms = [regression.terms[place] for place in columns]
    kind = terms[0].kind
    weights: Weights | None = None
    if kind is Kind.ANY:
        kinds, scale = marked_peers(sample, reports, terms[0].variable)
        sums, weights = np.ones((sample.nobs, 1, len(terms))), partial(_any_weights, kinds, scale)
    else:
        kinds = profiles(sample, reports, kind)
        sums = sample.regressed(slot_sums(sample, reports, peer_values(sample, reports, terms)))
    if kind is Kind.MEAN:
        sums *= sample.regressed(row_weights.slot_shares(reports))[..., None]
        weights = row_weights.slot_numerators
    elif kind is Kind.SUM and regression.weighted:
        kinds = profiles_of_counts(sample, reports, slot_counts(sample, reports))
        weights = partial(row_weights.sum_weights, kinds)
    for place, term in enumerate(terms):
        if term.times is not None:
            sums[..., place] *= sample.regressed(sample.multiplier(term.times))[:, None]
    return Block(columns, sums, kinds, weights or kinds.weights)


def peer_values(sample: Arranged, reports: PeerReports, terms: Sequence[PeerTerm]) -> Array:
    """What each node adds to the terms of those whose peer it is, as [node, term]."""
    values = np.column_stack([sample.variable(term.variable) for term in terms])
    return values if reports.witnesses is None else reports.witnesses.for_all_peers(values)


@per_sample
def marked_peers(
    sample: Arranged, reports: PeerReports, variable: Of | str
) -> tuple[Profiles, float]:
    """The rows by their numbers of peers with a yes, and how many such peers each stands for."""
    marked, scale = sample.variable(variable), 1.0
    if reports.witnesses is not None:
        marked, scale = reports.witnesses.among(marked)
    counts = sample.regressed(slot_sums(sample, reports, marked[:, None]))[..., 0]
    return profiles_of_counts(sample, reports, counts), scale


def _any_weights(kinds: Profiles, scale: float, rates: Array) -> Array:
    """1 - prod_j (1 - W_ij), over the peers with a yes."""
    assert kinds.counts is not None
    factors = 1 - scale * slot_values(rates)[0][:, kinds.category]
    with np.errstate(over="ignore", invalid="ignore"):
        return 1 - (factors**kinds.counts).prod(axis=-1, keepdims=True)


def observed_terms(
    sample: Arranged, reports: PeerReports, regression: Regression, rates: Array
) -> Array:
    """The terms as [row, term], at rates [measure, a, b, 2], for fitted values.

    A row weight may be near 0, so a mean is the reported one, or the group's if nobody is named.
    """
    values = np.empty((sample.nobs, len(regression.terms)))
    for places, part in _unweighted(sample, reports, regression, reports.rates(rates)):
        values[:, places] = part
    return values


def _unweighted(
    sample: Arranged, reports: PeerReports, regression: Regression, rates: Array
) -> Iterator[tuple[list[int], Array]]:
    places = [k for k, term in enumerate(regression.terms) if term.kind is not Kind.MEAN]
    plain = regression.with_terms([regression.terms[k] for k in places])
    for block in peer_blocks(sample, reports, plain):
        yield [places[k] for k in block.columns], block.at(rates)
    names = np.diff(reports.links.indptr)
    for place, term in enumerate(regression.terms):
        if term.kind is Kind.MEAN:
            values = sample.variable(term.variable)
            of_group = sample.groups.spread(sample.groups.mean(values))
            means = np.where(names > 0, reports.links @ values / np.maximum(names, 1), of_group)
            yield [place], sample.regressed(means * sample.multiplier(term.times))[:, None]
