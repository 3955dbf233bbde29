"""Small, middling and large groups, whose rates may differ."""

from dataclasses import replace

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.surveys.arranged import Arranged

_FEWEST_GROUPS = 5  # in a class: a bootstrap draw then lacks them all under 1% of the time


def size_classes(sizes: Array) -> Array:
    """Each group's class, from 0 for the smallest. Each class has about a third of the nodes.

    Groups of one size stay together, so there may be fewer than three classes.
    """
    distinct, counts = np.unique(sizes, return_counts=True)
    groups_up_to, nodes_up_to = np.cumsum(counts), np.cumsum(distinct * counts)
    limits, placed = [], 0
    for share in (1 / 3, 2 / 3):
        smaller_side = np.minimum(groups_up_to - placed, len(sizes) - groups_up_to)
        possible = np.flatnonzero(smaller_side >= _FEWEST_GROUPS)
        if possible.size:
            last = possible[np.abs(nodes_up_to[possible] - share * nodes_up_to[-1]).argmin()]
            limits.append(distinct[last])
            placed = groups_up_to[last]
    return np.searchsorted(limits, sizes)


def class_names(sizes: Array, classes: Array) -> tuple[str, ...]:
    ranges = (np.unique(sizes[classes == k])[[0, -1]] for k in range(classes.max() + 1))
    return tuple(f"groups of {a}" if a == b else f"groups of {a} to {b}" for a, b in ranges)


def split_by_size(sample: Arranged) -> Arranged:
    """Each class of sizes gets its own copy of the categories. No pair spans two copies."""
    classes = size_classes(sample.group_sizes)
    if not classes.any():
        return sample
    names = class_names(sample.group_sizes, classes)
    return replace(
        sample,
        category=sample.groups.spread(classes * len(sample.category_names)) + sample.categories,
        category_names=sample.category_names * len(names),
        size_names=tuple(name for name in names for _ in sample.category_names),
    )
