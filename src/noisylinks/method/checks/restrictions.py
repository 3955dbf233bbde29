"""Tests of linear restrictions on the coefficients of one fit, or between two fits."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, p_value_text
from noisylinks.method.estimator import Estimate
from noisylinks.method.rank import full_rank, solve_scaled


@dataclass(frozen=True)
class WaldTest:
    """A test that one or more combinations of coefficients are zero.

    Attributes:
        statistic: The Wald statistic.
        df: The number of restrictions.
        pvalue: From the same distribution as the fit's own p-values: chi-squared, or F.
        estimate, std_error: For one restriction, its left side less its right. Otherwise NaN.
    """

    statistic: float
    df: int
    pvalue: float
    estimate: float = np.nan
    std_error: float = np.nan

    def __str__(self) -> str:
        p = p_value_text(self.pvalue)
        if self.df == 1:
            return f"{self.estimate:.4g} ({self.std_error:.2g}), {p}"
        return f"Wald statistic {self.statistic:.4g} for {self.df} restrictions, {p}"


def wald(gaps: Array, cov: Array, dof: float) -> WaldTest:
    if not (np.isfinite(cov).all() and (np.diag(cov) > 0).all() and full_rank(cov)):
        raise IdentificationError(
            "These restrictions cannot be tested together: one follows from the others, or the "
            "groups are too few to give each a variance. Test fewer."
        )
    df, value = len(gaps), float(gaps @ solve_scaled(cov, gaps[:, None])[:, 0])
    pvalue = special.chdtrc(df, value) if np.isinf(dof) else special.fdtrc(df, dof, value / df)
    alone = (float(gaps[0]), float(np.sqrt(cov[0, 0]))) if df == 1 else ()
    return WaldTest(value, df, float(pvalue), *alone)


def restricted(fit: Estimate, matrix: Array, values: Array | float = 0.0) -> WaldTest:
    """That `matrix` times the coefficients equals `values`."""
    used = matrix.any(axis=0)  # another coefficient may have no variance
    cov = matrix[:, used] @ fit.cov[np.ix_(used, used)] @ matrix[:, used].T
    return wald(matrix @ fit.params - values, cov, fit.dof)


def difference(fit: Estimate, other: Estimate, term: int = 0) -> WaldTest:
    """A coefficient less that of another fit of the sample, allowing for the first step."""
    if fit.model.vcov == "second_step":
        fit = fit.with_errors("cluster")
    if other.model.vcov != fit.model.vcov:
        other = other.with_errors(fit.model.vcov)
    gap = fit.params[[term]] - other.params[[term]]
    cov = fit.covariance(fit.deviations[:, [term]] - other.deviations[:, [term]])
    if cov[0, 0] <= 1e-20 * fit.cov[term, term]:  # the two are one estimator
        return WaldTest(0.0, 1, 1.0, 0.0, 0.0)
    return wald(gap, cov, fit.dof)
