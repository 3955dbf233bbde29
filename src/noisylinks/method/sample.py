"""The data as a user, a study or a simulation gives them to the estimator."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.groups import Groups, Partition
from noisylinks.method.memo import remembered
from noisylinks.method.terms import Of, PeerTerm

# The largest share of rows that may contradict the rest. Slips of data entry are rarer than this,
# and any survey design that differs from the declared one contradicts far more.
FEW = 0.02


@dataclass(frozen=True, eq=False)
class Columns:
    """A nodes-by-variables matrix with its variables' names."""

    values: Array
    names: tuple[str, ...]

    def __getitem__(self, name: str) -> Array:
        return self.values[:, self.names.index(name)]

    def only(self, names: Sequence[str]) -> "Columns":
        if tuple(names) == self.names:
            return self
        return Columns(self.values[:, [self.names.index(name) for name in names]], tuple(names))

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

    y: Array  # NaN where it is unknown, at nodes outside `rows`
    covariates: Columns
    instruments: Columns  # multiplied by a measure; unknown values are 0
    group_sizes: Array
    measures: tuple[sparse.csr_array, ...]
    rows: Array | None = None  # None: every node
    contextual: Columns | None = None  # the variables of peer terms, other than the outcome
    terms: tuple[PeerTerm, ...] = ()  # as the formula names them; if none, the options imply some
    multipliers: Columns | None = None  # the own variables by which terms are multiplied
    weights: Array | None = None  # of the rows, where they are positive; None: all alike
    effects: Columns | None = None  # codes of the further fixed effects; -1 outside the rows
    randomized: tuple[str, ...] = ()  # the columns of `exogenous` that were assigned at random
    strata: Array | None = None  # codes within which, and within the groups, they were
    same: Array | None = None  # codes of the variable behind phi; -1 is unknown
    category: Array | None = None  # codes into category_names, when the rates vary
    category_names: tuple[str, ...] = ("",)
    # The nodes with an unknown covariate, stored as 0. Whoever leaves NaN in `y` must say which
    # they are, or those zeros would predict the outcomes. An unknown contextual value is NaN.
    incomplete: Array | None = None
    asked: Array | None = None  # the survey's respondents; None: every node
    cluster: Array | None = None  # a code for each group; None: each group is a cluster
    group_names: Sequence[Any] | None = None  # for messages
    cluster_names: Sequence[Any] | None = None  # by code
    node_name: Callable[[int], str | None] | None = None  # None for one outside the node table
    # By the identity of a measure, which is held with it. Every copy of the sample shares them.
    transposes: dict[int, tuple[Any, Any]] = field(default_factory=dict, repr=False)
    memo: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    BY_NODE: ClassVar[tuple[str, ...]] = (
        *("y", "covariates", "instruments", "rows", "contextual", "multipliers"),
        *("weights", "effects", "strata", "same", "category", "incomplete", "asked"),
    )

    @cached_property
    def groups(self) -> Groups:
        return Groups(self.group_sizes)

    @cached_property
    def group(self) -> Array:
        return self.groups.codes

    @cached_property
    def row_groups(self) -> Groups:
        """The groups of the regression rows."""
        if self.rows is None:
            return self.groups
        return Groups(np.bincount(self.group[self.rows], minlength=self.groups.count))

    @cached_property
    def group_clusters(self) -> Partition:
        """The groups by cluster. Clusters are numbered in the order of their codes."""
        if self.cluster is None:
            return Groups(np.ones(self.groups.count, int))
        codes, numbers = np.unique(self.cluster, return_inverse=True)
        return Partition.of(numbers, len(codes))

    @cached_property
    def row_clusters(self) -> Partition:
        """The regression rows by cluster."""
        if self.cluster is None:
            return self.row_groups
        clusters = self.group_clusters
        return Partition.of(self.row_groups.spread(clusters.codes), clusters.count)

    @cached_property
    def categories(self) -> Array:
        return np.zeros(len(self.y), np.int8) if self.category is None else self.category

    @cached_property
    def respondents(self) -> Array:
        return np.ones(len(self.y), bool) if self.asked is None else self.asked

    @cached_property
    def exogenous(self) -> Columns:
        """The variables whose values at peers instrument the peers' outcome."""
        return self.instruments.extended(self.contextual or self.instruments)

    def variable(self, name: Of | str) -> Array:
        """What a peer term is of, at each node."""
        if isinstance(name, Of):
            return self.y if name is Of.OUTCOME else np.ones(len(self.y))
        assert self.contextual is not None
        return self.contextual[name]

    def multiplier(self, name: str | None) -> Array:
        if name is None:
            return np.ones(len(self.y))
        assert self.multipliers is not None
        return self.multipliers[name]

    @property
    def nobs(self) -> int:
        return int(self.row_groups.bounds[-1])

    @property
    def fitted_groups(self) -> int:
        """The number of groups with regression rows."""
        return int(np.count_nonzero(self.row_groups.sizes))

    @property
    def clusters(self) -> int:
        """S, the number of clusters with regression rows."""
        return int(np.count_nonzero(self.row_clusters.sizes))

    @property
    def unit(self) -> str:
        """What messages call a cluster."""
        return "group" if self.cluster is None else "cluster"

    def regressed(self, values: Array) -> Array:
        return values if self.rows is None else values[self.rows]

    def at_nodes(self, by_row: Array) -> Array:
        """The reverse of `regressed`, with 0 at the other nodes."""
        if self.rows is None:
            return by_row
        values = np.zeros((len(self.y), *by_row.shape[1:]), by_row.dtype)
        values[self.rows] = by_row
        return values

    def group_name(self, index: int) -> Any:
        return index if self.group_names is None else self.group_names[index]

    def cluster_name(self, number: int) -> Any:
        if self.cluster is None:
            return self.group_name(number)
        code = int(self.cluster[self.group_clusters.rows_of(np.array([number]))[0]])
        return code if self.cluster_names is None else self.cluster_names[code]

    def of_groups(self, indices: Sequence[int] | Array) -> Self:
        """The sample cut down to some groups, in the order given. A group may repeat."""
        picks = np.asarray(indices, int)
        kept = Groups(self.group_sizes[picks])
        shift = kept.spread(self.groups.bounds[picks] - kept.bounds[:-1])
        nodes = np.arange(len(shift)) + shift

        def cut(values: Any) -> Any:
            if isinstance(values, Columns):
                return Columns(values.values[nodes], values.names)
            return None if values is None else values[nodes]

        def cut_links(links: sparse.csr_array) -> sparse.csr_array:
            own = links[nodes]
            targets = own.indices - np.repeat(shift, np.diff(own.indptr))
            return sparse.csr_array((own.data, targets, own.indptr), shape=(len(nodes),) * 2)

        names = self.group_names
        return replace(
            self,
            **{name: cut(getattr(self, name)) for name in self.BY_NODE},
            group_sizes=kept.sizes,
            measures=tuple(map(cut_links, self.measures)),
            cluster=None if self.cluster is None else self.cluster[picks],
            group_names=None if names is None else [names[k] for k in picks],
            node_name=None,
            transposes={},
        )


