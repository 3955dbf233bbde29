"""What the numbers of names that nodes give say about the survey."""

import numpy as np
from scipy import sparse, special

from noisylinks.arrays import Array
from noisylinks.method.rates.closed_form import WITHIN_NOISE
from noisylinks.method.sample import FEW

_MATERIAL = 0.02  # a share of the nodes; fewer move the estimate by a few percent at most
_MISFIT = 1.5  # how far the extrapolation can fall short when degrees are very unequal
_UNLIKELY = np.exp(-7)  # about 1 in 1,000


def unexplained_silence(links: sparse.csr_array) -> tuple[float, float] | None:
    """The share of named nodes that name nobody, and the share to expect, if that is far lower.

    A node that nobody names may have no link at all, so it is no evidence. Nor, where most are
    named more often, is one that a single false link may have named.
    """
    received = np.bincount(links.indices, minlength=links.shape[0])
    named = received >= (2 if np.mean(received >= 2) > 1 / 3 else 1)
    counts = np.bincount(np.diff(links.indptr)[named], minlength=4)
    silent, (one, two, three) = counts[0], counts[1:4] + 1.0
    # A parabola through the log counts, which is exact for geometric degrees; at least Poisson's.
    expected = max(three * (one / two) ** 3, one**2 / (2 * two)) if counts[3] else one
    noise = np.sqrt(1 / (silent + 1) + 9 / one + 9 / two + 1 / three)
    most = expected * max(np.exp(WITHIN_NOISE * noise), _MISFIT)
    if one < counts[1:].sum() / 4:
        # Low degrees can be too rare to extrapolate from, and then so is a degree of zero.
        most = min(most, 4 * (one + WITHIN_NOISE * np.sqrt(one)))
        expected = min(expected, most)
    if silent > most and silent - expected > _MATERIAL * named.sum():
        return silent / named.sum(), expected / named.sum()
    return None


def pile_at_maximum(links: sparse.csr_array, group_size: Array) -> tuple[int, float, int] | None:
    """The number of names at which the degrees end abruptly, if they do; the share who give that
    many; and how many stray beyond it."""
    degrees = np.diff(links.indptr)
    counts = np.bincount(degrees)
    beyond = len(degrees) - np.cumsum(counts)
    possible = (counts > _MATERIAL * len(degrees)) & (beyond <= FEW * np.count_nonzero(degrees))
    for limit in np.flatnonzero(possible[1:])[::-1] + 1:
        could_name_more = degrees[group_size - 1 > limit]
        at, below = (int(np.sum(could_name_more == limit - k)) for k in (0, 1))
        # Uncapped, one name more would be rarer again by at/below, and in small groups a bit more.
        next_count = at * min(at / max(below, 1), 1) / 3
        if special.pdtr(beyond[limit], next_count) < _UNLIKELY:
            return int(limit), float(counts[limit] / len(degrees)), int(beyond[limit])
    return None
