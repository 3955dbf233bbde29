"""Counts of pairs and links in each group: all that the first step needs of the data."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.memo import remembered
from noisylinks.method.sample import pattern, transposed
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.threads import each, looked_up

FIRST, SECOND, BOTH, PAIRS = range(4)
_Ends = tuple[Array, Array]  # the nodes that count as i, and the as many or more that count as j


@remembered
def pair_counts(sample: Arranged, unknown: str) -> Array:
    """Ordered pairs by [group, category of i, category of j, phi, (FIRST, SECOND, BOTH, PAIRS)].

    With one measure, the second report of a pair (i, j) is H[j, i]. Only pairs with two reports
    count: both ends must have been asked, or just i where both measures hold i's own reports.
    """
    first = sample.measures[0]
    second = sample.measures[1] if len(sample.measures) == 2 else transposed(sample, 0)
    same = np.full(len(sample.y), -1) if sample.same is None else sample.same
    if unknown == "class" and sample.same is not None:
        same = np.where(same < 0, same.max() + 1, same)
    same = same.astype(np.min_scalar_type(-int(same.max()) - 2))
    eligible = (same >= 0) | (unknown != "drop" or sample.same is None)
    sources = eligible & sample.respondents
    both_ends = len(sample.measures) == 1 or sample.by_target is not None
    counted = sources, sources if both_ends else eligible
    jobs: list[Callable[[], Array]] = [
        lambda: _links(sample, pattern(first).multiply(pattern(second)), same, counted),
        lambda: _links(sample, first, same, counted),
        lambda: _links(sample, second, same, counted),
        lambda: _pairs(sample, same, counted),
    ]
    both, *single, pairs = each(lambda job: job(), jobs, len(same))
    return np.stack([*single, both, pairs], axis=-1).astype(float)


def _links(sample: Arranged, links: sparse.csr_array, same: Array, counted: _Ends) -> Array:
    width = len(sample.category_names)
    degrees = np.diff(links.indptr)
    # An unknown value is -1 at one end and -2 at the other, so that two never match.
    phi = np.repeat(np.where(same < 0, -2, same), degrees) == looked_up(same, links.indices)
    sources, targets = counted
    members = (sample.categories[:, None] == np.arange(width)) & targets[:, None]
    alike = sparse.csr_array((phi.astype(np.float32), links.indices, links.indptr), links.shape)
    of_alike = alike @ members.astype(np.float32)
    of_all = degrees[:, None] if members.all() else links @ (1.0 * members)
    place, counts = sample.group * width + sample.categories, (of_all - of_alike, of_alike)
    totals = [
        [np.bincount(place, sources * column, sample.groups.count * width) for column in part.T]
        for part in counts
    ]
    return np.transpose(totals).reshape(sample.groups.count, width, width, 2)


def _pairs(sample: Arranged, same: Array, counted: _Ends) -> Array:
    (sources, targets), known = counted, same >= 0
    alike = _matches(sample, same, sources & known, targets & known)
    every = pairs_between(sample, sources, targets)
    return np.stack([every - alike, alike], axis=-1)


def pairs_between(sample: Arranged, sources: Array, targets: Array) -> Array:
    """Ordered pairs of two nodes, by [group, category of i, category of j]."""
    i, j, both = (_members(sample, nodes) for nodes in (sources, targets, sources & targets))
    return i[:, :, None] * j[:, None, :] - both[:, :, None] * np.eye(i.shape[1])


def _members(sample: Arranged, nodes: Array) -> Array:
    width, count = len(sample.category_names), sample.groups.count
    place = sample.group * width + sample.categories
    return np.bincount(place[nodes], minlength=count * width).reshape(count, width)


def _matches(sample: Arranged, same: Array, sources: Array, targets: Array) -> Array:
    """As `pairs_between`, of the pairs that have one value of `same`."""
    width = len(sample.category_names)
    place = sample.group * width + sample.categories
    shape = (sample.groups.count * width, max(int(same.max()) + 1, 1))

    def tallies(nodes: Array) -> list[sparse.csr_array]:
        table = sparse.csr_array((np.ones(nodes.sum()), (place[nodes], same[nodes])), shape=shape)
        return [table[a::width] for a in range(width)]

    of_i = tallies(sources)
    of_j = of_i if np.array_equal(sources, targets) else tallies(targets)
    alike = np.array([[a.multiply(b).sum(axis=1) for b in of_j] for a in of_i]).transpose(2, 0, 1)
    return alike - _members(sample, sources & targets)[:, :, None] * np.eye(width)
