"""Under a cap, the peers who answered stand in for those who did not.

A node's links are read from what others say of it, and those who were not asked say nothing. Its
own report of them is no substitute, since the cap censors it. So the witnesses, who answered and
whose values are known, are weighted up to the size of their group.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

from noisylinks.arrays import Array
from noisylinks.method.groups import Groups
from noisylinks.method.peers.reports import Informants
from noisylinks.method.surveys.arranged import Arranged

# In nodes. Half of one, as in Jeffreys' prior, keeps the odds finite where a rare category never
# answers, and is lost among the thousands that otherwise decide them.
_RIDGE = 0.5
# In standard deviations, beyond which a covariate moves the odds no further. A normal one all but
# never gets there, and an outlier would else stand for its whole group.
_FARTHEST = 4.0


@dataclass(frozen=True, eq=False)
class Witnesses(Informants):
    """The other nodes are of two kinds: those whose covariates are known, and the unseen."""

    groups: Groups
    named: Array  # how often respondents name each node
    is_witness: Array
    unseen: Array
    odds: Array  # for each witness, how many nodes with its covariates it stands for
    per_unseen: Array  # for each witness, the share of each unseen node that it stands for
    enough: Array  # the nodes whose group has a witness to spare, or needs none

    @classmethod
    def of(cls, sample: Arranged, named: Array, compared: int) -> "Witnesses":
        """A moment is about `compared` rows, which are witnesses for sure and stand for nobody."""
        groups, nobody = sample.groups, np.zeros(len(named), bool)
        is_witness = sample.respondents & ~(nobody if sample.filled is None else sample.filled)
        unseen = ~is_witness & (nobody if sample.incomplete is None else sample.incomplete)
        known = ~is_witness & ~unseen

        def total(values: Array) -> Array:
            return groups.spread(groups.sum(1.0 * values))

        count = total(is_witness)

        def among_spare(apart: int) -> Array:
            return is_witness * (count > apart) / np.maximum(count - apart, 1)

        def popularity(others: Array, odds: Array) -> float:
            """How often the others are named, over how often witnesses like them are."""
            implied = named @ (odds * among_spare(1))
            return named @ (others & (count > 1)) / implied if implied else 0.0

        tilt = np.exp(_log_odds(sample, is_witness, known))
        odds = tilt * total(known / tilt)
        return cls(
            groups,
            named,
            is_witness,
            unseen,
            odds=odds * among_spare(compared) * popularity(known, odds),
            per_unseen=among_spare(compared) * popularity(unseen, total(unseen)),
            enough=(count > compared) | (count == groups.spread(groups.sizes)),
        )

    def for_all_peers(self, values: Array) -> Array:
        """The unseen add their mean alone. Were a witness to stand for them in full, it would do
        so just where it is in the instruments, and the two would share the chance of who answered.
        """
        of_unseen = self.groups.spread(self.groups.sum(self.unseen[:, None] * values))
        own = (self.is_witness + self.odds)[:, None] * values
        return own + self.per_unseen[:, None] * of_unseen

    def as_seen(self, values: Array) -> Array:
        """The unseen have the mean of their group's named witnesses."""
        if not self.unseen.any():
            return values
        level = self.groups.spread_mean(values, self.is_witness[:, None])
        names = self.named * self.is_witness
        level += names @ (values - level) / max(names.sum(), 1)
        return np.where(self.unseen[:, None], level, values)

    def among(self, marked: Array) -> tuple[Array, float]:
        own = marked * self.is_witness
        return own, float(self.named @ marked / max(self.named @ own, 1))


def _log_odds(sample: Arranged, is_witness: Array, others: Array) -> Array:
    """x'b, for a logit of being among the `others` and not a witness, with group effects.

    b minimises the sum of exp((x_j - x_m)'b / 2) over the pairs of a witness j and another m of one
    group. A group's effect cancels in each pair, so small groups do not bias it.
    """
    groups, either = sample.groups, is_witness | others
    x = sample.covariates.values
    centred = (x - groups.spread_mean(x, either[:, None])) * either[:, None]
    spread = np.sqrt((centred**2).sum(axis=0) / either.sum())
    varies = spread > 1e-10 * np.abs(x).max(axis=0)
    if not others.any() or not varies.any():
        return np.zeros(len(x))
    x = np.clip(centred[:, varies] / spread[varies], -_FARTHEST, _FARTHEST)
    weights = 1 / np.maximum(groups.sum(1.0 * either), 1)

    def loss_and_slope(b: Array) -> tuple[float, Array]:
        half = np.exp(np.clip(x @ b / 2, -50, 50))
        first, second = is_witness * half, others / half
        firsts, seconds = groups.sum(first), groups.sum(second)
        slopes = first * groups.spread(weights * seconds) - second * groups.spread(weights * firsts)
        loss = weights @ (firsts * seconds) + _RIDGE * b @ b / 2
        return loss / len(x), (slopes @ x / 2 + _RIDGE * b) / len(x)

    start = np.zeros(x.shape[1])
    best = optimize.minimize(loss_and_slope, start, jac=True, method="BFGS", tol=1e-10)
    return x @ best.x
