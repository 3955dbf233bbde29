"""Cluster-robust tests of the instruments and of the two forms.

Each treats the clusters' moments as independent draws and takes Hotelling's reference distribution,
which allows for their covariance being estimated from few clusters. Each form has its own group
effects and its own covariate coefficients here.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, SupportsFloat

import numpy as np
from scipy import linalg, special

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, InputError
from noisylinks.method.estimator import Estimate
from noisylinks.method.memo import remembered
from noisylinks.method.model import only_means
from noisylinks.method.moments.equations import Equation, equation
from noisylinks.method.moments.sides import others_sides
from noisylinks.method.rank import full_rank, solve_scaled, unit_scale
from noisylinks.method.rates.closed_form import Rates
from noisylinks.method.solve.twosls import two_sls
from noisylinks.threads import each

REJECTION_LEVEL = 0.01  # at which a test draws a warning
SPARE_CLUSTERS = 5  # clusters beyond the moments that a test needs


@dataclass(frozen=True)
class Statistic:
    """A test of the model.

    Attributes:
        value, df, pvalue: The statistic, its degrees of freedom and its p-value.
        reason: Why the test does not apply, if it does not. The value is then NaN.
    """

    value: float = np.nan
    df: int = 0
    pvalue: float = np.nan
    reason: str = ""


@dataclass(frozen=True)
class ConfidenceSet:
    """A union of intervals, which may be empty or unbounded. `value in the_set` works.

    Attributes:
        intervals, level: The pairs of ends, and the confidence level.
        reason: Why there is no set, if there is none.
    """

    intervals: tuple[tuple[float, float], ...] = ()
    level: float = 0.95
    reason: str = ""

    def __contains__(self, value: object) -> bool:
        if not isinstance(value, SupportsFloat):
            raise InputError(f"A confidence set holds numbers, not a {type(value).__name__}.")
        return any(low <= float(value) <= high for low, high in self.intervals)

    def __str__(self) -> str:
        parts = " and ".join(f"[{low:.4g}, {high:.4g}]" for low, high in self.intervals)
        return self.reason or parts or "empty: the instruments agree on no value"


def _obstacle(fit: Estimate, moments: Array) -> str:
    clusters, count, few = fit.sample.clusters, moments.shape[1], f"too few {fit.sample.unit}s"
    if clusters < count + SPARE_CLUSTERS:
        return f"{few}: {clusters} for {count} restrictions, {count + SPARE_CLUSTERS} needed"
    if not full_rank(moments.T @ moments):
        return f"{few} vary in some instrument"
    return ""


def _quadratic_form(total: Array, by_cluster: Array) -> float:
    return float(total @ solve_scaled(by_cluster.T @ by_cluster, total[:, None])[:, 0])


def hotelling(fit: Estimate, total: Array, by_cluster: Array) -> Statistic:
    """The Wald statistic over its degrees of freedom, for a `total` with errors `by_cluster`."""
    if reason := _obstacle(fit, by_cluster):
        return Statistic(reason=reason)
    clusters, df = fit.sample.clusters, len(total)
    value = _quadratic_form(total, by_cluster) / df
    pvalue = special.fdtrc(df, clusters - df, value * (clusters - df) / clusters)
    return Statistic(value, df, float(pvalue))


class _FreeMoments(NamedTuple):
    """What 2SLS on the other peer terms and the covariates leaves of a form's moments."""

    of_y: Array  # [cluster, moment]; this and the next with each cluster's part in the first step
    of_peer: Array  # of the first peer term
    peer_total: Array
    peer_scores: Array  # each cluster's error in `peer_total`, as a first stage has it


@remembered
def _free_moments(fit: Estimate) -> list[_FreeMoments]:
    return each(partial(_free_moments_of, rates=fit.rates), fit.equations, fit.sample.nobs)


def _free_moments_of(form: Equation, rates: Rates) -> _FreeMoments:
    zy, varying = form.products(rates.by_measure())
    targets, others, grams = np.dstack([zy, varying[..., 0]]), varying[..., 1:], form.z.grams
    total, totals, scale = form.total(others), targets.sum(axis=0), grams.scale[:, None]
    stage = solve_scaled(grams.total, total)
    slopes = solve_scaled(stage.T @ total, stage.T @ totals)
    free = np.linalg.qr(total / scale, mode="complete").Q[:, total.shape[1] :] / scale
    targets -= form.times(others, slopes)
    of_y, of_peer = targets[..., 0] @ free, targets[..., 1] @ free
    first_stage = solve_scaled(grams.total, (totals - total @ slopes)[:, 1:])
    on_y, on_peer = -slopes[: others.shape[-1]].T
    return _FreeMoments(
        of_y + form.first_step_shift(rates, np.hstack([0, on_y, 1])) @ free,
        of_peer + form.first_step_shift(rates, np.hstack([1, on_peer, 0])) @ free,
        of_peer.sum(axis=0),
        of_peer - grams.times(first_stage)[..., 0] @ free,
    )


@remembered
def first_stage_f(fit: Estimate) -> list[Statistic]:
    """For each form, the clustered Wald statistic of the excluded instruments over their number.

    With contextual effects it is conditional on them, as in Sanderson and Windmeijer (2016).
    """
    if fit.is_least_squares:
        return [Statistic(reason="least squares has no first stage")] * len(fit.equations)
    return [hotelling(fit, form.peer_total, form.peer_scores) for form in _free_moments(fit)]


