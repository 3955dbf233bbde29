"""Both steps redone on resampled clusters, from the cross-products alone."""

from dataclasses import dataclass

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.groups import Groups
from noisylinks.method.moments.cross_products import Summand
from noisylinks.method.moments.grams import RIDGE, DirectInverse, DowndatedInverse, Grams
from noisylinks.method.rank import unit_scale
from noisylinks.method.rates.closed_form import admissible, solve_rates
from noisylinks.method.solve.twosls import Solution

_CHUNK = 4_000_000  # numbers held at once
_LOST = 1e10  # a variance, in units of the whole sample's scale, that only the ridge bounds


@dataclass(frozen=True, eq=False)
class Replicates:
    """One row a resample; NaN where it has no estimate."""

    params: Array
    rates: Array


class _Reweighted:
    """Draws that count each cluster a given number of times."""

    def __init__(self, counts: Array) -> None:
        self._by_cluster = counts.T.astype(float, order="C")
        self.counts, self.draws = self._by_cluster.T, len(counts)

    def total(self, per_cluster: Array) -> Array:
        return np.tensordot(self.counts, per_cluster, 1)

    def times_taken(self, clusters: Array) -> Array:
        return self.counts[:, clusters]

    def summand(self, term: Summand, weights: Array) -> Array:
        # With the draws last, each stratum's weights are one run in memory.
        by_stratum = np.ascontiguousarray(weights.transpose(1, 2, 0))[term.strata.profile]
        by_stratum *= self._by_cluster[term.strata.cluster, None]
        return np.tensordot(by_stratum.transpose(2, 0, 1), term.cross, 2)

    def inverse(self, grams: Grams) -> DirectInverse:
        return DirectInverse(grams, grams.reweighted(self.counts))


class _LeftOut:
    """Draws that each lack one of the picked clusters."""

    def __init__(self, picks: Array, minor: bool, sums: dict[int, Array]) -> None:
        self.picks, self.minor, self.draws = picks, minor, len(picks)
        self._sums = sums  # shared by the batches, to keep the whole linear in the clusters

    def total(self, per_cluster: Array) -> Array:
        if id(per_cluster) not in self._sums:
            self._sums[id(per_cluster)] = per_cluster.sum(axis=0)
        return self._sums[id(per_cluster)] - per_cluster[self.picks]

    def times_taken(self, clusters: Array) -> Array:
        return clusters != self.picks[:, None]

    def summand(self, term: Summand, weights: Array) -> Array:
        strata = term.strata
        own, by_draw = (
            strata.of_cluster.rows_of(self.picks),
            Groups(strata.of_cluster.sizes[self.picks]),
        )
        own_weights = weights[by_draw.codes, strata.profile[own]]
        parts = np.einsum("cm,cmlv->clv", own_weights, term.cross[own])
        return term.total(weights) - by_draw.sum(parts)

    def inverse(self, grams: Grams) -> DirectInverse | DowndatedInverse:
        if self.minor:
            return DowndatedInverse(grams, self.picks)
        return DirectInverse(grams, grams.without(self.picks))


_Batch = _Reweighted | _LeftOut


def leave_one_out(solution: Solution) -> Replicates:
    grams = [each.z.grams for each in solution.equations]
    minor = np.all([each.minor for each in grams], axis=0)
    sums: dict[int, Array] = {}
    batches = []
    for is_minor in np.unique(minor):
        picks = np.flatnonzero(minor == is_minor)
        rows = int(grams[0].clusters.sizes[picks].max()) if is_minor else grams[0].width
        step = _batch_size(solution, rows, reweighted=False)
        batches += [
            _LeftOut(picks[k : k + step], is_minor, sums) for k in range(0, len(picks), step)
        ]
    order = np.argsort(np.concatenate([batch.picks for batch in batches]))
    params, rates = zip(*(_replicate(batch, solution) for batch in batches), strict=True)
    return Replicates(np.concatenate(params)[order], np.concatenate(rates)[order])


def bootstrap(solution: Solution, draws: int, seed: int) -> Replicates:
    count = len(solution.second_step)
    step = _batch_size(solution, solution.equations[0].z.grams.width, reweighted=True)
    rng = np.random.default_rng(seed)

    def batch(size: int) -> _Reweighted:
        picks = rng.integers(count, size=(size, count)) + count * np.arange(size)[:, None]
        return _Reweighted(np.bincount(picks.ravel(), minlength=size * count).reshape(size, count))

    parts = (_replicate(batch(min(step, draws - k)), solution) for k in range(0, draws, step))
    return Replicates(*map(np.concatenate, zip(*parts, strict=True)))


