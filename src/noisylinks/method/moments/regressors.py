"""The adjusted peer terms, each as sums that do not depend on the rates and weights that do."""

from collections.abc import Iterator, Sequence

import numpy as np

from noisylinks.arrays import Array
from noisylinks.method.peers.kind import Block
from noisylinks.method.peers.reports import PeerReports
from noisylinks.method.sample import Sample
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.terms import PeerTerm, weights_rows


def peer_blocks(
    sample: Arranged, reports: PeerReports, terms: Sequence[PeerTerm]
) -> Iterator[tuple[list[int], Block]]:
    """The terms by kind, scaled like the instruments, with their places among the regressors."""
    for places, alike in _by_kind(terms):
        block = alike[0].kind.block(reports, peer_values(sample, alike), weights_rows(terms))
        sums = sample.within.scale(block.sums[:])
        for place, term in enumerate(alike):
            if term.times is not None:
                sums[..., place] *= sample.regressed(sample.multiplier(term.times))[:, None]
        yield places, block


def observed_terms(
    sample: Arranged, reports: PeerReports, terms: Sequence[PeerTerm], rates: Array
) -> Array:
    """The terms as [row, term], at rates [measure, a, b, 2], for fitted values."""
    values = np.column_stack([sample.regressed(sample.multiplier(term.times)) for term in terms])
    for places, alike in _by_kind(terms):
        of_peers = peer_values(sample, alike)
        values[:, places] *= alike[0].kind.observed(reports, of_peers, reports.rates(rates))
    return values


def peer_values(sample: Sample, terms: Sequence[PeerTerm]) -> Array:
    """What the terms are of, as [node, term]."""
    return np.column_stack([sample.variable(term.variable) for term in terms])


def _by_kind(terms: Sequence[PeerTerm]) -> list[tuple[list[int], list[PeerTerm]]]:
    places: dict[object, list[int]] = {}
    for place, term in enumerate(terms):
        places.setdefault((term.kind, term.kind.yes_or_no and term.variable), []).append(place)
    return [(each, [terms[place] for place in each]) for each in places.values()]
