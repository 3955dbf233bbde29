"""The regressors that are built from a node's peers."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum


class Kind(Enum):
    """How the peers' values become one number."""

    SUM = "sum"
    MEAN = "mean"
    ANY = "any"
    # The means of the option `peers`, which adjust the row-normalised network itself.
    PAPER_MEAN = "paper_mean"
    FILLED_MEAN = "mean_filled"


class Of(Enum):
    """What a term can be of, other than a column of `Sample.contextual`."""

    OUTCOME = "outcome"
    LINKS = "1"  # 1 for every peer, so that the sum counts them


@dataclass(frozen=True)
class PeerTerm:
    """One regressor: `kind` of the peers' `variable`, times a node's own `times`."""

    name: str  # of its coefficient
    kind: Kind
    variable: Of | str
    times: str | None = None  # a column of `Sample.multipliers`


COUNT = PeerTerm("peer_count()", Kind.SUM, Of.LINKS)
_OF_OPTION = {"sum": Kind.SUM, "mean": Kind.PAPER_MEAN, "mean_filled": Kind.FILLED_MEAN}


def implied_terms(peers: str, contextual: Sequence[str]) -> tuple[PeerTerm, ...]:
    """The terms of a formula that names none, from the options `peers` and `contextual`."""
    kind = _OF_OPTION[peers]
    others = (PeerTerm(f"peer:{name}", kind, name) for name in contextual)
    return (PeerTerm("peer", kind, Of.OUTCOME), *others)


def has(terms: Sequence[PeerTerm], *kinds: Kind) -> bool:
    return any(term.kind in kinds for term in terms)


def of_outcome(terms: Sequence[PeerTerm]) -> list[PeerTerm]:
    return [term for term in terms if term.variable is Of.OUTCOME]


def contextual_of(terms: Sequence[PeerTerm]) -> list[str]:
    """The variables of the terms, other than the outcome and the links themselves."""
    return list(dict.fromkeys(t.variable for t in terms if isinstance(t.variable, str)))


def in_paper(terms: Sequence[PeerTerm]) -> bool:
    """Whether this is the paper's model: one adjusted network, times y and any other variables."""
    one_network = len({term.kind for term in terms}) == 1 and not has(terms, Kind.MEAN, Kind.ANY)
    return one_network and bool(of_outcome(terms)) and all(t.times is None for t in terms)
