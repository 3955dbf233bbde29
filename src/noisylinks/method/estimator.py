"""The one estimator behind the replication, the simulations and users' own fits."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import special

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, listed
from noisylinks.method.model import Model
from noisylinks.method.moments.equations import Equation, equation
from noisylinks.method.moments.form import Form
from noisylinks.method.moments.instruments import check_outcome_is_unexplained, covariates
from noisylinks.method.moments.recentred import MovingColumn
from noisylinks.method.moments.regressors import observed_terms
from noisylinks.method.rates.closed_form import Rates, estimate_rates
from noisylinks.method.refusals import check_model, check_terms_vary
from noisylinks.method.sample import Sample
from noisylinks.method.solve import resampling
from noisylinks.method.solve.pooling import with_one_first_stage, with_shared_covariates
from noisylinks.method.solve.shared_effects import Contrast
from noisylinks.method.solve.twosls import Solution, two_sls
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.surveys.arrangement import as_fitted, known_rates_as_fitted
from noisylinks.method.terms import of_outcome
from noisylinks.method.within import Within
from noisylinks.threads import each


@dataclass(frozen=True, eq=False)
class Estimate:
    given: Sample
    sample: Arranged
    model: Model
    forms: tuple[Form, ...]  # none for OLS
    equations: tuple[Equation, ...]  # each by itself, however they were stacked
    solution: Solution
    memo: dict[Hashable, Any] = field(default_factory=dict, repr=False)  # whatever `vcov` is

    @property
    def rates(self) -> Rates:
        return self.solution.rates

    @property
    def within(self) -> Within:
        return (self.forms[0] if self.forms else self.sample).within

    @property
    def is_least_squares(self) -> bool:
        """Whether each peer term is its own instrument."""
        instrumented = of_outcome(self.model.terms(self.sample)) or self.sample.randomized
        return self.model.method != "adjusted" and not instrumented

    @property
    def params(self) -> Array:
        return self.solution.params

    @cached_property
    def names(self) -> tuple[str, ...]:
        peer = tuple(term.name for term in self.model.terms(self.sample))
        z = self.equations[0].z
        return peer + z.names[z.dummies : z.covariates]

    @cached_property
    def left_out(self) -> resampling.Replicates:
        return resampling.leave_one_out(self.solution)

    @cached_property
    def bootstrapped(self) -> resampling.Replicates:
        return resampling.bootstrap(self.solution, self.model.draws, self.model.seed)

    @cached_property
    def cov(self) -> Array:
        """[parameter, parameter], of the kind that the model names."""
        if self.model.vcov != "classical":
            return self.covariance(self.deviations)
        residuals = self.within.scale(self.sample.regressed(self.sample.y) - self.fitted()[0])
        return self.solution.bread * (residuals @ residuals) / self._residual_dof

    @property
    def deviations(self) -> Array:
        """[cluster or draw, parameter]. Two fits of one sample have the same clusters and draws."""
        if self.model.vcov == "jackknife":
            if np.isnan(self.left_out.params[:, 0]).any():
                raise IdentificationError(_no_jackknife(self))
            return self.left_out.params
        if self.model.vcov == "bootstrap":
            if np.isnan(self.bootstrapped.params[:, 0]).mean() > 0.5:
                raise IdentificationError(
                    "The bootstrap has no answer: most draws have no estimate. Add groups."
                )
            return self.bootstrapped.params
        return (
            self.solution.influence if self.model.vcov == "cluster" else self.solution.second_step
        )

    def covariance(self, deviations: Array) -> Array:
        if self.model.vcov == "jackknife":
            # With known rates, a cluster without rows is no part of the sample.
            counted = (self.sample.row_clusters.sizes > 0) | (self.rates.moments is not None)
            return resampling.jackknife_covariance(deviations[counted])
        if self.model.vcov == "bootstrap":
            return resampling.bootstrap_covariance(deviations)
        return deviations.T @ deviations * self._small_sample_factor

    @property
    def std_errors(self) -> Array:
        return np.sqrt(np.diag(self.cov))

    @property
    def rate_std_errors(self) -> Array:
        """Shaped like `rates.values`, and of the same kind as the coefficients' errors."""
        if self.rates.influence is None or self.model.vcov not in ("jackknife", "bootstrap"):
            return self.rates.std_errors
        drawn = (self.left_out if self.model.vcov == "jackknife" else self.bootstrapped).rates
        variances = np.diag(self.covariance(drawn.reshape(len(drawn), -1)))
        return np.sqrt(variances).reshape(self.rates.values.shape)

    @property
    def _residual_dof(self) -> int:
        return self.sample.nobs - len(self.params) - self.sample.within.count

    @property
    def _small_sample_factor(self) -> float:
        if not self.model.small_sample:
            return 1
        clusters, rows = self.sample.clusters, self.sample.nobs * len(self.equations)
        return clusters / (clusters - 1) * (rows - 1) / (rows - len(self.params))

    @property
    def dof(self) -> float:
        """Of the t distribution behind p-values and intervals; infinite for the normal."""
        if self.model.vcov == "classical":
            return self._residual_dof
        if self.model.small_sample or self.model.vcov in ("jackknife", "bootstrap"):
            return self.sample.clusters - 1
        return np.inf

    @property
    def pvalues(self) -> Array:
        return 2 * special.stdtr(self.dof, -np.abs(self.params / self.std_errors))

    def conf_int(self, level: float = 0.95) -> Array:
        half = special.stdtrit(self.dof, (1 + level) / 2) * self.std_errors
        return np.column_stack([self.params - half, self.params + half])

    def fitted(self) -> Array:
        """[form, row], with the group effects and the observed peer term."""
        sample, x = self.sample, covariates(self.sample).values
        lagged, y = len(self.params) - x.shape[1], sample.regressed(sample.y)[:, None]
        errors = np.tile(y - x @ self.params[lagged:, None], len(self.equations))
        for column, form in zip(errors.T, self.forms, strict=False):
            peer = observed_terms(sample, form.peers, form.terms, self.rates.by_measure())
            column -= peer @ self.params[:lagged]
        effects = errors - self.within.residual(errors)
        if self.model.shares_effects(sample):
            effects = effects.mean(axis=1, keepdims=True)
        return (y - errors + effects).T

    @cached_property
    def naive(self) -> "Estimate | None":
        """With the measures taken as the truth; None if that has no estimate or no errors."""
        try:
            refit = self.refit(method="naive", rates=None)
            return refit if len(refit.cov) else None
        except IdentificationError:
            return None

    @cached_property
    def with_count(self) -> "Estimate":
        """With the number of links as a control, from the same pass over the data."""
        return estimate(self.given, replace(self.model, counted=True), self.rates)

    def with_moving(self, by_form: Sequence[dict[str, MovingColumn]]) -> "Estimate":
        """The same estimate, whose errors allow for these instruments' dependence on the rates."""
        sample, rates, equations = self.sample, self.rates.by_measure(), []
        errors = (sample.regressed(sample.y) - self.fitted()) * self.within.roots**2
        for k, (built, moving) in enumerate(zip(self.equations, by_form, strict=True)):
            s = self.forms[k].row_weights(sample, rates) if self.forms else 1.0
            residuals, names = errors[k] * s * np.mean(s), np.array(built.z.names)
            added = (
                column.summand(sample, rates, residuals, names == name, built.varying)
                for name, column in moving.items()
            )
            equations.append(replace(built, summands=(*built.summands, *added)))
        solution = _solution(sample, self.model, self.forms, equations, self.rates)
        return replace(self, equations=tuple(equations), solution=solution)

    def with_errors(self, vcov: Any) -> "Estimate":
        return replace(self, model=replace(self.model, vcov=vcov))

    def refit(self, **changes: Any) -> "Estimate":
        """The same sample under other options; passes over the data are shared."""
        return estimate(self.given, replace(self.model, **changes))


