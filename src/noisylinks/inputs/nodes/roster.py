"""Who is in the network, in an order that does not depend on the table's."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.ids.identifiers import Identifier, combined
from noisylinks.inputs.nodes.roles import Roles
from noisylinks.inputs.tables.table import ReadOptions, Table
from noisylinks.inputs.variables.missing_codes import holds_code
from noisylinks.options.data import MISSING

MIN_GROUP_SIZE = 3
UNKNOWN, LEFT_OUT = -1, -2

# For some of the group columns, the place among their values: of each row, or of a whole table.
Scope = Mapping[str, Any]


class Roster:
    """The table's nodes that stay, sorted by group and id."""

    def __init__(
        self, table: Table, roles: Roles, has_outcome: Array, present: Array, options: ReadOptions
    ) -> None:
        """`present` marks the rows that can be peers: those with an outcome, and maybe others."""
        id = self.id_column = roles.id
        self.table = table
        self.ids = identifier(table, id, options)
        self.parts = {column: identifier(table, column, options) for column in roles.groups}
        group, names = combined(list(self.parts.values()))
        keys = group * len(self.ids) + self.ids.codes
        order = np.argsort(keys)
        if (twice := order[1:][np.diff(keys[order]) == 0]).size:
            raise InputError(
                f"{table.where(id)} has duplicate ids: "
                f"{listed(self.ids.names[self.ids.codes[twice]].unique())}, the first in group "
                f"{str(names[group[twice[0]]])!r}. Keep one row for each node. If the table has "
                "several waves, give the wave's column too as `group`."
            )
        sizes = np.bincount(group[present], minlength=len(names))
        large = np.bincount(group[has_outcome], minlength=len(names)) >= MIN_GROUP_SIZE
        self.order = order[(present & large[group])[order]]  # rows of the table
        self.group_sizes, self.group_names = sizes[large], names[large]
        self.group = np.repeat(np.arange(large.sum(), dtype=np.int32), self.group_sizes)
        self.of_row = np.full(len(keys), LEFT_OUT, np.int32)
        self.of_row[self.order] = np.arange(len(self.order))
        self.set_aside = {
            "nodes without an outcome": int((~present).sum()),
            "nodes without an outcome, kept as peers": int((~has_outcome[self.order]).sum()),
            "groups under three members": int((~large).sum()),
            "nodes in groups under three members": int(sizes[~large].sum()),
        }
        self._indexes: dict[tuple[str, ...], pd.MultiIndex] = {}

    @property
    def ids_repeat(self) -> bool:
        """Whether an id names a node only together with its group."""
        return len(self.ids) < len(self.of_row)

    @property
    def warnings(self) -> list[str]:
        return [said for each in (self.ids, *self.parts.values()) for said in each.warnings]

    def find(self, table: Table, column: Any, scope: Scope) -> tuple[Array, pd.Series]:
        """The node that each row names, or UNKNOWN or LEFT_OUT; and the ids as matched."""
        if not self.ids_repeat:
            return self.ids.match(table, column, self._of_id)
        index = self._index(tuple(scope))
        if not index.is_unique:
            lacking = [name for name in self.parts if name not in scope]
            raise InputError(
                f"The node table has duplicate ids in different groups, so {table.name} needs a "
                f"column {listed(lacking)} too. Add it, give its name as the measure's `group` "
                "(--links-group), or make the ids unique."
            )
        member, cells = self.ids.match(table, column, None)
        codes = np.broadcast_arrays(*scope.values(), member)
        rows = index.get_indexer(pd.MultiIndex(index.levels, codes, verify_integrity=False))
        return np.where(rows < 0, np.int32(UNKNOWN), self.of_row[rows]), cells

    def id_of(self, node: int) -> str:
        return str(self.ids.names[self.ids.codes[self.order[node]]])

    @cached_property
    def _of_id(self) -> Array:
        nodes = np.empty_like(self.of_row)
        nodes[self.ids.codes] = self.of_row
        return nodes

    def _index(self, names: tuple[str, ...]) -> pd.MultiIndex:
        if names not in self._indexes:
            columns = [*(self.parts[name] for name in names), self.ids]
            levels, codes = [range(len(c)) for c in columns], [c.codes for c in columns]
            self._indexes[names] = pd.MultiIndex(levels, codes, verify_integrity=False)
        return self._indexes[names]


def identifier(table: Table, column: str, options: ReadOptions) -> Identifier:
    """A column of the node table that names something for every node.

    A missing code is as good as a gap, unless it could be a name: 99 may be a village, NA a state.
    """
    found = Identifier(table, column)
    sure = [code for code in options.missing if not (code in MISSING or _could_be_id(code))]
    blank = found.codes < 0
    if sure:
        blank |= holds_code(table.frame[column], sure, table.value_labels.get(column))
    if blank.any():
        row = ", ".join(map(str, table.frame.iloc[blank.argmax()].iloc[:6]))
        state = "empty or missing" if sure else "empty"
        raise InputError(
            f"{table.where(column)} is {state} in {blank.sum():,} rows, "
            f"the first being ({row}). Fill it in, or remove those rows."
        )
    return found


def _could_be_id(code: str | float) -> bool:
    return str(code).strip().removesuffix(".0").isdigit()
