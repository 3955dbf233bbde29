"""Whether a symmetric measure hides a block of nodes that are never linked to each other.

Two people who were not asked cannot report their link, but nothing says who they are, and any
sparse network has large sets without a link by chance. So the set is guessed from most of the
links, and judged on the rest, which had no part in the guess.
"""

import numpy as np
from scipy import sparse, special

from noisylinks.arrays import Array
from noisylinks.method.groups import Groups

_FOLDS = 5
_ROUNDS = 10
_SUSPECT = 0.65  # the belief from which a node counts as one of the block
_MATERIAL = 0.8  # a network that has grown around hubs leaves the suspects about 0.85
_DECISIVE, _HOPELESS = 3.5, 2.5  # standard errors


def unlinked_block(links: sparse.csr_array, groups: Groups) -> float | None:
    """The links among the suspects over what their degrees imply, if that is well below 1."""
    ends = np.array(sparse.triu(links).nonzero(), dtype=np.intp)
    fold = np.random.default_rng(0).integers(_FOLDS, size=ends.shape[1])
    found = expected = 0.0
    for k in range(_FOLDS):
        suspect = _beliefs(ends.compress(fold != k, axis=1), groups) > _SUSPECT
        held_out = ends[:, fold == k]
        found += suspect[held_out].all(axis=0).sum()
        expected += _by_chance(held_out, suspect, groups)
        noise = np.sqrt(expected)
        if found >= _MATERIAL * expected + _HOPELESS * noise:
            return None  # the other folds would not turn this round
    most = min(_MATERIAL * expected, expected - _DECISIVE * noise)
    return found / expected if found < most else None


def _beliefs(ends: Array, groups: Groups) -> Array:
    """Belief propagation: each node's chance to be in a half of its group that has no link."""
    level = np.zeros(groups.count)
    # In log odds, what a link tells each of its ends: both cannot be in the block.
    told = np.zeros(ends.shape)
    for _ in range(_ROUNDS):
        evidence = np.bincount(ends.ravel(), told.ravel(), groups.bounds[-1])
        evidence = evidence - groups.spread(groups.mean(evidence))
        level += 4 * (0.5 - groups.mean(special.expit(evidence + groups.spread(level))))
        log_odds = evidence + groups.spread(level)
        without_link = special.expit(log_odds.take(ends) - told)
        told = (told + np.log(1 - 0.95 * without_link[::-1])) / 2
    return special.expit(log_odds)


def _by_chance(ends: Array, suspect: Array, groups: Groups) -> float:
    """The links among the suspects if each group's links swapped their ends at random."""
    degrees = np.bincount(ends.ravel(), minlength=len(suspect)).astype(float)

    def pairings(chosen: Array) -> Array:
        own = degrees * chosen
        return groups.sum(own) ** 2 - groups.sum(own**2)

    share = pairings(suspect) / np.maximum(pairings(np.ones_like(suspect)), 1)
    return float(share @ groups.sum(degrees) / 2)
