"""Who made a measure's reports, as far as its links show it."""

from enum import Enum, auto

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, InputError, listed
from noisylinks.method.sample import Sample, is_symmetric, transposed

# Links to the unasked that chance would give; with more expected, having none is no accident.
_EXPECTED_LINKS = 10


class Reporter(Enum):
    """Which end of the pair (i, j) reported H[i, j]."""

    SOURCE = auto()
    TARGET = auto()
    EITHER = auto()  # a symmetrized measure


def reporter(sample: Sample, measure: int, cap: int | None) -> Reporter:
    """The end at which everyone was asked and nobody exceeds the cap; the source if both fit."""
    links = sample.measures[measure]
    if sample.asked is not None:
        _check_someone_asked(sample, measure, sample.asked)
        _check_unasked_are_named(sample, measure, sample.asked)
    if links.nnz and is_symmetric(sample, measure):
        if cap is not None:
            raise IdentificationError(
                f"Measure {measure + 1} is symmetric. Under a cap only what others say of a node "
                "can stand for its links, and a symmetrized measure no longer shows who said "
                "what. Give the links as each node reported them (without `undirected`)."
            )
        return Reporter.EITHER
    degrees = {
        Reporter.SOURCE: np.diff(links.indptr),
        Reporter.TARGET: np.diff(transposed(sample, measure).indptr),
    }
    possible = degrees
    if sample.asked is not None:
        possible = {end: named for end, named in degrees.items() if not named[~sample.asked].any()}
    if not possible:
        silent = (degrees[Reporter.SOURCE] > 0) & ~sample.respondents
        raise InputError(
            f"In measure {measure + 1}, {silent.sum():,} nodes that were not asked name someone, "
            f"{_in_groups(sample, silent)}. With `respondent`, all of a measure's sources or all "
            "of its targets must have been asked, unless it is symmetrized. Check that column."
        )
    for end, named in possible.items():
        if cap is None or named.max() <= cap:
            return end
    named = next(iter(possible.values()))
    raise InputError(
        f"cap={cap}, but in measure {measure + 1} {(named > cap).sum():,} nodes name more, and up "
        f"to {named.max()}, {_in_groups(sample, named > cap)}. Give as `cap` the most names that "
        "one question allowed."
    )


def _check_someone_asked(sample: Sample, measure: int, asked: Array) -> None:
    unreported = _links_from(sample.measures[measure], ~asked, ~asked)
    if unreported.any():
        raise InputError(
            f"Measure {measure + 1} has {int(unreported.sum()):,} links of which neither end was "
            f"asked, {_in_groups(sample, unreported > 0)}. Nobody can have reported them: check "
            "the column given as `respondent`."
        )


def _check_unasked_are_named(sample: Sample, measure: int, asked: Array) -> None:
    links = sample.measures[measure]
    if _links_from(links, asked, asked).sum() < links.nnz:
        return
    respondents = sample.groups.sum(asked.astype(float))
    others = sample.group_sizes - respondents
    expected = links.nnz * (respondents @ others) / max(respondents @ (respondents - 1), 1)
    if expected > _EXPECTED_LINKS:
        raise IdentificationError(
            f"No link of measure {measure + 1} involves any of the {int(others.sum()):,} nodes "
            "that were not asked, so their part of the peer term is unknown. Give the links to "
            "them as well. If they are nobody's peers, remove them from the node table."
        )


def _links_from(links: sparse.csr_array, sources: Array, targets: Array) -> Array:
    """Each node's number of links to `targets`, and 0 outside `sources`."""
    return (links @ targets.astype(float)) * sources


def _in_groups(sample: Sample, nodes: Array) -> str:
    names = [sample.group_name(s) for s in np.unique(sample.group[nodes])]
    return f"in the group{'s' if len(names) > 1 else ''} {listed(names, 3)}"
