"""Two-stage least squares on stacked equations, with each cluster's influence."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError
from noisylinks.method.moments.equations import Equation
from noisylinks.method.moments.instruments import Instruments
from noisylinks.method.rank import full_rank, solve_scaled
from noisylinks.method.rates.closed_form import Rates
from noisylinks.method.solve.shared_effects import Contrast


@dataclass(frozen=True, eq=False)
class Solution:
    equations: Sequence[Equation]
    rates: Rates
    contrast: Contrast | None
    places: list[Array]  # of each equation's regressors among all: the dummies' differ
    params: Array  # theta: the peer terms' coefficients, then the covariates'
    normal: Array  # A'B^-1 A, for the covariates as `Instruments` holds them
    basis: Array  # takes all coefficients to `params`, which are of the covariates as given
    bread: Array  # (A'B^-1 A)^-1
    second_step: Array  # [cluster, parameter]: influence with the rates held fixed
    first_step: Array  # the influence that runs through the rates

    @property
    def influence(self) -> Array:
        return self.second_step + self.first_step


def two_sls(
    equations: Sequence[Equation], rates: Rates, contrast: Contrast | None = None
) -> Solution:
    """theta = (A'B^-1 A)^-1 A'B^-1 Z'y, with A = Z'R(p) and B = Z'Z, block-diagonal by equation.

    This is the paper's (16), and with two equations its (18). Cluster s has the influence
    (A'B^-1 A)^-1 A'B^-1 (Z_s'v_s - F tau_s) of Proposition 5, and the covariance is the sum of the
    influences' outer products.
    """
    products = [each.products(rates.by_measure()) for each in equations]
    totals = [each.total(varying) for each, (_, varying) in zip(equations, products, strict=True)]
    stages = [solve_scaled(e.z.grams.total, a) for e, a in zip(equations, totals, strict=True)]
    lagged, z = slice(equations[0].varying), equations[0].z
    places = _places(equations)
    normal = np.zeros((places[-1].max(initial=-1) + 1,) * 2)
    with np.errstate(over="ignore", invalid="ignore"):
        for total, stage, place in zip(totals, stages, places, strict=True):
            normal[np.ix_(place, place)] += total.T @ stage
        if contrast:
            gaps = contrast.at(rates.by_measure()[None])[0]
            normal[lagged, lagged] += gaps.T @ gaps
    _check_normal(normal)
    inverse = solve_scaled(normal, np.eye(len(normal)))
    weighers = [stage @ inverse[place] for stage, place in zip(stages, places, strict=True)]
    scores = [zy.sum(axis=0) @ w for (zy, _), w in zip(products, weighers, strict=True)]
    params = np.sum(scores, axis=0)
    basis = _to_given(z, len(places[0]) - z.covariates, len(normal))
    to_given = inverse @ basis.T
    second_step, first_step = np.zeros((2, len(z.zy), len(basis)))
    for each, (zy, varying), weigher, place in zip(
        equations, products, weighers, places, strict=True
    ):
        own, to_params = params[place], weigher @ basis.T
        second_step += (zy - each.times(varying, own[:, None])[..., 0]) @ to_params
        first_step += each.first_step_shift(rates, np.append(-own[lagged], 1)) @ to_params
    if contrast:
        own = contrast.clusters.sum(gaps * (gaps @ params[lagged])[:, None])
        second_step -= own @ to_given[lagged]
        if (moved := contrast.first_step_shift(rates)) is not None:
            first_step -= (moved @ params[lagged]) @ to_given[lagged]
    bread = basis @ to_given
    return Solution(
        equations,
        rates,
        contrast,
        places,
        basis @ params,
        normal,
        basis,
        bread,
        second_step,
        first_step,
    )


def _places(equations: Sequence[Equation]) -> list[Array]:
    """Each form has coefficients of its own for the dummies of fixed effects.

    Shared ones would take the noise between the forms for signal.
    """
    z, width = equations[0].z, equations[0].varying + equations[0].fixed
    places = [np.arange(width) for _ in equations]
    for k, place in enumerate(places[1:]):
        place[width - z.covariates :][: z.dummies] = width + k * z.dummies + np.arange(z.dummies)
    return places


def _to_given(z: Instruments, terms: int, width: int) -> Array:
    basis = np.eye(terms + z.covariates - z.dummies, width)
    basis[terms:, terms : terms + z.covariates] = z.covariate_basis[z.dummies :]
    return basis


def _check_normal(normal: Array) -> None:
    if not np.isfinite(normal).all():
        raise IdentificationError(
            "The adjusted peer term overflows. The weights of peers='mean' and of peer_any() "
            "explode at these rates and group sizes, and those of peer_mean() do not. If the "
            "model has neither, rescale the outcome."
        )
    if not full_rank(normal):
        raise IdentificationError(
            "The instruments do not move the peer term apart from the other regressors. Check "
            "that the outcome varies within groups, or name other `instruments`. If the outcome "
            "or a contextual variable lies very far from zero for its spread, centre it."
        )
