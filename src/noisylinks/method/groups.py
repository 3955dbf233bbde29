"""Sums and cross-products over runs of consecutive rows."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[Any]


class Groups:
    """Consecutive runs of rows, given by their sizes. A run may be empty."""

    def __init__(self, sizes: Array) -> None:
        self.sizes = sizes
        self.count = len(sizes)
        self.bounds = np.concatenate([[0], np.cumsum(sizes)])

    @cached_property
    def _indicator(self) -> sparse.csr_array:
        rows = self.bounds[-1]
        return sparse.csr_array(
            (np.ones(rows), np.arange(rows), self.bounds), shape=(self.count, rows)
        )

    def sum(self, values: Array) -> Array:
        flat = values.reshape(len(values), np.prod(values.shape[1:], dtype=int))
        return (self._indicator @ flat).reshape(self.count, *values.shape[1:])

    def mean(self, values: Array) -> Array:
        return (self.sum(values).T / np.maximum(self.sizes, 1)).T

    def spread(self, per_group: Array) -> Array:
        return np.repeat(per_group, self.sizes, axis=0)

    def demean(self, values: Array) -> Array:
        return values - self.spread(self.mean(values))

    def products(self, left: Array, right: Array) -> Array:
        """left' right within each run. Runs of one size share one batched multiplication."""
        out = np.zeros((self.count, left.shape[1], right.shape[1]))
        for size, members in self._by_size:
            rows: slice | Array
            if members[-1] - members[0] == len(members) - 1:
                rows = slice(self.bounds[members[0]], self.bounds[members[-1] + 1])
            else:
                rows = (self.bounds[members, None] + np.arange(size)).ravel()
            lefts = left[rows].reshape(len(members), size, left.shape[1])
            rights = right[rows].reshape(len(members), size, right.shape[1])
            out[members] = lefts.transpose(0, 2, 1) @ rights
        return out

    @cached_property
    def _by_size(self) -> list[tuple[int, Array]]:
        order = np.argsort(self.sizes, kind="stable")
        sizes, starts = np.unique(self.sizes[order], return_index=True)
        return list(zip(sizes.tolist(), np.split(order, starts[1:]), strict=True))
