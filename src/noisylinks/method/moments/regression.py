"""What decides an equation, apart from the reports that it is built from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from noisylinks.method.terms import PeerTerm, weights_rows


@dataclass(frozen=True)
class Regression:
    terms: tuple[PeerTerm, ...]
    fixed_effects: bool
    degree_instrument: bool

    @property
    def weighted(self) -> bool:
        """Whether each row is multiplied by a weight s that depends on p0; see `peers.means`."""
        return weights_rows(self.terms)

    def with_terms(self, terms: Sequence[PeerTerm]) -> "Regression":
        return replace(self, terms=tuple(terms))
