"""Counts of pairs and links in each group: all that the first step needs of the data."""

import numpy as np
from scipy import sparse

from noisylinks.method.groups import Array
from noisylinks.method.sample import Sample, per_sample, transposed

FIRST, SECOND, BOTH, PAIRS = range(4)


@per_sample
def pair_counts(sample: Sample, unknown: str) -> Array:
    """Ordered pairs by [group, category of i, category of j, phi, (FIRST, SECOND, BOTH, PAIRS)].

    With one measure, the second report of a pair (i, j) is H[j, i].
    """
    first = sample.measures[0]
    second = sample.measures[1] if len(sample.measures) == 2 else transposed(sample, 0)
    same = np.full(len(sample.y), -1) if sample.same is None else sample.same
    if unknown == "class" and sample.same is not None:
        same = np.where(same < 0, same.max() + 1, same)
    same = same.astype(np.min_scalar_type(-int(same.max()) - 2))
    counted = same >= 0 if unknown == "drop" and sample.same is not None else None
    links = [_links(sample, h, same, counted) for h in (first, second, first.multiply(second))]
    return np.stack([*links, _pairs(sample, same, counted)], axis=-1).astype(float)


def _links(sample: Sample, links: sparse.csr_array, same: Array, counted: Array | None) -> Array:
    width = len(sample.category_names)
    degrees = np.diff(links.indptr)
    # An unknown value is -1 at one end and -2 at the other, so that two never match.
    phi = np.repeat(np.where(same < 0, -2, same), degrees) == same.take(links.indices)
    cell = np.repeat((sample.group * width + sample.categories) * width * 2, degrees)
    cell += phi
    if width > 1:
        cell += 2 * sample.categories[links.indices]
    if counted is not None:
        cell = cell[np.repeat(counted, degrees) & counted[links.indices]]
    shape = (sample.groups.count, width, width, 2)
    return np.bincount(cell, minlength=np.prod(shape)).reshape(shape)


def _pairs(sample: Sample, same: Array, counted: Array | None) -> Array:
    width, count = len(sample.category_names), sample.groups.count
    cell = sample.group * width + sample.categories
    known = same >= 0

    def members(nodes: Array | None) -> Array:
        chosen = cell if nodes is None else cell[nodes]
        return np.bincount(chosen, minlength=count * width).reshape(count, width)

    classes = sparse.csr_array(
        (np.ones(known.sum()), (cell[known], same[known])),
        shape=(count * width, max(int(same.max()) + 1, 1)),
    )
    by_category = [classes[a::width] for a in range(width)]
    alike = np.array([[a.multiply(b).sum(axis=1) for b in by_category] for a in by_category])
    alike = alike.transpose(2, 0, 1) - members(known)[:, :, None] * np.eye(width)
    sizes = members(counted)
    every = sizes[:, :, None] * (sizes[:, None, :] - np.eye(width))
    return np.stack([every - alike, alike], axis=-1)
