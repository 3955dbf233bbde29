"""Which nodes are regressed, and with what weights. The others stay peers."""

from collections.abc import Mapping
from dataclasses import dataclass

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.nodes.effects import check_dummies, read_effects
from noisylinks.inputs.nodes.gaps import known_nodes
from noisylinks.inputs.nodes.node_names import NodeNames
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.nodes.roster import Roster
from noisylinks.inputs.nodes.subset import read_subset
from noisylinks.inputs.nodes.weights import read_weights
from noisylinks.inputs.variables.column_reader import ColumnReader
from noisylinks.inputs.variables.flags import read_flags
from noisylinks.inputs.variables.variable import Variable
from noisylinks.method.sample import Columns


@dataclass(frozen=True, eq=False)
class RowChoice:
    """Each array has an entry for each node of the network."""

    chosen: Array
    asked: Array | None
    weights: Array | None
    effects: Columns | None
    set_aside: dict[str, int]

    @classmethod
    def of(
        cls,
        values: ColumnReader,
        roles: Roles,
        roster: Roster,
        data: Mapping[str, Variable],
        has_outcome: Array,
    ) -> "RowChoice":
        order, chosen, set_aside = roster.order, has_outcome.copy(), {}

        def keep(nodes: Array, others: str) -> None:
            set_aside[f"nodes {others}, kept as peers"] = int((chosen & ~nodes).sum())
            chosen[~nodes] = False

        if roles.subset is not None:
            inside, known = read_subset(values, roles)
            if not known.all():
                keep(known[order], "without a value for the subset's condition")
            keep(inside[order], "outside the subset")
        keep(known_nodes(data, roles.own, len(order)), "without a covariate")
        asked = weights = effects = None
        if roles.effects:
            effects = read_effects(values, roles.effects, roster)
            keep(effects.values.min(axis=1) >= 0, "without a fixed effect's value")
            if not chosen.any():
                raise InputError(
                    f"No node to regress has a value in all of {listed(roles.effects)}."
                )
            check_dummies(effects, roster.group, chosen, roles.covariates.beside_group_effects)
        if roles.respondent is not None:
            asked = read_flags(values, roles.respondent, "respondent")[order]
        if roles.weights is not None:
            rows = chosen if asked is None else chosen & asked
            id_of = NodeNames(roster.ids, roster.ids.codes[order])
            weights = read_weights(values, roles.weights, order, rows, id_of)
            keep((weights > 0) | ~rows, "with a weight of 0")
        if not (chosen if asked is None else chosen & asked).any():
            said = "; ".join(f"{what}: {count:,}" for what, count in set_aside.items() if count)
            raise InputError(
                f"No node is left to regress ({said or 'none with the covariates was asked'}). "
                "Check `subset`, `respondent` and the columns of the formula."
            )
        return cls(chosen, asked, weights, effects, set_aside)

    @property
    def regressed(self) -> Array:
        return self.chosen if self.asked is None else self.chosen & self.asked
