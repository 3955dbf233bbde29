"""The ids of a sample's nodes, spelled out only when a message needs one."""

from dataclasses import dataclass

from noisylinks.arrays import Array
from noisylinks.inputs.ids.identifiers import Identifier


@dataclass(frozen=True, eq=False)
class NodeNames:
    ids: Identifier
    codes: Array  # in the sample's order; -1 for a name outside the node table

    def __call__(self, node: int) -> str | None:
        code = self.codes[node]
        return None if code < 0 else str(self.ids.names[code])
