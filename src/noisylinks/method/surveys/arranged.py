"""The data as they are fitted."""

from dataclasses import dataclass
from functools import cached_property

from noisylinks.arrays import Array
from noisylinks.method.effects import GROUPS, by_pairs, comparison
from noisylinks.method.groups import Partition
from noisylinks.method.peers.shuffle import Shuffle
from noisylinks.method.sample import Sample
from noisylinks.method.within import Within


@dataclass(frozen=True, eq=False)
class Arranged(Sample):
    """A sample with no unknown value, and what `arrangement.as_fitted` found and did to get it."""

    group_effects: bool = True
    filled: Array | None = None  # the nodes that have their group's mean in some peer term
    no_outcome: Array | None = None  # those of them whose outcome was filled
    predicted: bool = False  # the filled outcomes also follow the covariates
    by_target: int | None = None  # in double sampling, the measure that the targets reported
    turned: tuple[int, ...] = ()  # the given measures that were transposed
    by_asked: bool = False  # the categories were split into the asked and the rest
    size_names: tuple[str, ...] = ()  # each category's class of groups, if they were split by size
    rates_follow_treatment: bool = False  # `rates_by` is a randomised variable
    lone_rows: int = 0  # dropped from the rows, for having none to be compared with

    BY_NODE = (*Sample.BY_NODE, "filled", "no_outcome")

    @property
    def every_effect(self) -> dict[str, Array]:
        """Each node's code in each fixed effect."""
        further = (
            zip(self.effects.names, self.effects.values.T, strict=True) if self.effects else ()
        )
        return ({GROUPS: self.group} if self.group_effects else {}) | dict(further)

    @cached_property
    def within(self) -> Within:
        weights = None if self.weights is None else self.regressed(self.weights)
        return comparison(self.row_groups, self._row_effects, weights)

    @cached_property
    def within_pairs(self) -> Within:
        """For the forms that take differences between rows."""
        return by_pairs(self.within, self.row_groups, self._row_effects)

    @cached_property
    def shuffle(self) -> Shuffle:
        """The treatment may decide who answers or has a value, so those are cells of their own."""
        labels = (self.group, self.strata, self.asked, self.filled)
        return Shuffle(Partition.of_labels(*(x for x in labels if x is not None)), self.groups)

    @property
    def treatments(self) -> list[str]:
        """The randomised variables of the peer terms, or else those of the instruments."""
        of_terms = self.contextual.names if self.contextual else ()
        return [name for name in of_terms if name in self.randomized] or list(self.randomized)

    @property
    def _row_effects(self) -> dict[str, Array]:
        return {name: self.regressed(codes) for name, codes in self.every_effect.items()}

    @property
    def by_source(self) -> int:
        """The measure that holds a node's own reports; of two that both do, the first."""
        return 0 if self.by_target is None else 1 - self.by_target
