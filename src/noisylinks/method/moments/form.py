"""A structural form y = lambda W y + X beta + v, with its way of building instruments."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from noisylinks.arrays import Array
from noisylinks.method.moments.cross_products import Strata, Summand
from noisylinks.method.moments.lags import Lag
from noisylinks.method.moments.sides import InstrumentReports
from noisylinks.method.peers.reports import PeerReports
from noisylinks.method.surveys.arranged import Arranged
from noisylinks.method.surveys.witnesses import Witnesses
from noisylinks.method.terms import PeerTerm
from noisylinks.method.within import Within


@dataclass(frozen=True)
class Form(ABC):
    """There are two ways, `PaperForm` and `TermForm`, and `Model.structural_forms` picks one.

    With one measure, a row's own reports are in its error and in the instruments of the rows that
    it is compared with. One way mends that in the instruments, and the other in their products.
    """

    peers: PeerReports
    other: InstrumentReports
    terms: tuple[PeerTerm, ...]
    within: Within
    degree_instrument: bool
    rates: tuple[float, ...] = ()  # flattened, and only if the instruments depend on them

    @property
    def witnesses(self) -> Witnesses | None:
        informants = self.peers.informants
        return informants if isinstance(informants, Witnesses) else None

    @property
    def compares_own_reports(self) -> bool:
        return self.other.mirrored and self.within.absorbs

    @property
    def instruments_key(self) -> Hashable:
        """Equal for two forms that have the same instruments."""
        return self

    @abstractmethod
    def lags(self, sample: Arranged) -> Iterator[Lag]:
        """The excluded instruments."""

    def instrument_changes(self, sample: Arranged, s: Array) -> Array | None:
        """What the way adds to the excluded instruments' z*, for the row weights `s`."""
        return None

    def correction(
        self, sample: Arranged, strata: Strata, first: int, basis: Array
    ) -> tuple[Summand, ...]:
        """What the way adds to Z'R. The excluded instruments start at `first`."""
        return ()
