"""From the fixed effects that were asked for to the way in which rows are compared."""

from dataclasses import replace
from itertools import compress

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.crossed import Crossed
from noisylinks.method.groups import Groups, Partition, combined, lies_within
from noisylinks.method.rank import TOLERANCE, separate
from noisylinks.method.within import Within

GROUPS = ""  # the name of the group effects among the others


def sorted_effects(
    effects: dict[str, Array], group: Array
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Those that lie within the groups, and those that cross them, as codes from 0.

    An effect that a finer one absorbs is in neither.
    """
    kept = {name: combined([codes]) for name, codes in effects.items()}
    for name in reversed(effects):
        if any(lies_within(kept[other], kept[name]) for other in kept if other != name):
            del kept[name]
    inside = {name: codes for name, codes in kept.items() if lies_within(codes, group)}
    return inside, {name: codes for name, codes in kept.items() if name not in inside}


def comparison(groups: Groups, effects: dict[str, Array], weights: Array | None) -> Within:
    """`effects` has each row's code. Those that cross the groups become dummies."""
    if list(effects) == [GROUPS]:
        return Within(groups, weights)
    inside, across = sorted_effects(effects, groups.codes)
    cells = [Partition.of(codes, codes.max() + 1) for codes in inside.values()]
    if not cells:
        within = Within(Groups(groups.bounds[-1:]), weights, absorbs=False)
    elif len(cells) == 1 and cells[0].count == np.count_nonzero(groups.sizes):
        within = Within(groups, weights)
    else:
        crossed = Crossed(cells, weights) if len(cells) > 1 else None
        within = Within(cells[0], weights, splits_groups=True, crossed=crossed)
    return _with_dummies(within, across)


def by_pairs(within: Within, groups: Groups, effects: dict[str, Array]) -> Within:
    """A difference between two rows removes several effects only if the rows share them all."""
    if within.crossed is None:
        return within
    shared = Within(within.crossed.intersections(), within.weights, splits_groups=True)
    return _with_dummies(shared, sorted_effects(effects, groups.codes)[1])


def _with_dummies(within: Within, effects: dict[str, Array]) -> Within:
    """Less those that the cells and the earlier dummies determine."""
    if not effects:
        return within
    blocks = {name: codes[:, None] == np.arange(codes.max() + 1) for name, codes in effects.items()}
    dummies = np.hstack(list(blocks.values()))
    values = dummies.astype(float)
    removed = within.transform(values)
    gram = values.T @ values
    kept = separate(values, gram, np.sqrt(np.diag(gram) + removed), TOLERANCE)[1]
    names = (name for name, block in blocks.items() for _ in block.T)
    return replace(within, dummies=dummies[:, kept], dummy_names=tuple(compress(names, kept)))


def in_company(rows: Array, effects: list[Array]) -> Array:
    """Less each row that is alone with one of its effects, which would absorb it."""
    while True:
        kept = rows
        for codes in effects:
            kept = kept & (np.bincount(codes + 1, kept)[codes + 1] > 1)
        if len(effects) < 2 or kept.sum() == rows.sum():
            return kept
        rows = kept
