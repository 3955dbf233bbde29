"""Clusters that contain the groups, such as the schools of classes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.ids.identifiers import combined
from noisylinks.inputs.nodes.roster import Roster, identifier
from noisylinks.inputs.tables.table import ReadOptions


def read_clusters(
    roster: Roster, columns: Sequence[str], options: ReadOptions
) -> tuple[Array, pd.Index]:
    """Each group's cluster, counted from 0, and the clusters' names."""
    table = roster.table.with_rows(roster.order)
    codes, names = combined([identifier(table, column, options) for column in columns])
    of_group = codes[np.cumsum(roster.group_sizes) - 1]
    if (split := codes != of_group[roster.group]).any():
        group = roster.group[split.argmax()]
        raise InputError(
            f"The group {listed([roster.group_names[group]])} spans the clusters "
            f"{listed(names[np.unique(codes[roster.group == group])], 3)} of {listed(columns)}. A "
            "cluster must contain whole groups: correct that column, or if groups in different "
            "clusters share a name, give that column as `group` too."
        )
    return of_group, names
