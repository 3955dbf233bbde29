"""Z'W(p)v kept by group and profile, so that any rates and any resample need no further pass."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from noisylinks.method.adjusted import Profiles
from noisylinks.method.forms import PeerReports
from noisylinks.method.groups import Array, Groups
from noisylinks.method.sample import Sample

_STEP = 1e-6


class Cells:
    """The regression rows, split by group and profile."""

    def __init__(self, sample: Sample, kinds: Profiles) -> None:
        self.profile_count = len(kinds.category)
        self._order: Array | slice = slice(None)
        self._runs = sample.row_groups
        codes = np.arange(sample.groups.count)
        if self.profile_count > 1:
            key = sample.regressed(sample.group) * self.profile_count + kinds.of_row
            self._order = np.argsort(key, kind="stable")
            codes, sizes = np.unique(key, return_counts=True)
            self._runs = Groups(sizes)
        self.group, self.profile = np.divmod(codes, self.profile_count)
        self.of_group = Groups(np.bincount(self.group, minlength=sample.groups.count))

    def products(self, left: Array, sums: Array) -> Array:
        """[cell, slot, instrument, variable] from row-level instruments and slot sums."""
        rows, slots, variables = sums.shape
        flat = self._runs.products(left[self._order], sums.reshape(rows, -1)[self._order])
        return flat.reshape(len(flat), -1, slots, variables).transpose(0, 2, 1, 3).copy()


@dataclass(frozen=True, eq=False)
class Term:
    """One additive part of Z'(Wy, Wx)."""

    reports: PeerReports
    cells: Cells
    cross: Array  # [cell, slot, instrument, variable]
    weights: Callable[[Array], Array]  # rates [draw, a, b, 2] -> [draw, profile, slot]

    @cached_property
    def _by_profile(self) -> Array:
        order = np.argsort(self.cells.profile, kind="stable")
        sizes = np.bincount(self.cells.profile, minlength=self.cells.profile_count)
        return Groups(sizes).sum(self.cross[order])

    def weights_at(self, by_measure: Array) -> Array:
        """[draw, profile, slot] from rates [draw, measure, a, b, (p0, p1)]."""
        return self.weights(self.reports.rates(by_measure))

    def total(self, weights: Array) -> Array:
        """The sum over all groups, as [draw, instrument, variable]."""
        return np.tensordot(weights, self._by_profile, 2)

    def by_group(self, weights: Array) -> Array:
        """[group, instrument, variable], for one draw's weights."""
        cells = np.einsum("cm,cmlv->clv", weights[self.cells.profile], self.cross)
        return self.cells.of_group.sum(cells)


def rate_slopes(function: Callable[[Array], Array], rates: Array) -> Array:
    """The derivative in each rate, by central differences, of a function of a batch of rates."""
    steps = _STEP * np.eye(rates.size).reshape(-1, *rates.shape)
    return (function(rates + steps) - function(rates - steps)) / (2 * _STEP)