def _no_jackknife(fit: Estimate) -> str:
    sample, unit = fit.sample, fit.sample.unit
    failed = np.flatnonzero(np.isnan(fit.left_out.params[:, 0])).tolist()
    estimated = fit.rates.moments is not None
    no_rates = [s for s in failed if estimated and np.isnan(fit.left_out.rates[s]).all()]
    causes = {
        "the rates have no solution with p0 + p1 < 1. They are barely identified: give known "
        "`rates`, or a `same` that predicts links more strongly": no_rates,
        f"nothing identifies {fit.names[0]!r}: the other {unit}s have too little variation in it "
        "or in its instruments": sorted(set(failed) - set(no_rates)),
    }
    sentences = [
        f"Without {f'the {unit}' if len(culprits) == 1 else f'any one of the {unit}s'} "
        f"{listed(map(sample.cluster_name, culprits))}, {cause}."
        for cause, culprits in causes.items()
        if culprits
    ]
    return (
        f"The jackknife has no answer. {' '.join(sentences)} vcov='cluster' gives an estimate, but "
        f"one that rests on single {unit}s."
    )


def first_step(given: Sample, model: Model) -> Rates:
    """The rates that W is built with: estimated, known, or zero for the naive fit and OLS."""
    sample = as_fitted(given, model)
    if model.method != "adjusted":
        width = len(sample.category_names)
        return Rates.given(np.zeros((len(sample.measures), width, width, 2)))
    if model.rates is not None:
        return Rates.given(known_rates_as_fitted(model.rates, sample))
    return estimate_rates(sample, model.unknown, model.one_sided, model.rate_weights)


def estimate(given: Sample, model: Model, rates: Rates | None = None) -> Estimate:
    """Both steps: the rates p, then 2SLS of y on R(p) = (W(p) y, X), stacked over the forms.

    The naive fit is the same with p = 0 and instruments from the peer term's own H. `rates` is
    the result of `first_step`, where that has been run apart.
    """
    sample = as_fitted(given, model)
    check_model(sample, model)
    rates = rates or first_step(sample, model)
    forms = model.structural_forms(sample, rates.by_measure())
    check_terms_vary(sample, model, rates.by_measure())
    equations = tuple(each(partial(equation, sample), forms or [None], sample.nobs))
    check_outcome_is_unexplained(equations[0].z, sample.within)
    solution = _solution(sample, model, forms, equations, rates)
    fit = Estimate(given, sample, model, forms, equations, solution)
    if rates.influence is None or not any(form.rates for form in forms):
        return fit
    return fit.with_moving([form.moving_columns(sample) for form in forms])


def _solution(
    sample: Arranged,
    model: Model,
    forms: Sequence[Form],
    equations: Sequence[Equation],
    rates: Rates,
) -> Solution:
    if len(forms) == 2 and model.form == "both":
        equations = [with_one_first_stage(*equations)]
    elif len(forms) == 2 and model.stacked_covariates == "shared":
        equations = [with_shared_covariates(*equations)]
    contrast = Contrast.of(sample, forms) if model.shares_effects(sample) else None
    return two_sls(equations, rates, contrast)
