"""Sampling weights."""

from collections.abc import Callable

import numpy as np

from noisylinks.arrays import Array
from noisylinks.errors import InputError, listed
from noisylinks.inputs.variables.column_reader import ColumnReader


def read_weights(
    values: ColumnReader, name: str, order: Array, rows: Array, id_of: Callable[[int], object]
) -> Array:
    """For the nodes in `order`, with a mean of 1 where they count. `rows` would be regressed."""
    weights, where = values.read(name, "numbers").shown[order], values.table.where(name)
    faults = {
        "negative": (weights < 0, "Correct it"),
        "missing": (np.isnan(weights) & rows, "Fill it in"),
    }
    for fault, (nodes, remedy) in faults.items():
        if count := np.count_nonzero(nodes):
            first = np.flatnonzero(nodes)[np.argsort(order[nodes])[:5]]
            raise InputError(
                f"{where} is `weights`, and is {fault} in {count:,} of its rows, "
                f"{'the first of ' if count > len(first) else ''}which have the ids "
                f"{listed(map(id_of, first))}. {remedy}, or write 0 to keep a node as a peer only."
            )
    weights = np.where(rows, weights, 0)
    if not weights.any():
        raise InputError(f"{where} is `weights`, and is 0 in every row to regress. Correct it.")
    weights /= weights.max()
    return weights / weights[weights > 0].mean()
