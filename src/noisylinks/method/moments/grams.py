"""Z_s'Z_s for each cluster s, and the inverse of Z'Z when clusters are resampled.

With L instruments these take L^2 numbers a cluster, far more than its rows if L is large. They are
then not stored, and whatever needs them goes back to the rows.
"""

from copy import copy
from functools import cached_property

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.groups import Partition, row_batches
from noisylinks.method.rank import unit_scale

_STORED = 10_000_000  # numbers that are always worth storing
# A resample may lack a rare category. The ridge keeps the other coefficients computable, and the
# lost ones show as an inverse of the ridge's own order.
RIDGE = 1e-13
_SAFE_LEVERAGE = 0.9


class Grams:
    def __init__(self, values: Array, clusters: Partition) -> None:
        self.values, self.clusters, self.width = values, clusters, values.shape[1]
        small = clusters.count * self.width**2 <= max(values.size, _STORED)
        self._stored = clusters.products(values, values) if small else None
        # `_stored` may be a view of the first columns of this.
        self._whole = self._stored
        self.total = values.T @ values if self._stored is None else self._stored.sum(axis=0)
        self.scale = unit_scale(self.total)
        self._inverses: dict[int, Array] = {}

    def of_columns(self, kept: slice | Array) -> "Grams":
        """A slice has to start at the first column."""
        part = copy(self)
        part.values, part.total = self.values[:, kept], self.total[kept][:, kept]
        part.scale, part.width, part._inverses = self.scale[kept], len(part.total), {}
        vars(part).pop("minor", None)
        if self._stored is not None:
            part._stored = self._stored[:, kept][:, :, kept]
            if not isinstance(kept, slice):
                part._whole = part._stored = np.ascontiguousarray(part._stored)
        return part

    def times(self, coefficients: Array) -> Array:
        """Z_s'Z_s b as [cluster, instrument, k], for b [instrument, k] on the first instruments."""
        first = slice(len(coefficients))
        if self._whole is None:
            return self.clusters.products(self.values, self.values[:, first] @ coefficients)
        count, width, _ = self._whole.shape
        padded = np.zeros((width, coefficients.shape[1]))
        padded[first] = coefficients  # one long product is faster than one for each cluster
        products = self._whole.reshape(count * width, width) @ padded
        return products.reshape(count, *padded.shape)[:, : self.width]

    def without(self, picks: Array) -> Array:
        """Z'Z without each of the picked clusters, as [pick, instrument, instrument]."""
        if self._stored is not None:
            return self.total - self._stored[picks]
        rows = self.values[self.clusters.rows_of(picks)]
        return self.total - Partition(self.clusters.sizes[picks]).products(rows, rows)

    def reweighted(self, counts: Array) -> Array:
        """Z'Z with each cluster taken counts[draw, cluster] times."""
        if self._stored is not None:
            return np.tensordot(counts, self._stored, 1)
        grams = np.zeros((len(counts), self.width, self.width))
        for gram, roots in zip(grams, np.sqrt(counts), strict=True):
            weights = roots[self.clusters.codes]
            drawn = np.flatnonzero(weights)
            for batch in row_batches(len(drawn)):
                rows = self.values[drawn[batch]] * weights[drawn[batch], None]
                gram += rows.T @ rows
        return grams

    def inverse(self, first: int) -> Array:
        """Of Z'Z for the first instruments, each scaled to length 1."""
        if first not in self._inverses:
            scale = self.scale[:first]
            scaled = self.total[:first, :first] / np.outer(scale, scale)
            self._inverses[first] = np.linalg.inv(scaled)
        return self._inverses[first]

    @cached_property
    def minor(self) -> Array:
        """The clusters for `DowndatedInverse`: few rows, and no instrument rests on them.

        Leverages add up to L, so all but about L small clusters qualify.
        """
        if self._stored is not None:
            return np.zeros(self.clusters.count, bool)
        scaled = (self.values[batch] / self.scale for batch in row_batches(len(self.values)))
        leverage = [((rows @ self.inverse(self.width)) * rows).sum(axis=1) for rows in scaled]
        light = self.clusters.sum(np.concatenate(leverage)) < _SAFE_LEVERAGE
        return light & (self.clusters.sizes < self.width / 2)


class DirectInverse:
    """Solves with each draw's own Z'Z. Instruments are scaled to length 1 in the whole sample."""

    def __init__(self, grams: Grams, drawn: Array) -> None:
        self._scaled = drawn / np.outer(grams.scale, grams.scale) + RIDGE * np.eye(grams.width)

    def solve(self, right: Array) -> Array:
        """For `right` [draw, instrument, k], which may cover just the first instruments."""
        first = right.shape[1]
        return np.linalg.solve(self._scaled[:, :first, :first], right)

    def diagonal(self, first: int) -> Array:
        return np.diagonal(np.linalg.inv(self._scaled[:, :first, :first]), axis1=1, axis2=2)


class DowndatedInverse:
    """The same for leaving out a minor cluster, in time L^2 a row rather than L^3 a cluster.

    (A - Z'Z)^-1 = A^-1 + A^-1 Z' (I - Z A^-1 Z')^-1 Z A^-1, for the cluster's rows Z.
    """

    def __init__(self, grams: Grams, picks: Array) -> None:
        sizes, self._grams = grams.clusters.sizes[picks], grams
        present = np.arange(sizes.max()) < sizes[:, None]
        self._rows = np.zeros((*present.shape, grams.width))
        self._rows[present] = grams.values[grams.clusters.rows_of(picks)] / grams.scale

    def solve(self, right: Array) -> Array:
        inverse, rows = self._grams.inverse(right.shape[1]), self._rows[..., : right.shape[1]]
        lifted = np.tensordot(rows, inverse, 1).swapaxes(1, 2)
        whole = np.tensordot(right, inverse, (1, 0)).swapaxes(1, 2)
        return whole + lifted @ np.linalg.solve(np.eye(rows.shape[1]) - rows @ lifted, rows @ whole)

    def diagonal(self, first: int) -> Array:
        """The whole sample's, which is within a factor of 10 at such a leverage."""
        return np.diag(self._grams.inverse(first))
