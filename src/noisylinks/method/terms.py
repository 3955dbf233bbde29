"""The regressors that are built from a node's peers."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from noisylinks.method.peers.any_peer import ANY
from noisylinks.method.peers.kind import Kind
from noisylinks.method.peers.means import MEAN
from noisylinks.method.peers.paper_means import FILLED_MEAN, PAPER_MEAN
from noisylinks.method.peers.sums import SUM, PaperKind

KINDS = {kind.name: kind for kind in (SUM, MEAN, ANY, PAPER_MEAN, FILLED_MEAN)}
OF_OPTION = {"sum": SUM, "mean": PAPER_MEAN, "mean_filled": FILLED_MEAN}  # the values of `peers`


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

    @property
    def sums_outcome(self) -> bool:
        return self.kind is SUM and self.variable is Of.OUTCOME


COUNT = PeerTerm("peer_count()", SUM, Of.LINKS)


def implied_terms(peers: str, contextual: Sequence[str]) -> tuple[PeerTerm, ...]:
    """The terms of a formula that names none, from the options `peers` and `contextual`."""
    kind = OF_OPTION[peers]
    others = (PeerTerm(f"peer:{name}", kind, name) for name in contextual)
    return (PeerTerm("peer", kind, Of.OUTCOME), *others)


def weights_rows(terms: Sequence[PeerTerm]) -> bool:
    """Whether each row is multiplied by a weight s that depends on p0; see `peers.means`."""
    return any(term.kind.weights_rows for term in terms)


def rests_on_zero(terms: Sequence[PeerTerm]) -> bool:
    """Whether they sum the outcome with no count beside it; see `checks.count_control`."""
    counted = any(term.variable is Of.LINKS and term.times is None for term in terms)
    return not counted and any(term.sums_outcome for term in terms)


def of_outcome(terms: Sequence[PeerTerm]) -> list[PeerTerm]:
    return [term for term in terms if term.variable is Of.OUTCOME]


def contextual_of(terms: Sequence[PeerTerm]) -> list[str]:
    """The variables of the terms, other than the outcome and the links themselves."""
    return list(dict.fromkeys(t.variable for t in terms if isinstance(t.variable, str)))


def in_paper(terms: Sequence[PeerTerm]) -> bool:
    """Whether this is the paper's model: one adjusted network, times y and any other variables."""
    one_network = len({term.kind for term in terms}) == 1 and isinstance(terms[0].kind, PaperKind)
    return one_network and bool(of_outcome(terms)) and all(t.times is None for t in terms)
