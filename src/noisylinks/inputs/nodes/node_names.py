"""The ids of a sample's nodes, spelled out only when a message needs one."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.inputs.ids.identifiers import Identifier


@dataclass(frozen=True, eq=False)
class NodeNames:
    ids: Identifier
    codes: Array  # in the sample's order; -1 for a name outside the node table

    def index(self, nodes: Array, groups: pd.Index) -> pd.Index:
        """The ids of these nodes of the table; with their `groups` too, if ids repeat."""
        ids = self.ids.names[self.codes[nodes]].rename("id")
        if np.bincount(self.codes[self.codes >= 0]).max() == 1:
            return ids
        return pd.MultiIndex.from_arrays([groups, ids], names=["group", "id"])

    def __call__(self, node: int) -> str | None:
        code = self.codes[node]
        return None if code < 0 else str(self.ids.names[code])