def _batch_size(solution: Solution, rows: int, reweighted: bool) -> int:
    """`rows` is the height of the matrix of instruments that each draw inverts or subtracts."""
    widths = [8 * max(rows, 1) * each.z.grams.width for each in solution.equations]
    terms = [term for each in solution.equations for term in each.summands]
    widths += [
        t.cross.shape[1] * (len(t.cross) if reweighted else t.strata.profile_count) for t in terms
    ]
    if solution.contrast:
        widths += [term.cross.size for term in solution.contrast.summands]
    return max(_CHUNK // max(*widths, len(solution.second_step) * reweighted, 1), 1)


def _replicate(batch: _Batch, solution: Solution) -> tuple[Array, Array]:
    """The coefficients and the rates of each draw."""
    rates = solution.rates
    drawn = np.repeat(rates.values[None], batch.draws, axis=0)
    failed = np.zeros(batch.draws, bool)
    if rates.moments is not None:
        moments = batch.total(rates.moments)
        drawn = solve_rates(moments, rates.one_sided)
        failed |= ~admissible(drawn, moments).all(axis=(1, 2))
        drawn[failed] = np.nan
    with np.errstate(over="ignore", invalid="ignore"):
        params, lost = _solve(batch, solution, rates.by_measure(drawn))
        basis = solution.basis[:, : params.shape[1]]
        params = np.where(lost, 0, params) @ basis.T
    params[(1.0 * lost @ np.abs(basis.T) > 0) | failed[:, None]] = np.nan
    return params, drawn


def _solve(batch: _Batch, solution: Solution, rates: Array) -> tuple[Array, Array]:
    """2SLS in each draw, as [draw, parameter], and which parameters the draw cannot identify.

    The fixed columns X are among the instruments. So with C = (the varying columns, y), only
    C'(P_Z - P_X) C and (X'X)^-1 X'C are needed, which take a solve for each column of C alone.
    """
    first, count = solution.equations[0], len(solution.equations)
    covariates, lagged = first.fixed, first.varying if first.fixed else len(solution.normal)
    scale = np.append(unit_scale(solution.normal)[:lagged], 1)
    projected = np.zeros((batch.draws, lagged + 1, lagged + 1))
    by_form = np.zeros((count, batch.draws, covariates, lagged + 1))
    for each, place, own in zip(solution.equations, solution.places, by_form, strict=True):
        columns = np.zeros((batch.draws, each.z.grams.width, lagged + 1))
        columns[..., lagged] = batch.total(each.zy)
        for summand in each.summands:
            own_places = np.append(place[: each.varying], lagged)[summand.columns]
            columns[..., own_places] += batch.summand(summand, summand.weights_at(rates))
        columns /= np.outer(each.z.grams.scale, scale)
        inverse = batch.inverse(each.z.grams)
        projected += columns.swapaxes(1, 2) @ inverse.solve(columns)
        own[:] = columns[:, :covariates]
    on_x = by_form.sum(axis=0)
    slopes = inverse.solve(on_x) / count  # every equation has the same X
    projected -= on_x.swapaxes(1, 2) @ slopes
    if count > 1 and covariates and first.z.dummies:
        # Their own coefficients also absorb what sets each form apart from the forms' mean.
        for apart in (by_form - on_x / count)[:, :, : first.z.dummies]:
            projected -= apart.swapaxes(1, 2) @ inverse.solve(apart)
    if solution.contrast:
        gaps = solution.contrast.at(rates) / scale[:lagged]
        taken = batch.times_taken(solution.contrast.clusters.codes)[..., None]
        projected[:, :lagged, :lagged] += gaps.swapaxes(1, 2) @ (gaps * taken)
    projected[~np.isfinite(projected).all(axis=(1, 2))] = 0
    bread = np.linalg.inv(projected[:, :lagged, :lagged] + RIDGE * np.eye(lagged))
    peer, through = bread @ projected[:, :lagged, lagged:], slopes[..., :lagged]
    params = np.concatenate([peer, slopes[..., lagged:] - through @ peer], axis=1)[..., 0]
    of_x = inverse.diagonal(covariates) + ((through @ bread) * through).sum(axis=-1)
    variances = np.hstack([np.diagonal(bread, axis1=1, axis2=2), of_x])
    units = np.append(scale[:lagged], first.z.grams.scale[:covariates])
    return params / units, ~(np.abs(variances) <= _LOST)


def jackknife_covariance(replicates: Array) -> Array:
    """NaN for a parameter that rests on a single group."""
    centred = replicates - replicates.mean(axis=0)
    return centred.T @ centred * (len(replicates) - 1) / len(replicates)


def bootstrap_covariance(replicates: Array) -> Array:
    """Each entry is over the draws in which both parameters exist."""
    exists = np.isfinite(replicates).astype(float)
    means = np.nansum(replicates, axis=0) / np.maximum(exists.sum(axis=0), 1)
    centred, draws = np.nan_to_num(replicates - means), exists.T @ exists
    return centred.T @ centred / np.where(draws > 1, draws - 1, np.nan)
