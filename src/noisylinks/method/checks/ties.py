"""The effect of a treated peer by who named the tie, which needs no rates of errors.

It is least squares on the recentred numbers of treated peers of each kind. These are unrelated to
the network, however it is misreported.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError
from noisylinks.method.checks.diagnostics import Statistic, hotelling
from noisylinks.method.estimator import Estimate, estimate
from noisylinks.method.memo import remembered
from noisylinks.method.moments.recentred import MovingColumn, surprises_by_category
from noisylinks.method.sample import Columns, transposed
from noisylinks.method.surveys.arranged import Arranged

KINDS = BOTH, OWN, OTHER, UNASKED = "both", "own", "other", "unasked"


@dataclass(frozen=True, eq=False)
class Ties:
    """Of the first treatment. A kind of tie that nobody has is not among `kinds`."""

    variable: str
    kinds: list[str]
    fit: Estimate  # whose first coefficients are theirs
    two_ends: bool  # the reports are those of a tie's two ends, and not two of one person

    @property
    def any_spillover(self) -> Statistic:
        return self._test(np.eye(len(self.kinds)))

    @property
    def ends_alike(self) -> Statistic:
        if not {OWN, OTHER} <= set(self.kinds):
            return Statistic(reason="no tie is in one report alone")
        return self._test(np.array([[(kind == OWN) - (kind == OTHER) for kind in self.kinds]]))

    def _test(self, matrix: Array) -> Statistic:
        own = slice(len(self.kinds))
        influence = self.fit.solution.influence[:, own] @ matrix.T
        return hotelling(self.fit, matrix @ self.fit.params[own], influence)


def ties(fit: Estimate) -> Ties:
    """The kinds of tie to the other treatments are controls."""
    found = _ties(fit)
    return replace(found, fit=found.fit.with_errors(fit.model.vcov))


@remembered
def _ties(fit: Estimate) -> Ties:
    sample, follows = fit.sample, fit.sample.rates_follow_treatment
    rates = fit.rates.by_measure() * follows
    two_ends = len(sample.measures) == 1 or sample.by_target is not None
    moving, values = {}, {}
    for variable in sample.treatments:
        for kind, column in _by_kind(sample, variable, two_ends).items():
            name, at_nodes = f"{kind} ties to {variable}", column.at(sample, rates)
            if np.abs(sample.regressed(at_nodes)).max() > 1e-9 * np.abs(column.sums).max():
                moving[name], values[name] = column, at_nodes
    kinds = [kind for kind in KINDS if f"{kind} ties to {sample.treatments[0]}" in values]
    if not kinds:
        raise IdentificationError(
            "No regressed node has a tie whose treatment could have differed."
        )
    covariates = Columns(np.column_stack(list(values.values())), tuple(values))
    regressors = replace(sample, covariates=covariates.extended(sample.covariates))
    model = replace(fit.model, method="ols", form=None, rates=None)
    if follows and fit.rates.influence is not None:
        least_squares = estimate(regressors, model, fit.rates).with_moving([moving])
    else:
        least_squares = estimate(regressors, model)
    return Ties(sample.treatments[0], kinds, least_squares, two_ends)


def _by_kind(sample: Arranged, variable: str, two_ends: bool) -> dict[str, MovingColumn]:
    values, own = sample.exogenous[variable], sample.measures[sample.by_source]
    single = len(sample.measures) == 1
    other = transposed(sample, 0) if single else sample.measures[1 - sample.by_source]
    asked = sample.respondents if two_ends else np.ones(len(values), bool)
    reports = [own, other, own.multiply(other)]
    sums = [surprises_by_category(sample, reports, who, values) for who in (asked, ~asked)]

    def weights(kind: str, rates: Array) -> Array:
        """Of all pairs, of each report's and of both's."""
        first = rates[:, sample.by_source]
        second = first.swapaxes(1, 2) if single else rates[:, 1 - sample.by_source]
        (a, b), (c, d) = _at_common_rates(first), _at_common_rates(second)
        parts = {
            BOTH: [a * c, b * c, a * d, b * d],
            OWN: [a * (1 - c), b * (1 - c), -a * d, -b * d],
            OTHER: [(1 - a) * c, -b * c, (1 - a) * d, -b * d],
            UNASKED: [a, b, 0 * a, 0 * a],
        }
        return np.concatenate(parts[kind], axis=-1)

    return {kind: MovingColumn(sums[kind == UNASKED], partial(weights, kind)) for kind in KINDS}


def _at_common_rates(rates: Array) -> tuple[Array, Array]:
    """Level and slope, as [draw, a, b], that give a report the same errors for all pairs."""
    p0, scale = rates[..., 0], 1 - rates.sum(axis=-1)
    slope = scale.mean(axis=(1, 2), keepdims=True) / scale
    return p0.mean(axis=(1, 2), keepdims=True) - slope * p0, slope
