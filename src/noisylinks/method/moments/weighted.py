"""The cross-products of an equation whose rows are weighted, as `peers.means` describes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import InputError
from noisylinks.method.groups import LazyRows
from noisylinks.method.moments.cross_products import Strata, Summand
from noisylinks.method.moments.form import Form
from noisylinks.method.moments.instruments import Instruments
from noisylinks.method.moments.regressors import peer_blocks
from noisylinks.method.peers.kind import Block, Weights
from noisylinks.method.peers.sums import slot_numerators
from noisylinks.method.surveys.arranged import Arranged

MOST_PRODUCTS = 500_000_000  # numbers


def weighted_summands(sample: Arranged, form: Form, z: Instruments) -> Iterator[Summand]:
    """The terms, and s times the covariates and the outcome, with each part of the instruments."""
    reports, held = form.peers, 0
    blocks = list(peer_blocks(sample, reports, form.terms))
    (shares,) = (block.row_shares for _, block in blocks if block.row_shares is not None)
    blocks = [_with_own_columns(*each, z, len(form.terms)) for each in blocks]
    strata = [Strata(sample.row_clusters, block.profiles) for _, block in blocks]
    for part, factor in _instrument_parts(sample, form, z, shares):
        for (columns, block), rows in zip(blocks, strata, strict=True):
            held += len(rows.cluster) * len(z.names) * block.sums.shape[1] * len(columns)
            if held > MOST_PRODUCTS:
                raise InputError(
                    "With peer_mean(), this many groups, regressors and categories of rates would "
                    "exhaust the memory. Use fewer covariates or categories, or larger clusters."
                )
            weights = partial(_times_numerator, block.weights, factor) if factor else block.weights
            yield Summand(reports.rates, rows, rows.products(part, block.sums), weights, columns)


def _with_own_columns(
    places: list[int], means: Block, z: Instruments, first: int
) -> tuple[list[int], Block]:
    """The covariates and the outcome are weighted like a mean of one and the same value."""
    if (shares := means.row_shares) is None:
        return places, means
    count = len(places)
    columns = [*places, *range(first, first + z.covariates + 1)]

    def build(rows: slice | Array) -> Array:
        own = np.column_stack([z.grams.values[rows, : z.covariates], z.outcome[rows]])
        sums = np.empty((len(own), shares.shape[1], len(columns)))
        sums[..., :count] = means.sums[rows]
        np.multiply(shares[rows, :, None], own[:, None], out=sums[..., count:])
        return sums

    return columns, replace(means, sums=LazyRows((*shares.shape, len(columns)), build))


def _instrument_parts(
    sample: Arranged, form: Form, z: Instruments, shares: Array
) -> Iterator[tuple[Array | LazyRows, tuple[int, int] | None]]:
    """Matrices that add up to z*, each times the numerator of one category and slot, if any.

    z* is linear in the row weights s, of which `shares` [row, slot] holds all but the numerators.
    """
    if not form.within.absorbs:
        yield z.grams.values, None
        return
    category, excluded = sample.regressed(form.peers.categories), slice(z.covariates, None)
    for a, slot in np.ndindex(form.peers.category_count, shares.shape[1]):
        if not (weights := shares[:, slot] * (category == a)).any():
            continue
        if (change := form.instrument_changes(sample, weights)) is not None:
            change = change @ z.basis[excluded, excluded]
        yield form.within.differenced(z.grams.values, weights, change), (a, slot)


def _times_numerator(weights: Weights, factor: tuple[int, int], rates: Array) -> Array:
    return weights(rates) * slot_numerators(rates)[:, *factor, None, None]
