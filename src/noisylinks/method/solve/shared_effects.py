"""The other ways to stack two forms, which serve to reproduce the paper's column (e)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError
from noisylinks.method.groups import Partition
from noisylinks.method.moments.cross_products import Strata, Summand, rate_slopes
from noisylinks.method.moments.equations import Equation
from noisylinks.method.moments.form import Form
from noisylinks.method.moments.grams import Grams
from noisylinks.method.moments.instruments import Instruments
from noisylinks.method.moments.regressors import peer_blocks
from noisylinks.method.rank import full_rank
from noisylinks.method.rates.closed_form import Rates
from noisylinks.method.surveys.arranged import Arranged


def with_shared_covariates(first: Equation, second: Equation) -> Equation:
    """One equation in which a covariate is one instrument for both forms, not one for each."""
    covariates, clusters = first.z.covariates, first.z.grams.clusters
    names = first.z.names + second.z.names[covariates:]
    every, of_first = np.eye(len(names)), np.s_[covariates : len(first.z.names)]
    pairs = [(first, every[: of_first.stop].copy()), (second, np.delete(every, of_first, 0))]
    for form, place in pairs:
        # What `rank.separate` took of X from an excluded instrument matters here: put it back.
        taken = np.linalg.solve(form.z.covariate_basis, form.z.basis[:covariates, covariates:])
        place[:covariates] -= taken @ place[covariates:]
    values = np.vstack([form.z.grams.values @ place for form, place in pairs])
    grams = Grams(values, Partition.of(np.tile(clusters.codes, 2), clusters.count))
    if not full_rank(grams.total):
        raise IdentificationError(
            "With stacked_covariates='shared' the instruments are collinear. Use 'separate'."
        )
    zy = np.add(*(form.zy @ place for form, place in pairs))
    basis = linalg.block_diag(first.z.covariate_basis, every[covariates:, covariates:])
    z = Instruments(names, covariates, grams, np.tile(first.z.outcome, 2), zy, basis)
    summands = (replace(s, cross=place.T @ s.cross) for form, place in pairs for s in form.summands)
    return replace(first, z=z, summands=tuple(summands), zy=zy)


@dataclass(frozen=True, eq=False)
class Contrast:
    """What one set of group effects adds when each form has its own group dummies as instruments.

    The effects absorb the average of the two forms' group means of Wy. The difference d stays in
    the fit as d d' in R'Z (Z'Z)^-1 Z'R. It is pure noise, so it pulls the estimate toward zero.
    """

    summands: tuple[Summand, ...]  # by group, not by cluster: each group has its own d
    clusters: Partition  # of the groups

    @classmethod
    def of(cls, sample: Arranged, forms: Sequence[Form]) -> "Contrast":
        roots, summands = np.sqrt(sample.within.shares / 2)[:, None], []
        for sign, form in zip((1, -1), forms, strict=True):
            ((columns, block),) = peer_blocks(sample, form.peers, form.terms)
            strata = Strata(sample.row_groups, block.profiles)
            cross = strata.products(sign * roots, block.sums)
            summands.append(Summand(form.peers.rates, strata, cross, block.weights, columns))
        return cls(tuple(summands), sample.group_clusters)

    def at(self, rates: Array) -> Array:
        """d as [draw, group, variable], from rates [draw, measure, a, b, 2]."""
        parts = []
        for term in self.summands:
            weights = term.weights_at(rates)[:, term.strata.profile]
            by_stratum = np.einsum("dcm,cmv->cdv", weights, term.cross[:, :, 0])
            parts.append(term.strata.of_cluster.sum(by_stratum))
        return np.add(*parts).transpose(1, 0, 2)

    def first_step_shift(self, rates: Rates) -> Array | None:
        """How each cluster moves d' d through the rates in its second factor."""
        if rates.influence is None:
            return None
        point = rates.by_measure()
        slopes = self.at(point[None])[0].T @ rate_slopes(self.at, point)
        return np.tensordot(rates.tau.reshape(len(rates.tau), -1), slopes, 1)
