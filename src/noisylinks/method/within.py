"""Which rows are compared with which, and with what weights."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.groups import LazyRows, Partition, row_batches


@dataclass(frozen=True, eq=False)
class Within:
    """Each row is compared with the rows of its cell, which removes the cell's fixed effect.

    Both sides of every cross-product are scaled by the root of the row's weight w, so nothing
    downstream knows of weights.
    """

    cells: Partition
    weights: Array | None = None  # None: all alike
    absorbs: bool = True  # if not, the one cell has an intercept, and nothing is demeaned

    @property
    def count(self) -> int:
        """The number of effects that are absorbed."""
        return int(np.count_nonzero(self.cells.sizes)) * self.absorbs

    @property
    def where(self) -> str:
        return " within groups" if self.absorbs else ""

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
        """What the effects, or the intercept, leave of `values`."""
        return values - self.cells.spread(self._mean(values))

    def residual(self, values: Array) -> Array:
        """What the effects leave of `values`."""
        return self.centred(values) if self.absorbs else values

    def transform(self, values: Array) -> Array | float:
        """Demean and scale, in place. Returns what each column loses of its sum of squares."""
        if not self.absorbs:
            self.scale(values)
            return 0
        means = self._mean(values)
        for batch in row_batches(len(values)):
            values[batch] -= means.take(self.cells.codes[batch], axis=0)
            self.scale(values[batch], batch)
        return self._totals @ means**2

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
