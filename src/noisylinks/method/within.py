"""Which rows are compared with which, and with what weights."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.crossed import Crossed
from noisylinks.method.groups import LazyRows, Partition, row_batches


@dataclass(frozen=True, eq=False)
class Within:
    """Each row is compared with the rows of its cell, which removes the cell's fixed effect.

    Both sides of every cross-product are scaled by the root of the row's weight w, so nothing
    downstream knows of weights.
    """

    cells: Partition
    weights: Array | None = None  # None: all alike
    absorbs: bool = True  # if not, there is one cell, and nothing is demeaned
    splits_groups: bool = False  # the cells are smaller than the groups
    crossed: Crossed | None = None  # if several effects lie within the groups; `cells` is the first
    dummies: Array | None = None  # [row, level], of the effects that cross the groups
    dummy_names: tuple[str, ...] = ()  # each one's effect

    @property
    def has_effects(self) -> bool:
        """If not, the regression has an intercept."""
        return self.absorbs or self.dummies is not None

    @cached_property
    def count(self) -> int:
        """The number of effects that are estimated."""
        absorbed = self.crossed.rank if self.crossed else np.count_nonzero(self.cells.sizes)
        return int(absorbed) * self.absorbs + len(self.dummy_names)

    @property
    def unit(self) -> str:
        return "cell" if self.splits_groups else "group"

    @property
    def where(self) -> str:
        return f" within {self.unit}s" if self.absorbs else ""

    @cached_property
    def shares(self) -> Array:
        """Each row's part in its cell's mean."""
        return (1 if self.weights is None else self.weights) / self.cells.spread(self._totals)

    @cached_property
    def _totals(self) -> Array:
        return self.cells.sizes if self.weights is None else self.cells.sum(self.weights)

    @cached_property
    def roots(self) -> Array:
        return np.ones(self.cells.bounds[-1]) if self.weights is None else np.sqrt(self.weights)

    def scale(self, values: Array, rows: slice | Array = slice(None)) -> Array:
        """In place. `values` are those of some `rows`."""
        if self.weights is not None:
            values *= self.roots[rows].reshape(-1, *[1] * (values.ndim - 1))
        return values

    def _mean(self, values: Array) -> Array:
        totals = self._totals
        return (self.cells.sum(values, self.weights).T / np.where(totals > 0, totals, 1)).T

    def centred(self, values: Array) -> Array:
        """What the cells' effects, or an intercept, leave of `values`."""
        if self.crossed:
            return self.crossed.residual(values)
        return values - self.cells.spread(self._mean(values))

    def residual(self, values: Array) -> Array:
        """What all effects leave of `values`."""
        left = self.centred(values) if self.absorbs else values
        if self.dummies is None:
            return left
        dummies = self.centred(1.0 * self.dummies) if self.absorbs else 1.0 * self.dummies
        weighted = dummies.T * self.roots**2
        return left - dummies @ np.linalg.solve(weighted @ dummies, weighted @ left)

    def transform(self, values: Array) -> Array | float:
        """Demean and scale, in place. Returns what each column loses of its sum of squares."""
        if self.crossed:
            before = self.roots**2 @ values**2
            values[:] = self.scale(self.crossed.residual(values))
            return before - (values**2).sum(axis=0)
        if not self.absorbs:
            self.scale(values)
            return 0
        means = self._mean(values)
        for batch in row_batches(len(values)):
            values[batch] -= means.take(self.cells.codes[batch], axis=0)
            self.scale(values[batch], batch)
        return self._totals @ means**2

    def compared(self, links: sparse.csr_array, nodes: Array) -> sparse.csr_array:
        """The links between rows that are compared, and maybe others. `nodes` are the rows'."""
        if not self.splits_groups:
            return links
        cell = np.full(links.shape[0], -1, np.int32)
        cell[nodes] = self.cells.codes
        alike = np.repeat(cell, np.diff(links.indptr)) == cell[links.indices]
        return sparse.csr_array((links.data * alike, links.indices, links.indptr), links.shape)

    def differenced(self, z: Array, s: Array, change: Array | None) -> LazyRows:
        """z*_i = sum_k share_k s_k (z_i - z_k), with `change` added to the last columns.

        `z` and the result are scaled. The sum of w_i z*_i s_i over a cell is exactly 0, so its
        effect cancels whatever s is.
        """
        of_s = self._mean(s)[:, None]
        of_products = self.cells.sum(z, self.shares * s / self.roots)

        def build(rows: slice | Array) -> Array:
            cell = self.cells.codes[rows]
            others = of_products[cell]
            if change is not None:
                others[:, -change.shape[1] :] -= change[rows]
            return z[rows] * of_s[cell] - self.scale(others, rows)

        return LazyRows(z.shape, build)
