"""Which rows are compared with which."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.groups import LazyRows, Partition, row_batches


@dataclass(frozen=True, eq=False)
class Within:
    """Each row is compared with the rows of its cell, which removes the cell's fixed effect."""

    cells: Partition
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
        return 1 / self.cells.spread(self.cells.sizes)

    def centred(self, values: Array) -> Array:
        """What the effects, or the intercept, leave of `values`."""
        return values - self.cells.spread(self.cells.mean(values))

    def residual(self, values: Array) -> Array:
        """What the effects leave of `values`."""
        return self.centred(values) if self.absorbs else values

    def transform(self, values: Array) -> Array | float:
        """`residual`, in place. Returns what each column loses of its sum of squares."""
        if not self.absorbs:
            return 0
        means = self.cells.mean(values)
        for batch in row_batches(len(values)):
            values[batch] -= means[self.cells.codes[batch]]
        return self.cells.sizes @ means**2

    def differenced(self, z: Array, s: Array, change: Array | None) -> LazyRows:
        """z*_i = sum_k share_k s_k (z_i - z_k), with `change` added to the last columns.

        The sum of z*_i s_i over a cell is exactly 0, so its effect cancels whatever s is.
        """
        of_s, of_products = self.cells.mean(s)[:, None], self.cells.mean(z, s)

        def build(rows: slice | Array) -> Array:
            cell = self.cells.codes[rows]
            part = z[rows] * of_s[cell]
            part -= of_products[cell]
            if change is not None:
                part[:, -change.shape[1] :] += change[rows]
            return part

        return LazyRows(z.shape, build)
