"""The data that every estimator works on."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numpy as np
from scipy import sparse

from noisylinks.method.groups import Array, Groups

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Columns:
    """A nodes-by-variables matrix with its variables' names."""

    values: Array
    names: tuple[str, ...]

    def extended(self, other: "Columns") -> "Columns":
        """These columns, then those of `other` that are not among them."""
        new = [k for k, name in enumerate(other.names) if name not in self.names]
        if not new:
            return self
        values = np.hstack([self.values, other.values[:, new]])
        return Columns(values, self.names + tuple(other.names[k] for k in new))


@dataclass(frozen=True, eq=False)
class Sample:
    """Nodes in group order. Every node is a peer; those marked in `rows` are also regressed.

    Measures are 0/1 CSR matrices with sorted indices, no diagonal and no link across groups.
    """

    y: Array
    covariates: Columns
    instruments: Columns  # multiplied by a measure; unknown values are 0
    group_sizes: Array
    measures: tuple[sparse.csr_array, ...]
    rows: Array | None = None  # None: every node
    contextual: Columns | None = None
    same: Array | None = None  # codes of the variable behind phi; -1 is unknown
    category: Array | None = None  # codes into category_names, when the rates vary
    category_names: tuple[str, ...] = ("",)
    memo: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def groups(self) -> Groups:
        return Groups(self.group_sizes)

    @cached_property
    def group(self) -> Array:
        return self.groups.spread(np.arange(self.groups.count))

    @cached_property
    def row_groups(self) -> Groups:
        """The groups of the regression rows."""
        if self.rows is None:
            return self.groups
        return Groups(np.bincount(self.group[self.rows], minlength=self.groups.count))

    @cached_property
    def categories(self) -> Array:
        return np.zeros(len(self.y), np.int8) if self.category is None else self.category

    @cached_property
    def lagged(self) -> Columns:
        """The variables whose peer aggregate is a regressor, under their coefficients' names."""
        outcome = Columns(self.y[:, None], ("peer",))
        if self.contextual is None:
            return outcome
        names = tuple(f"peer:{name}" for name in self.contextual.names)
        return outcome.extended(Columns(self.contextual.values, names))

    @property
    def nobs(self) -> int:
        return int(self.row_groups.bounds[-1])

    @property
    def clusters(self) -> int:
        return int(np.count_nonzero(self.row_groups.sizes))

    def regressed(self, values: Array) -> Array:
        return values if self.rows is None else values[self.rows]


def per_sample(
    function: Callable[Concatenate[Sample, P], T],
) -> Callable[Concatenate[Sample, P], T]:
    """Keep a function's result on the sample, so that fits of one sample share their passes."""

    @wraps(function)
    def remembered(sample: Sample, *args: Hashable, **kwargs: Hashable) -> T:
        key = (function.__qualname__, args, tuple(kwargs.items()))
        if key not in sample.memo:
            sample.memo[key] = cast(Callable[..., T], function)(sample, *args, **kwargs)
        return sample.memo[key]

    return cast(Callable[Concatenate[Sample, P], T], remembered)


@per_sample
def transposed(sample: Sample, measure: int) -> sparse.csr_array:
    return sample.measures[measure].T.tocsr()


def same_links(first: sparse.csr_array, second: sparse.csr_array) -> bool:
    return np.array_equal(first.indptr, second.indptr) and np.array_equal(
        first.indices, second.indices
    )


def is_symmetric(sample: Sample, measure: int) -> bool:
    return same_links(sample.measures[measure], transposed(sample, measure))