def transposed(sample: Sample, measure: int) -> sparse.csr_array:
    links = sample.measures[measure]
    if id(links) not in sample.transposes:
        sample.transposes[id(links)] = links, links.T.tocsr()
    return sample.transposes[id(links)][1]


def pattern(links: sparse.csr_array) -> sparse.csr_array:
    """With one byte a link, which makes intersections and transposes faster."""
    return sparse.csr_array((np.ones(links.nnz, bool), links.indices, links.indptr), links.shape)


def identical(first: sparse.csr_array, second: sparse.csr_array) -> bool:
    return np.array_equal(first.indptr, second.indptr) and np.array_equal(
        first.indices, second.indices
    )


def nearly_same(first: sparse.csr_array, second: sparse.csr_array, share: float = FEW) -> bool:
    """Whether at most this share of all their links is in only one of two measures."""
    most = share * (first.nnz + second.nnz)
    # The degrees bound the difference from below, and nearly always settle it.
    if np.abs(np.diff(first.indptr) - np.diff(second.indptr)).sum() > most:
        return False
    return identical(first, second) or bool((first != second).nnz <= most)


def same_links(first: sparse.csr_array, second: sparse.csr_array) -> bool:
    """But for a handful of rows, fewer than the errors of any two reports would make."""
    return nearly_same(first, second, min(FEW, 0.002 + 3 / max(first.nnz, 1)))


@remembered
def is_symmetric(sample: Sample, measure: int) -> bool:
    return same_links(sample.measures[measure], transposed(sample, measure))
