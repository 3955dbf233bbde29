"""The columns of further fixed effects, as codes."""

from collections.abc import Sequence

import numpy as np

from noisylinks.arrays import Array
from noisylinks.inputs.formula.effects import Effects
from noisylinks.inputs.ids.id_index import IdIndex
from noisylinks.inputs.limits import check_limit
from noisylinks.inputs.nodes.roster import Roster
from noisylinks.inputs.variables.column_reader import ColumnReader
from noisylinks.method.effects import GROUPS, sorted_effects
from noisylinks.method.groups import combined
from noisylinks.method.sample import Columns

_FEWER = "An effect that crosses the groups takes a dummy for each level. Merge some levels."


def read_labels(values: ColumnReader, name: str, roster: Roster) -> IdIndex:
    return IdIndex(values.labels(name).iloc[roster.order], values.table.where(name))


def read_cells(values: ColumnReader, columns: Sequence[str], roster: Roster) -> Array:
    """A code for each combination of the columns' values; -1 where one is unknown."""
    codes = [read_labels(values, name, roster).codes for name in columns]
    return np.where(np.min(codes, axis=0) < 0, -1, combined(codes))


def read_effects(values: ColumnReader, effects: Effects, roster: Roster) -> Columns:
    codes = [read_cells(values, columns, roster) for columns in effects.values()]
    return Columns(np.column_stack(codes), tuple(effects))


def check_dummies(effects: Columns, group: Array, rows: Array, group_effects: bool) -> None:
    every = {GROUPS: group[rows]} if group_effects else {}
    every |= {name: effects[name][rows] for name in effects.names}
    across = sorted_effects(every, group[rows])[1]
    count, culprit = (
        sum(c.max() + 1 for c in across.values()),
        f"The effect of {' + '.join(across)}",
    )
    check_limit("regressors", count, culprit, _FEWER)
    check_limit("nodes times instruments", 2 * count * len(group), culprit, _FEWER)
