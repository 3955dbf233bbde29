"""Sums and cross-products over the parts of a set of rows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array

BATCH_ROWS = 8192


@dataclass(frozen=True)
class LazyRows:
    """An array too large to be worth making whole. `build` makes the rows that are asked for."""

    shape: tuple[int, ...]
    build: Callable[[slice | Array], Array]

    def __getitem__(self, rows: slice | Array) -> Array:
        return self.build(rows)


class Partition:
    """Rows split into parts of given sizes, of which some may be empty.

    `order` lists the rows part by part; None if they already lie so.
    """

    def __init__(self, sizes: Array, order: Array | None = None) -> None:
        self.sizes, self.order = sizes, order
        self.count = len(sizes)
        self.bounds = np.concatenate([[0], np.cumsum(sizes)])

    @staticmethod
    def of(codes: Array, count: int) -> "Partition":
        """From each row's part, numbered from 0 to `count` - 1."""
        order = np.argsort(codes, kind="stable") if (np.diff(codes) < 0).any() else None
        return Partition(np.bincount(codes, minlength=count), order)

    @staticmethod
    def of_labels(*labels: Array) -> "Partition":
        """A part for each combination of whole numbers that occurs."""
        codes = combined(labels)
        return Partition.of(codes, codes.max() + 1)

    @cached_property
    def codes(self) -> Array:
        """Each row's part."""
        codes = np.repeat(np.arange(self.count), self.sizes)
        if self.order is not None:
            codes[self.order] = codes.copy()
        return codes

    def rows_of(self, parts: Array) -> Array:
        """The rows of some parts, one part after another."""
        sizes = self.sizes[parts]
        shifts = self.bounds[parts] - (np.cumsum(sizes) - sizes)
        places = np.arange(sizes.sum()) + np.repeat(shifts, sizes)
        return places if self.order is None else self.order[places]

    @cached_property
    def _indicator(self) -> sparse.csr_array:
        rows = self.bounds[-1]
        order = np.arange(rows) if self.order is None else self.order
        return sparse.csr_array((np.ones(rows), order, self.bounds), shape=(self.count, rows))

    @cached_property
    def _is_row_by_row(self) -> bool:
        """As groups are in clusters, unless a user says otherwise."""
        return self.order is None and bool((self.sizes == 1).all())

    def adder(self, weights: Array | None = None) -> sparse.csr_array:
        """The matrix that sums each part's rows, times their weights."""
        ones = self._indicator
        if weights is None:
            return ones
        return sparse.csr_array((weights[ones.indices], ones.indices, ones.indptr), ones.shape)

    def sum(self, values: Array, weights: Array | None = None) -> Array:
        if weights is None and self._is_row_by_row:
            return values.astype(float)
        flat = values.reshape(len(values), prod(values.shape[1:]))
        return (self.adder(weights) @ flat).reshape(self.count, *values.shape[1:])

    def mean(self, values: Array) -> Array:
        return (self.sum(values).T / np.maximum(self.sizes, 1)).T

    def spread(self, per_part: Array) -> Array:
        """Each row's part's value."""
        if self.order is None:
            return np.repeat(per_part, self.sizes, axis=0)
        return per_part[self.codes]

    def products(self, left: Array | LazyRows, right: Array | LazyRows) -> Array:
        """left' right within each part, with each row of `left` flattened.

        Parts of one size share one batched multiplication.
        """
        width = prod(left.shape[1:])
        out = np.zeros((self.count, width, right.shape[1]))
        for size, members in self._by_size:
            rows: slice | Array
            if self.order is None and members[-1] - members[0] == len(members) - 1:
                rows = slice(self.bounds[members[0]], self.bounds[members[-1] + 1])
            else:
                rows = self.rows_of(members)
            lefts = left[rows].reshape(len(members), size, width)
            rights = right[rows].reshape(len(members), size, right.shape[1])
            out[members] = lefts.transpose(0, 2, 1) @ rights
        return out

    @cached_property
    def _by_size(self) -> list[tuple[int, Array]]:
        """The parts by their size, in batches of so few rows that a copy of them stays small."""
        order = np.argsort(self.sizes, kind="stable")
        sizes = self.sizes[order]
        new = np.diff(sizes, prepend=-1) | np.diff(np.cumsum(sizes) // BATCH_ROWS, prepend=0)
        starts = np.flatnonzero(new)
        return list(zip(sizes[starts].tolist(), np.split(order, starts[1:]), strict=True))


class Groups(Partition):
    """Parts that are runs of consecutive rows."""

    def __init__(self, sizes: Array) -> None:
        super().__init__(sizes)

    def spread_mean(self, values: Array, among: Array) -> Array:
        """At each row, its group's mean of `values` where `among` holds; 0 if that is nowhere."""
        totals, counts = self.sum(np.where(among, values, 0)), self.sum(1.0 * among)
        return self.spread(totals / np.maximum(counts, 1))


def combined(labels: Iterable[Array]) -> Array:
    """Each row's place, from 0, among the combinations of whole numbers that occur."""
    codes = np.zeros(1, np.int64)
    for each in labels:
        keys = codes * (int(each.max()) + 2) + each + 1  # a label may be -1
        if keys.max() < 4 * len(keys):  # which needs no sorting
            codes = (np.cumsum(np.bincount(keys) > 0) - 1)[keys]
        else:
            codes = np.unique(keys, return_inverse=True)[1]
    return codes


def lies_within(inner: Array, outer: Array) -> bool:
    """Whether the rows with one code of `inner` always have one value of `outer`."""
    of_code = np.zeros(inner.max() + 1, outer.dtype)
    of_code[inner] = outer
    return bool((of_code[inner] == outer).all())


def as_slice(places: list[int]) -> slice | Array:
    """An index for them that copies nothing, if they are a run."""
    run = range(places[0], places[-1] + 1) if places else range(0)
    return slice(run.start, run.stop) if places == list(run) else np.array(places)


def row_batches(count: int) -> list[slice]:
    return [slice(start, start + BATCH_ROWS) for start in range(0, count, BATCH_ROWS)]
