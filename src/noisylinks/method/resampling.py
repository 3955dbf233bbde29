"""Both steps redone on resampled groups, from the cross-products alone."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from noisylinks.method.groups import Array, Groups
from noisylinks.method.rank import unit_scale
from noisylinks.method.rates import admissible, solve_rates
from noisylinks.method.terms import Term
from noisylinks.method.twosls import Solution

_CHUNK = 4_000_000  # numbers held at once
# A resample may lack a rare category. The ridge keeps the other coefficients computable, and the
# lost ones show as an inverse of the ridge's own order.
_RIDGE = 1e-13
_LOST = 1e10


@dataclass(frozen=True, eq=False)
class Replicates:
    """One row a resample; NaN where it has no estimate."""

    params: Array
    rates: Array


class _Reweighted:
    """Draws that count each group a given number of times."""

    def __init__(self, counts: Array) -> None:
        self.counts, self.draws = counts.astype(float), len(counts)

    def total(self, per_group: Array) -> Array:
        return np.tensordot(self.counts, per_group, 1)

    def weigh(self, by_draw_and_group: Array) -> Array:
        return by_draw_and_group * self.counts[..., None]

    def term(self, term: Term, weights: Array) -> Array:
        cells = term.cells
        by_cell = weights[:, cells.profile] * self.counts[:, cells.group, None]
        return np.tensordot(by_cell, term.cross, 2)


class _LeftOut:
    """Draws that each lack one of a range of groups."""

    def __init__(self, start: int, stop: int, sums: dict[int, Array]) -> None:
        self.start, self.stop, self.draws = start, stop, stop - start
        self._sums = sums  # shared by the ranges, to keep the whole linear in the groups

    def total(self, per_group: Array) -> Array:
        if id(per_group) not in self._sums:
            self._sums[id(per_group)] = per_group.sum(axis=0)
        return self._sums[id(per_group)] - per_group[self.start : self.stop]

    def weigh(self, by_draw_and_group: Array) -> Array:
        left_out = np.eye(self.draws, by_draw_and_group.shape[1], self.start)
        return by_draw_and_group * (1 - left_out)[..., None]

    def term(self, term: Term, weights: Array) -> Array:
        cells = term.cells
        own = slice(cells.of_group.bounds[self.start], cells.of_group.bounds[self.stop])
        own_weights = weights[cells.group[own] - self.start, cells.profile[own]]
        parts = np.einsum("cm,cmlv->clv", own_weights, term.cross[own])
        return term.total(weights) - Groups(cells.of_group.sizes[self.start : self.stop]).sum(parts)


def leave_one_out(solution: Solution) -> Replicates:
    count, step = len(solution.second_step), _batch_size(solution, reweighted=False)
    sums: dict[int, Array] = {}
    batches = (_LeftOut(k, min(k + step, count), sums) for k in range(0, count, step))
    return _replicate(batches, solution)


def bootstrap(solution: Solution, draws: int, seed: int) -> Replicates:
    count, step = len(solution.second_step), _batch_size(solution, reweighted=True)
    rng = np.random.default_rng(seed)

    def batch(size: int) -> _Reweighted:
        picks = rng.integers(count, size=(size, count)) + count * np.arange(size)[:, None]
        return _Reweighted(np.bincount(picks.ravel(), minlength=size * count).reshape(size, count))

    batches = (batch(min(step, draws - k)) for k in range(0, draws, step))
    return _replicate(batches, solution)


def _batch_size(solution: Solution, reweighted: bool) -> int:
    widths = [8 * block.gram.size for block in solution.blocks]
    for term in (term for block in solution.blocks for term in block.terms):
        rows = len(term.cross) if reweighted or solution.contrast else term.cells.profile_count
        widths.append(rows * term.cross.shape[1])
    return max(_CHUNK // max(*widths, len(solution.second_step) * reweighted), 1)


def _replicate(batches: Iterable[_Reweighted | _LeftOut], solution: Solution) -> Replicates:
    rates, params, values = solution.rates, [], []
    for batch in batches:
        drawn = np.repeat(rates.values[None], batch.draws, axis=0)
        valid: Any = np.ones(batch.draws, bool)
        if rates.moments is not None:
            moments = batch.total(rates.moments)
            drawn = solve_rates(moments, rates.one_sided)
            valid = admissible(drawn, moments).all(axis=(1, 2))
            drawn[~valid] = np.nan
        with np.errstate(over="ignore", invalid="ignore"):
            solved = _solve(batch, solution, rates.by_measure(drawn))
        solved[~valid] = np.nan
        params.append(solved)
        values.append(drawn)
    return Replicates(np.concatenate(params), np.concatenate(values))


def _solve(batch: _Reweighted | _LeftOut, solution: Solution, rates: Array) -> Array:
    scale = unit_scale(solution.normal)
    size = len(scale)
    system = np.zeros((batch.draws, size, size + 1))
    for block in solution.blocks:
        columns = [batch.total(block.zx), batch.total(block.zy)[..., None]]
        if block.terms:
            peer = [batch.term(term, term.weights_at(rates)) for term in block.terms]
            columns.insert(0, np.sum(peer, axis=0))
        norms = unit_scale(block.gram)[:, None]
        right = np.concatenate(columns, axis=-1) / (norms * np.append(scale, 1))
        gram = batch.total(block.zz) / (norms * norms.T) + _RIDGE * np.eye(len(norms))
        system += right[..., :size].transpose(0, 2, 1) @ np.linalg.solve(gram, right)
    if solution.contrast:
        gaps = solution.contrast.at(rates)
        lagged = slice(gaps.shape[-1])
        gaps /= scale[lagged]
        system[:, lagged, lagged] += gaps.transpose(0, 2, 1) @ batch.weigh(gaps)
    system[~np.isfinite(system).all(axis=(1, 2))] = 0
    inverse = np.linalg.inv(system[..., :size] + _RIDGE * np.eye(size))
    params = (inverse @ system[..., size:])[..., 0] / scale
    params[np.abs(np.diagonal(inverse, axis1=1, axis2=2)) > _LOST] = np.nan
    return params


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
