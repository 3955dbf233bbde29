"""Whether two measures agree too well for their errors to be independent."""

import numpy as np
from scipy import sparse

from noisylinks.method.rates.closed_form import WITHIN_NOISE
from noisylinks.method.rates.pairs import PAIRS, SECOND, pair_counts
from noisylinks.method.surveys.arranged import Arranged

_MUTUAL = 0.3  # of the way from chance to full reciprocity; below it the truth looks directed
_MATERIAL = 0.03  # the share by which agreement across a pair falls short


def excess_agreement(sample: Arranged) -> tuple[float, float] | None:
    """The shares of the first measure's links that the second has from the same end and from the
    other end, if the network looks undirected and the first share is the larger.
    """
    first, second = (_between_reporters(sample, links) for links in sample.measures)
    if not first.nnz or not second.nnz:
        return None
    # Over the pairs that both measures have one way only: +1 for the same way, -1 if opposed.
    signs = (first - first.T).multiply(second - second.T).data
    if signs.sum() / 2 <= WITHIN_NOISE * np.sqrt(np.count_nonzero(signs) / 2):
        return None
    within, across = (first.multiply(other).nnz / first.nnz for other in (second, second.T))
    chance = _returned_by_chance(sample, first)
    if across > (1 - _MATERIAL) * within or across - chance < _MUTUAL * (within - chance):
        return None
    return within, across


def _between_reporters(sample: Arranged, links: sparse.csr_array) -> sparse.csr_array:
    """The links whose ends both named someone, and share their rates."""
    reports = sum(np.diff(measure.indptr) for measure in sample.measures) > 0
    source, target = links.nonzero()
    kept = reports[target] & (sample.categories[source] == sample.categories[target])
    return sparse.csr_array((links.data[kept], (source[kept], target[kept])), shape=links.shape)


def _returned_by_chance(sample: Arranged, links: sparse.csr_array) -> float:
    """The share of `links` whose reverse the second measure has, were that to depend only on the
    degrees and on `same`."""
    second = sample.measures[1]
    source, target = links.nonzero()
    given, received = second.sum(axis=1), second.sum(axis=0)
    groups = sample.groups
    others = groups.spread(groups.sum(given))[source] - given[source]
    chance = given[target] * received[source] / np.maximum(others, 1)
    if sample.same is not None:
        counts = pair_counts(sample, "different").sum(axis=(0, 1, 2))
        density = counts[:, SECOND] / np.maximum(counts[:, PAIRS], 1)
        lift = density * counts[:, PAIRS].sum() / second.nnz
        alike = (sample.same[source] == sample.same[target]) & (sample.same[source] >= 0)
        chance *= lift[alike.astype(int)]
    return float(np.minimum(chance, 1).mean())
