"""What decides an equation, apart from the reports that it is built from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from noisylinks.method.terms import Kind, PeerTerm, has


@dataclass(frozen=True)
class Regression:
    terms: tuple[PeerTerm, ...]
    fixed_effects: bool
    degree_instrument: bool

    @property
    def weighted(self) -> bool:
        """Whether each row is multiplied by a weight s that depends on p0; see `row_weights`."""
        return has(self.terms, Kind.MEAN)

    def with_terms(self, terms: Sequence[PeerTerm]) -> "Regression":
        return replace(self, terms=tuple(terms))
