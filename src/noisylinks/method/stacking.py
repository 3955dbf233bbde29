"""The other ways to stack two forms, which serve to reproduce the paper's column (e)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from noisylinks.method.adjusted import lagged_sums
from noisylinks.method.blocks import Block
from noisylinks.method.groups import Array
from noisylinks.method.rates import Rates
from noisylinks.method.sample import Sample
from noisylinks.method.terms import Term, rate_slopes


def with_shared_covariates(first: Block, second: Block) -> Block:
    """One block in which a covariate is one instrument for both forms, not one for each."""
    covariates = first.zx.shape[-1]
    names = first.names + second.names[covariates:]
    every = np.eye(len(names))
    places = (every[: len(first.names)], np.delete(every, np.s_[covariates : len(first.names)], 0))
    pairs = list(zip((first, second), places, strict=True))
    return Block(
        names,
        np.add(*(place.T @ block.zz @ place for block, place in pairs)),
        np.add(*(place.T @ block.zx for block, place in pairs)),
        np.add(*(block.zy @ place for block, place in pairs)),
        tuple(replace(t, cross=place.T @ t.cross) for block, place in pairs for t in block.terms),
    )


@dataclass(frozen=True, eq=False)
class Contrast:
    """What one set of group effects adds when each form has its own group dummies as instruments.

    The effects absorb the average of the two forms' group means of Wy. The difference d stays in
    the fit as d d' in R'Z (Z'Z)^-1 Z'R. It is pure noise, so it pulls the estimate toward zero.
    """

    terms: tuple[Term, ...]

    @classmethod
    def of(cls, sample: Sample, forms: Sequence[Block]) -> "Contrast":
        sizes = sample.row_groups.spread(sample.row_groups.sizes)[:, None]
        terms = []
        for sign, (term,) in zip((1, -1), (form.terms for form in forms), strict=True):
            cross = term.cells.products(
                sign / np.sqrt(2 * sizes), lagged_sums(sample, term.reports)
            )
            terms.append(replace(term, cross=cross))
        return cls(tuple(terms))

    def at(self, rates: Array) -> Array:
        """d as [draw, group, variable], from rates [draw, measure, a, b, 2]."""
        parts = []
        for term in self.terms:
            weights = term.weights_at(rates)[:, term.cells.profile]
            by_cell = np.einsum("dcm,cmv->cdv", weights, term.cross[:, :, 0])
            parts.append(term.cells.of_group.sum(by_cell))
        return np.add(*parts).transpose(1, 0, 2)

    def first_step_shift(self, rates: Rates) -> Array | None:
        """How each group moves d' d through the rates in its second factor."""
        if rates.influence is None:
            return None
        point = rates.by_measure()
        slopes = self.at(point[None])[0].T @ rate_slopes(self.at, point)
        tau = rates.by_measure(rates.influence)
        return np.tensordot(tau.reshape(len(tau), -1), slopes, 1)
