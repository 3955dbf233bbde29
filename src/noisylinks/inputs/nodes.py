"""Who is in the network, in an order that does not depend on the table's."""

import numpy as np
import pandas as pd

from noisylinks.errors import InputError, listed
from noisylinks.inputs.labels import Labels
from noisylinks.inputs.table import Table
from noisylinks.method.groups import Array

MIN_GROUP_SIZE = 3
UNKNOWN, LEFT_OUT = -1, -2


class Roster:
    """The table's nodes that stay, sorted by group and id."""

    def __init__(self, table: Table, id: str, group: str, has_outcome: Array) -> None:
        self.group_column = group
        self._ids, self._groups = (Labels(table.frame[c], table.where(c)) for c in (id, group))
        for column, labels in ((id, self._ids), (group, self._groups)):
            if (blank := np.flatnonzero(labels.codes < 0)).size:
                row = ", ".join(map(str, table.frame.iloc[blank[0]].iloc[:6]))
                raise InputError(
                    f"{table.where(column)} is empty in {blank.size:,} rows, the first being "
                    f"({row}). Fill it in, or remove those rows."
                )
        keys = self._groups.codes * len(self._ids) + self._ids.codes
        order = np.argsort(keys)
        self._keys = keys[order]
        if (twice := order[1:][np.diff(self._keys) == 0]).size:
            name = self._groups.names[self._groups.codes[twice[0]]]
            raise InputError(
                f"{table.where(id)} has duplicate ids: "
                f"{listed(self._ids.names[self._ids.codes[twice]].unique())}, the first in group "
                f"{str(name)!r}. Keep one row for each node."
            )
        sizes = np.bincount(self._groups.codes[has_outcome], minlength=len(self._groups))
        large = sizes >= MIN_GROUP_SIZE
        self.order = order[(has_outcome & large[self._groups.codes])[order]]  # rows of the table
        self.group_sizes, self.group_names = sizes[large], self._groups.names[large]
        self.group = np.repeat(np.arange(large.sum(), dtype=np.int32), self.group_sizes)
        self.of_row = np.full(len(keys), LEFT_OUT, np.int32)
        self.of_row[self.order] = np.arange(len(self.order))
        self._of_key = self.of_row[order]
        self.set_aside = {
            "nodes without an outcome": int((~has_outcome).sum()),
            "groups under three members": int((~large).sum()),
            "nodes in groups under three members": int(sizes[~large].sum()),
        }

    @property
    def ids_repeat(self) -> bool:
        """Whether an id names a node only together with its group."""
        return len(self._ids) < len(self.of_row)

    def find(self, table: Table, column: str) -> Array:
        """The node that each of a link table's rows names, or UNKNOWN or LEFT_OUT."""
        ids, where = table.frame[column], table.where(column)
        if not self.ids_repeat:
            by_id = np.empty_like(self.of_row)
            by_id[self._ids.codes] = self.of_row
            return self._ids.find(ids, where, by_id)
        if self.group_column not in table.frame:
            raise InputError(
                f"The node table has duplicate ids in different groups, so {table.name} needs a "
                f"column {self.group_column!r} too. Add it, or make the ids unique."
            )
        group = self._groups.find(table.frame[self.group_column], table.where(self.group_column))
        member = self._ids.find(ids, where)
        places = pd.Index(self._keys).get_indexer(group.astype(np.int64) * len(self._ids) + member)
        return np.where((places < 0) | (member < 0), UNKNOWN, self._of_key[places])