def _moment_line(fit: Estimate) -> tuple[Array, Array]:
    """[cluster, moment]: a and b such that a - lambda b are the free moments."""
    forms = _free_moments(fit)
    return np.hstack([form.of_y for form in forms]), np.hstack([form.of_peer for form in forms])


def weak_instrument_set(fit: Estimate, level: float = 0.95) -> ConfidenceSet:
    """The peer effects that a clustered Anderson-Rubin test does not reject."""
    a, b = _moment_line(fit)
    # Centred at the estimate and in units of its error, the roots are well conditioned.
    centre, unit = fit.params[0], np.linalg.norm(fit.solution.influence[:, 0])
    a, b = a - centre * b, unit * b
    if reason := _obstacle(fit, a):
        return ConfidenceSet(level=level, reason=reason)
    scale = np.linalg.norm(a, axis=0)
    a, b = a / scale, b / scale
    clusters, df = fit.sample.clusters, a.shape[1]
    critical = clusters * special.betaincinv(df / 2, (clusters - df) / 2, level)

    def form(left: Array, right: Array) -> Array:
        return critical * left.T @ right - np.outer(left.sum(axis=0), right.sum(axis=0))

    def accepted(value: float) -> bool:
        moments = a - value * b
        return _quadratic_form(moments.sum(axis=0), moments) <= critical

    # The statistic equals the critical value where form(a - x b, a - x b) is singular.
    zero, one = np.zeros((df, df)), np.eye(df)
    roots = linalg.eigvals(
        np.block([[zero, one], [-form(a, a), form(a, b) + form(b, a)]]),
        np.block([[one, zero], [zero, form(b, b)]]),
    )
    cuts = np.unique(roots[np.isfinite(roots) & (roots.imag == 0)].real)
    reach = 2 * np.abs(cuts).max(initial=1)
    probes = np.convolve([-reach, *cuts, reach], [0.5, 0.5], "valid")
    inside = [False, *map(accepted, probes), False]
    edges = (centre + unit * np.array([-np.inf, *cuts, np.inf]))[np.diff(inside)].tolist()
    return ConfidenceSet(tuple(zip(edges[::2], edges[1::2], strict=True)), level)


def overidentification(fit: Estimate) -> Statistic:
    """Hansen's J for the excluded instruments, clustered, with the first step's error."""
    a, b = _moment_line(fit)
    if a.shape[1] == 1:
        return Statistic(reason="exactly identified: there is no restriction to test")
    scale = unit_scale(b.T @ b)
    free = linalg.null_space(b.sum(axis=0, keepdims=True) / scale) / scale[:, None]
    moments = (a - fit.params[0] * b) @ free
    if reason := _obstacle(fit, moments):
        return Statistic(reason=reason)
    clusters, df = fit.sample.clusters, moments.shape[1]
    value = _quadratic_form(moments.sum(axis=0), moments)
    pvalue = special.betaincc(df / 2, (clusters - df) / 2, min(value / clusters, 1))
    return Statistic(value, df, float(pvalue))


def forms_agree(fit: Estimate) -> Statistic:
    """The t statistic of the first form's peer effect less the second's.

    Where only one form is fitted, it is a node's own reports less what others say of it.
    """
    if reason := _no_second_form(fit):
        return Statistic(reason=reason)
    try:
        first, second = (two_sls([form], fit.rates) for form in _both_forms(fit))
    except IdentificationError:
        return Statistic(reason="the other form has no estimate")
    influence = (first.influence - second.influence)[:, :1]
    if reason := _obstacle(fit, influence):
        return Statistic(reason=reason)
    df = fit.sample.clusters - 1
    value = (first.params[0] - second.params[0]) / np.sqrt((influence**2).sum() * (df + 1) / df)
    return Statistic(float(value), df, float(2 * special.stdtr(df, -abs(value))))


def _no_second_form(fit: Estimate) -> str:
    model = fit.model
    if len(fit.forms) == 2 or len(model.possible_forms(fit.sample)) == 2:
        return ""
    if model.method != "adjusted":
        return "one measure gives one form only"
    if model.uses_others_reports(fit.sample):
        return "the cap censors a node's own reports, so their form is known to be off"
    if model.cap is not None:
        return "under a cap, only a node's own reports give the mean over all its peers"
    # Estimating the rates from one measure already assumes that links are mutual, but for p0.
    mutual = model.true_network == "undirected" or model.merge
    mutual |= model.rates is None and not only_means(fit.sample)
    if len(fit.sample.measures) == 1 and (model.true_network == "directed" or not mutual):
        return "one measure gives one form only, unless true_network is 'undirected'"
    return ""


def _both_forms(fit: Estimate) -> Sequence[Equation]:
    sample, model, rates = fit.sample, fit.model, fit.rates.by_measure()
    if len(fit.equations) == 2:
        return fit.equations
    if len(model.possible_forms(sample)) == 2:
        forms = replace(model, form=None).structural_forms(sample, rates)
    else:
        forms = (*fit.forms, model.form_of(sample, others_sides(sample), rates))
    return [equation(sample, form) for form in forms]
