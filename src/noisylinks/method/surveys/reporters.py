"""Who made a measure's reports, as far as its links show it.

No single row decides. A few that contradict the rest are named, and many are an error.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy import sparse

from noisylinks.arrays import Array
from noisylinks.errors import IdentificationError, InputError, listed
from noisylinks.method.memo import remembered
from noisylinks.method.sample import FEW, Sample, is_symmetric, transposed

# Links to the unasked that chance would give; with more expected, having none is no accident.
_EXPECTED_LINKS = 10
_NEXT_TO_NONE = 0.1  # of those links, and of the unasked
_NAMED = 3  # nodes or links in a message


class Reporter(Enum):
    """Which end of the pair (i, j) reported H[i, j]."""

    SOURCE = auto()
    TARGET = auto()
    EITHER = auto()  # a symmetrized measure


@dataclass(frozen=True, eq=False)
class MeasureReading:
    end: Reporter
    links: sparse.csr_array  # without those that nobody who was asked can have reported
    strays: tuple[str, ...]  # what a warning says of the rows that contradict the options


@remembered
def reading(sample: Sample, measure: int, cap: int | None) -> MeasureReading:
    """The reporter is the end that the fewest rows contradict; the source, if both fit."""
    links, unasked = sample.measures[measure], ~sample.respondents
    if unasked.any():
        _check_unasked_are_named(sample, measure)
    if links.nnz and is_symmetric(sample, measure):
        if cap is not None:
            raise IdentificationError(
                f"Measure {measure + 1} is symmetric. Under a cap only what others say of a node "
                "can stand for its links, and a symmetrized measure no longer shows who said "
                "what. Give the links as each node reported them (without `undirected`)."
            )
        return MeasureReading(
            Reporter.EITHER, *_without_unreported(sample, measure, Reporter.EITHER)
        )
    degrees = {
        Reporter.SOURCE: np.diff(links.indptr),
        Reporter.TARGET: np.diff(transposed(sample, measure).indptr),
    }

    def contradicted(end: Reporter) -> tuple[bool, int]:
        by_unasked = int(degrees[end][unasked].sum())
        over_cap = 0 if cap is None else np.count_nonzero(degrees[end][~unasked] > cap)
        too_many = over_cap > FEW * np.count_nonzero(degrees[end][~unasked])
        rows = by_unasked + int(links.nnz if too_many else over_cap)
        return by_unasked > FEW * links.nnz, rows

    end = min(degrees, key=contradicted)
    kept, strays = _without_unreported(sample, measure, end)
    if cap is not None:
        strays += _over_cap(sample, measure, degrees[end] * ~unasked, cap)
    return MeasureReading(end, kept, strays)


def _without_unreported(
    sample: Sample, measure: int, end: Reporter
) -> tuple[sparse.csr_array, tuple[str, ...]]:
    links, unasked = sample.measures[measure], ~sample.respondents
    if not unasked.any():
        return links, ()
    from_unasked, to_unasked = np.repeat(unasked, np.diff(links.indptr)), unasked[links.indices]
    by_nobody = from_unasked & to_unasked
    by_end = {Reporter.SOURCE: from_unasked, Reporter.TARGET: to_unasked}
    stray = by_end.get(end, by_nobody)
    if not stray.any():
        return links, ()
    sources, targets = links.nonzero()
    if by_nobody.sum() > FEW * links.nnz:
        raise InputError(
            f"Measure {measure + 1} has {by_nobody.sum():,} links of which neither end was "
            f"asked, {_in_groups(sample, sources[by_nobody])}. Nobody can have reported them: "
            "check the column given as `respondent`."
        )
    if stray.sum() > FEW * links.nnz:
        silent = np.unique(sources[from_unasked])
        raise InputError(
            f"In measure {measure + 1}, {len(silent):,} nodes that were not asked name someone, "
            f"{_in_groups(sample, silent)}. With `respondent`, all of a measure's sources or all "
            "of its targets must have been asked, unless it is symmetrized. Check that column."
        )
    kept = links.copy()
    kept.data[stray] = 0
    kept.eliminate_zeros()
    said = (
        f"In measure {measure + 1}, nobody who was asked can have reported "
        f"{some_links(sample, sources[stray], targets[stray])}. The fit leaves "
        f"{'it' if stray.sum() == 1 else 'them'} out. Check the column given as `respondent`."
    )
    return kept, (said,)


def _over_cap(sample: Sample, measure: int, names: Array, cap: int) -> tuple[str, ...]:
    """Those few keep all their names, which are reports like any other."""
    over = np.flatnonzero(names > cap)
    if not over.size:
        return ()
    if len(over) > FEW * np.count_nonzero(names):
        raise InputError(
            f"cap={cap}, but in measure {measure + 1}, {len(over):,} nodes name more, and up "
            f"to {names.max()}, {_in_groups(sample, over)}. Give as `cap` the most names that "
            "one question allowed."
        )
    who = _first_few([_node(sample, node) for node in over[:_NAMED]], len(over))
    count = "one node names" if len(over) == 1 else f"{len(over):,} nodes name"
    return (
        f"cap={cap}, but in measure {measure + 1}, {count} more, and up to {names.max()}: {who}. "
        "The fit keeps those names. Check them against the survey's forms.",
    )


def unasked_coverage(sample: Sample, measure: int) -> tuple[float, float] | None:
    """The links to those who were not asked over what chance would give, and the share of them
    that have a link. None if so few are expected that having none says nothing."""
    links, asked = sample.measures[measure], 1.0 * sample.respondents
    among_asked = asked @ (links @ asked)
    respondents = sample.groups.sum(asked)
    others = sample.group_sizes - respondents
    expected = among_asked * (respondents @ others) / max(respondents @ (respondents - 1), 1)
    if expected <= _EXPECTED_LINKS:
        return None
    linked = (links @ asked + asked @ links)[~sample.respondents] > 0
    return (links.nnz - among_asked) / expected, linked.mean()


def _check_unasked_are_named(sample: Sample, measure: int) -> None:
    coverage = unasked_coverage(sample, measure)
    if coverage is None or max(coverage) > _NEXT_TO_NONE:
        return
    raise IdentificationError(
        f"{'Next to no' if coverage[0] else 'No'} link of measure {measure + 1} involves any of "
        f"the {(~sample.respondents).sum():,} nodes that were not asked, so their part of the "
        "peer term is unknown. Give the links to them as well. If they are nobody's peers, remove "
        "them from the node table."
    )


def some_links(sample: Sample, sources: Array, targets: Array) -> str:
    """Their number, and the first few by their ends."""
    named = [
        f"from {_id(sample, source)} to {_node(sample, target)}"
        for source, target in zip(sources[:_NAMED], targets, strict=False)
    ]
    count = len(sources)
    return f"the link {named[0]}" if count == 1 else f"{count:,} links: {_first_few(named, count)}"


def _first_few(named: list[str], count: int) -> str:
    return "; ".join(named) + (f"; and {count - len(named):,} more" if count > len(named) else "")


def _id(sample: Sample, node: int) -> str:
    name = node if sample.node_name is None else sample.node_name(node)
    return "a name outside the node table" if name is None else listed([name])


def _node(sample: Sample, node: int) -> str:
    return f"{_id(sample, node)} {_in_groups(sample, np.array([node]))}"


def _in_groups(sample: Sample, nodes: Array) -> str:
    names = [sample.group_name(s) for s in np.unique(sample.group[nodes])]
    return f"in the group{'s' if len(names) > 1 else ''} {listed(names, _NAMED)}"
