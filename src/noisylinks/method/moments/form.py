"""A structural form y = lambda W y + X beta + v, with its way of building instruments."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

from noisylinks.arrays import Array
from noisylinks.method.moments.cross_products import Strata, Summand
from noisylinks.method.moments.lags import Lag
from noisylinks.method.moments.recentred import MovingColumn, RecentredLag
from noisylinks.method.moments.regressors import peer_blocks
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

    def moving_columns(self, sample: Arranged) -> dict[str, MovingColumn]:
        """The instruments that depend on the rates, by name."""
        lags = (lag for lag in self.lags(sample) if isinstance(lag, RecentredLag))
        return {name: column for lag in lags for name, column in lag.moving_columns().items()}

    def row_weights(self, sample: Arranged, rates: Array) -> Array | float:
        """s, at rates [measure, a, b, 2]. It is 1 unless there is a mean."""
        for _, block in peer_blocks(sample, self.peers, self.terms):
            if block.row_shares is not None:
                own = replace(block, sums=block.row_shares[..., None])
                return own.at(self.peers.rates(rates))[:, 0]
        return 1.0

    def correction(
        self, sample: Arranged, strata: Strata, first: int, basis: Array
    ) -> tuple[Summand, ...]:
        """What the way adds to Z'R. The excluded instruments start at `first`."""
        return ()
