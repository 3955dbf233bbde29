"""Which reports of the network go into a form's peer terms, and which into its instruments."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.method.memo import remembered
from noisylinks.method.peers.reports import PeerReports
from noisylinks.method.sample import transposed
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.surveys.witnesses import Witnesses


@dataclass(frozen=True, eq=False)
class InstrumentReports:
    """The H of the instruments HX."""

    links: sparse.csr_array
    measure: int
    transposed: bool
    targets: Array  # the nodes that it can name
    mirrored: bool  # the peer term's own reports, read from the other end of each pair
    censored: bool  # own reports that a cap may have cut short

    @property
    def symbol(self) -> str:
        return "H'" if self.transposed else f"H{self.measure + 1}"

    def rates(self, by_measure: Array) -> Array:
        """[..., category of i, category of j, (p0, p1)] from [..., measure, a, b, (p0, p1)]."""
        own = by_measure[..., self.measure, :, :, :]
        return own.swapaxes(-2, -3) if self.transposed else own


Sides = tuple[PeerReports, InstrumentReports]


def naive_sides(sample: Arranged, measure: int) -> Sides:
    return (own_reports(sample, measure), _instrument_reports(sample, measure, False, False))


def own_sides(sample: Arranged, measure: int) -> Sides:
    """The paper's: W from a node's own row, with instruments from the other measure or from H'."""
    if len(sample.measures) == 1:
        return (own_reports(sample, 0), _instrument_reports(sample, 0, True, False))
    return (own_reports(sample, measure), _instrument_reports(sample, 1 - measure, False, False))


def others_sides(sample: Arranged) -> Sides:
    """W from what others say of a node, with its own reports as instruments.

    A cap on names censors a node's own row by its degree, but not what others say of it.
    """
    return (_others_reports(sample), _instrument_reports(sample, sample.by_source, False, True))


@remembered
def both_ends_sides(sample: Arranged) -> tuple[Sides, Sides]:
    """Mirror images, which is how they are without a cap."""
    peers, other = others_sides(sample)
    return own_sides(sample, 0), (peers, replace(other, censored=False))


@remembered
def witness_sides(sample: Arranged) -> Sides:
    """`others_sides` where not all were asked, with none of a node's own reports in W."""
    own = sample.by_source
    links = sample.measures[own]
    # Fixed effects compare a row with another, so that two nodes are known to have answered.
    witnesses = Witnesses.of(sample, links.sum(axis=0), 2 if sample.within.has_effects else 1)
    links, mirrored = _only_to(links, witnesses.enough), len(sample.measures) == 1
    instruments = InstrumentReports(links, own, False, witnesses.enough, mirrored, True)
    return (replace(_told_by_others(sample), informants=witnesses), instruments)


@remembered
def own_reports(sample: Arranged, measure: int) -> PeerReports:
    a, b = np.indices((len(sample.category_names),) * 2)
    links, index = sample.measures[measure], (measure + 0 * a, a, b)
    return PeerReports(links, sample.groups, sample.rows, sample.categories, index)


def _told_by_others(sample: Arranged) -> PeerReports:
    """H[i, j] is j's report."""
    if sample.by_target is not None:
        return own_reports(sample, sample.by_target)
    a, b = np.indices((len(sample.category_names),) * 2)
    return replace(own_reports(sample, 0), links=transposed(sample, 0), rate_index=(0 * a, b, a))


@remembered
def _others_reports(sample: Arranged) -> PeerReports:
    """H[i, j] is j's report if j was asked, and i's own if not."""
    theirs = _told_by_others(sample)
    if sample.asked is None:
        return theirs
    own = own_reports(sample, sample.by_source)
    index = np.array(theirs.rate_index)
    links = _only_to(theirs.links.T, sample.asked).T.tocsr() + _only_to(own.links, ~sample.asked)
    if np.array_equal(index, own.rate_index):
        return replace(own, links=links)
    # The two parts have different rates, so the unasked form categories of their own.
    to_unasked = np.concatenate([index, own.rate_index], axis=2)
    categories = sample.categories + own.category_count * ~sample.asked
    both = list(np.tile(to_unasked, (1, 2, 1)))
    return replace(own, links=links, categories=categories, rate_index=both)


@remembered
def _instrument_reports(
    sample: Arranged, measure: int, transpose: bool, censored: bool
) -> InstrumentReports:
    links = transposed(sample, measure) if transpose else sample.measures[measure]
    targets = np.ones(len(sample.y), bool)
    if censored or transpose or measure == sample.by_target:
        targets &= sample.respondents
    if sample.filled is not None:
        # What a filled outcome misses is in the error, and depends on that peer's covariates.
        targets &= ~sample.filled
    mirrored = len(sample.measures) == 1 and (transpose or censored)
    links = links if targets.all() else _only_to(links, targets)
    return InstrumentReports(links, measure, transpose, targets, mirrored, censored)


def _only_to(links: sparse.sparray, targets: Array) -> sparse.csr_array:
    kept = sparse.csr_array(links, copy=True)
    kept.data *= targets[kept.indices]
    kept.eliminate_zeros()
    return kept
